<!-- TEDS that an NCAP may write, on the module and on its channels. -->
<stim max-data-rate="1 MHz">
  <end-user text="bench 4"/>
  <channel name="strain" type="sensor">
    <range unit="V" min="0" max="5"/>
    <data bits="16"/>
    <keys calibration="modifiable" writable-length="80"/>
    <calibration>
      <point raw="0" value="0"/>
      <point raw="65535" value="5"/>
    </calibration>
  </channel>
  <channel name="heater" type="actuator">
    <data bits="4"/>
    <end-user text="left"/>
  </channel>
</stim>
