<?xml version="1.0" encoding="UTF-8"?>
<!-- The test rig's STIM, which plays the field: three switches, and the two motor coils. -->
<stim max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="RIG-1" description="Field simulator"/>
  <channel name="open-limit" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="closed-limit" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="remote" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="opening" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
  <channel name="closing" type="sensor"><data model="integer" bits="1"/><simulate raw="0"/></channel>
</stim>
