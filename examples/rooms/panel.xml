<?xml version="1.0" encoding="UTF-8"?>
<!-- A room's sensors, its local knob and buttons, and what it drives. -->
<stim max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="ROOM-1" description="Room panel"/>
  <channel name="temperature" type="sensor">
    <range unit="degC" min="0" max="100"/>
    <data model="integer" bits="10"/>
    <calibration><point raw="0" value="0"/><point raw="1000" value="100"/></calibration>
    <simulate value="23"/>
  </channel>
  <channel name="knob" type="sensor">
    <range unit="degC" min="10" max="30"/>
    <data model="integer" bits="8"/>
    <calibration><point raw="0" value="10"/><point raw="200" value="30"/></calibration>
    <simulate value="21"/>
  </channel>
  <channel name="presence" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="smoke" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="fire-reset" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="sprinkler-off" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="fan" type="actuator">
    <range unit="%" min="0" max="100"/>
    <data model="integer" bits="7"/>
    <calibration><point raw="0" value="0"/><point raw="100" value="100"/></calibration>
  </channel>
  <channel name="lights" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="siren" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="sprinkler" type="actuator"><data model="integer" bits="1"/></channel>
</stim>
