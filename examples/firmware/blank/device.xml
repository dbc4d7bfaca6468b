<?xml version="1.0" encoding="UTF-8"?>
<!-- Put your own device here. docs/describing.md gives the vocabulary. -->
<stim uuid="8d4d9da65281fa8000ff" max-data-rate="20 kHz">
  <identity manufacturer="Your name" model="Blank" serial="0000"/>
  <timing command-response="1 ms" handshake="1 ms" teds-hold-off="1 ms" operational-hold-off="1 ms"/>

  <channel name="input" type="sensor">
    <range unit="V" min="0" max="3.3"/>
    <data model="integer" bits="12"/>
    <timing update="1 ms"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="4095" value="3.3"/>
    </calibration>
  </channel>

  <channel name="output" type="actuator">
    <range unit="V" min="0" max="3.3"/>
    <data model="integer" bits="8"/>
    <timing update="1 ms"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="255" value="3.3"/>
    </calibration>
  </channel>
</stim>
