<?xml version="1.0" encoding="UTF-8"?>
<!-- The valve controller's inputs and outputs. The limit switches are normally closed. -->
<stim max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="VALVE-1" description="Valve terminals"/>
  <channel name="open-limit" type="sensor"><data model="integer" bits="1"/><simulate raw="1"/></channel>
  <channel name="closed-limit" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="remote" type="sensor"><data model="integer" bits="1"/><simulate raw="1"/></channel>
  <channel name="opening" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="closing" type="actuator"><data model="integer" bits="1"/></channel>
</stim>
