<?xml version="1.0" encoding="UTF-8"?>
<!-- Buttons, a scale, valves and lamps. The sensors move by themselves until they are set. -->
<stim max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="BENCH-1" description="Controller bench"/>
  <channel name="button" type="sensor"><data model="integer" bits="1"/><simulate wave="square" period="2 s"/></channel>
  <channel name="button-2" type="sensor"><data model="integer" bits="1"/><simulate wave="square" period="1 s"/></channel>
  <channel name="start-button" type="sensor"><data model="integer" bits="1"/><simulate wave="square" period="4 s"/></channel>
  <channel name="entry" type="sensor"><data model="integer" bits="1"/><simulate wave="square" period="4 s"/></channel>
  <channel name="exit" type="sensor"><data model="integer" bits="1"/><simulate wave="square" period="7 s"/></channel>
  <channel name="weight" type="sensor">
    <range unit="kg" min="0" max="511"/>
    <data model="integer" bits="9"/>
    <calibration><point raw="0" value="0"/><point raw="511" value="511"/></calibration>
    <simulate wave="ramp" period="20 s"/>
  </channel>
  <channel name="led" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="led-2" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="sand-valve" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="cement-valve" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="water-valve" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="motor" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="chute" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="barrier" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="full-lamp" type="actuator"><data model="integer" bits="1"/></channel>
  <channel name="cars" type="actuator"><data model="integer" bits="8"/></channel>
</stim>
