<!-- Sensors and actuators of awkward widths, interleaved. -->
<stim max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="Widths"/>
  <channel name="valve" type="actuator"><data bits="12"/></channel>
  <channel name="level" type="sensor"><data bits="10"/></channel>
  <channel name="switch" type="sensor"><data bits="1"/></channel>
  <channel name="position" type="actuator"><data bits="24"/></channel>
  <channel name="count" type="sensor"><data bits="32"/></channel>
  <channel name="lamp" type="actuator"><data bits="8"/></channel>
  <channel name="wave" type="sensor"><data model="fraction" bits="12" repetitions="2"/></channel>
</stim>
