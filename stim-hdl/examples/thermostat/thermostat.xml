<?xml version="1.0" encoding="UTF-8"?>
<!-- An LM35 on an ADC0804, and a 12 V fan. The times are those of thermostat.vhd at 12 MHz. -->
<stim max-data-rate="6 MHz">
  <identity manufacturer="Example Instruments" model="TH-2" description="FPGA thermostat"/>
  <timing command-response="10 us" handshake="2 us" teds-hold-off="1 us" operational-hold-off="2 us"/>

  <channel name="temperature" type="sensor">
    <range unit="degC" min="0" max="100" uncertainty="1"/>
    <data bits="8"/>
    <timing update="130 us" sampling-period="150 us"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="255" value="100"/>
    </calibration>
  </channel>

  <channel name="fan" type="actuator">
    <range unit="V" min="0" max="12"/>
    <data bits="1"/>
    <timing update="10 us"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="1" value="12"/>
    </calibration>
  </channel>
</stim>
