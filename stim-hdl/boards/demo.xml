<?xml version="1.0" encoding="UTF-8"?>
<!-- A board with nothing attached: its clock is the sensor, and its five LEDs the actuator. -->
<stim max-data-rate="6 MHz">
  <identity manufacturer="lib1451" model="FPGA demo" description="Uptime and LEDs"/>
  <timing command-response="10 us" handshake="2 us" teds-hold-off="1 us" operational-hold-off="2 us"/>

  <channel name="uptime" type="sensor">
    <range unit="s" min="0" max="16777215"/>
    <data model="integer" bits="24"/>
    <timing update="10 us"/>
  </channel>

  <channel name="leds" type="actuator">
    <data model="integer" bits="5"/>
    <timing update="10 us"/>
  </channel>
</stim>
