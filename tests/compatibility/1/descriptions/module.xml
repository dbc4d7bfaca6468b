<?xml version="1.0" encoding="UTF-8"?>
<stim version="1" uuid="00112233445566778899" max-data-rate="2 Mbit/s">
  <identity language="en" manufacturer="Sample Works" model="S-1" version="1.2" serial="77"
            date-code="2650" description="One of each"/>
  <identity language="de" manufacturer="Sample Works" model="S-1" description="Für alles"/>
  <timing command-response="50 us" handshake="1 us" teds-hold-off="3 us" operational-hold-off="2 us"/>
  <group name="pair" type="arbitrary" channels="heat flow"/>
  <end-user text="Bay 3"/>
  <extension id="7" version="2">0a 0b</extension>
  <channel name="heat" type="sensor">
    <range unit="degC" min="-10" max="90" uncertainty="0.25"/>
    <data model="integer" bits="12"/>
    <timing update="40 us" read-setup="2 us" sampling-period="1 ms"/>
    <keys calibration="modifiable"/>
    <calibration date="2026-11-02" interval="36500 d">
      <point raw="0" value="-10"/><point raw="2000" value="30"/><point raw="4095" value="90"/>
    </calibration>
    <calibration-id description="Oil bath"/>
    <simulate value="30"/>
  </channel>
  <channel name="flow" type="sensor">
    <range unit="L/min" min="0" max="60"/>
    <data model="fraction" bits="10"/>
    <calibration>
      <input degree="1" boundaries="0 2" offsets="0"/>
      <input channel="heat" side="physical" degree="1" boundaries="250 400" offsets="300"/>
      <cell>0 1e-9 5e-4 0</cell>
    </calibration>
    <simulate wave="sine" min="10" max="20" period="5 s"/>
  </channel>
  <channel name="pump" type="actuator">
    <range unit="V" min="0" max="10"/>
    <data model="single"/>
    <timing write-setup="1 us"/>
  </channel>
  <channel name="hum" type="sequence-sensor">
    <range unit="Pa" min="-5" max="5"/>
    <data model="double" repetitions="2"/>
    <series unit="ms" origin="0" increment="0.25"/>
    <simulate value="1.5"/>
  </channel>
  <channel name="knock" type="event-sensor"><simulate period="100 s"/></channel>
  <channel name="lamp" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="horn" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="count" type="actuator"><data model="integer" bits="8"/></channel>
</stim>
