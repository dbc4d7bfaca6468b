<?xml version="1.0" encoding="UTF-8"?>
<!-- A lift's contacts, a reader for technicians' keys (0 is none), and a lamp. -->
<stim max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="LIFT-1" description="Lift monitor"/>
  <channel name="between-floors" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="button" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="door-open" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="key" type="sensor"><data model="integer" bits="32"/><simulate raw="0"/></channel>
  <channel name="help-lamp" type="actuator"><data model="integer" bits="1"/></channel>
</stim>
