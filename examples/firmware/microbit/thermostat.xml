<?xml version="1.0" encoding="UTF-8"?>
<!-- A type K thermocouple on a MAX6675, and a 12 V fan. Give each module a UUID of its own. -->
<stim uuid="8d4d9da65281fa800051" max-data-rate="12000 bit/s">
  <identity manufacturer="Example Instruments" model="TH-51" description="micro:bit thermostat"/>
  <!-- UNVERIFIED: estimates. Storing a TEDS must take under 40 ms, and the loop must see each edge
       of DCLK, 41 us apart. -->
  <timing command-response="1 ms" handshake="40 ms" end-of-frame="200 us"
          teds-hold-off="40 ms" operational-hold-off="40 ms"/>
  <end-user text="Not installed"/>

  <channel name="temperature" type="sensor">
    <range unit="degC" min="0" max="1023.75" uncertainty="3"/>
    <data model="integer" bits="12"/>
    <timing update="300 ms" sampling-period="300 ms"/>
    <keys calibration="modifiable"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="4095" value="1023.75"/>
    </calibration>
  </channel>

  <channel name="fan" type="actuator">
    <range unit="V" min="0" max="12"/>
    <data model="integer" bits="1"/>
    <timing update="1 ms"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="1" value="12"/>
    </calibration>
  </channel>
</stim>
