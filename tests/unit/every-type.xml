<?xml version="1.0" encoding="UTF-8"?>
<!-- For test_sim.c: a channel of every type, and a time for every rule. -->
<stim max-data-rate="1 MHz">
  <timing handshake="2 us" teds-hold-off="50 us" operational-hold-off="3 us"/>

  <channel name="temperature" type="sensor">
    <range unit="K" min="200" max="400"/>
    <data model="integer" bits="16"/>
    <timing update="100 us" read-setup="40 s" sampling-period="60 s" warm-up="100 s"/>
    <calibration>
      <point raw="0" value="200"/>
      <point raw="2000" value="400"/>
    </calibration>
    <simulate value="300"/>
  </channel>

  <channel name="valve" type="actuator">
    <data model="integer" bits="16"/>
    <timing write-setup="20 s"/>
  </channel>

  <!-- 10 Pa for each code, and 2 Pa for each kelvin. -->
  <channel name="pressure" type="sensor">
    <range unit="Pa" min="0" max="10000"/>
    <data model="integer" bits="16"/>
    <calibration>
      <input degree="1" boundaries="0 1000"/>
      <input channel="temperature" degree="1" boundaries="200 400"/>
      <cell>0 2 10 0</cell>
    </calibration>
    <simulate value="5600"/>
  </channel>

  <channel name="sweep" type="buffered-sensor">
    <end-user/>
    <data model="integer" bits="8" repetitions="1"/>
    <series unit="s" origin="0" increment="0.25"/>
    <simulate wave="ramp" raw-min="0" raw-max="200" period="1 s"/>
  </channel>

  <channel name="button" type="event-sensor">
    <simulate period="300 s"/>
  </channel>

  <channel name="stream" type="sequence-sensor">
    <data model="integer" bits="16"/>
    <timing sampling-period="1 s"/>
    <simulate wave="triangle" raw-min="0" raw-max="1000" period="4 s"/>
  </channel>

  <channel name="log" type="buffered-sequence-sensor">
    <data model="integer" bits="16"/>
    <timing sampling-period="1 s"/>
    <simulate wave="square" raw-min="3" raw-max="9" period="4 s"/>
  </channel>

  <channel name="both" type="general-transducer">
    <data model="integer" bits="16"/>
    <simulate wave="sine" raw-min="0" raw-max="1000" period="4 s"/>
  </channel>
</stim>
