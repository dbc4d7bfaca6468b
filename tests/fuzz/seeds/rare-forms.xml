<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE stim>
<stim strict="false" spare="00 01" max-data-rate="3 MHz">
  <identity model="a\x01" escapes="true" character-set="1"/>
  <identity language="de" model="b"><group-name text="Paar"/></identity>
  <group channels="fitted 2" type="quadrature" name="pair"/>
  <end-user>c0 ff ee</end-user>
  <extension id="7" text="x"/>
  <checksum teds="meta" value="0xffb1"/>
  <channel type="sensor" name="fitted">
    <data bits="8"/>
    <range unit="kPa" min="0" max="400" uncertainty="bits(7fc00001)"/>
    <calibration csv="points.csv" fit="2" date="15 Jan 2026" interval="1 d"/>
    <calibration-id description="by hand"/>
    <simulate wave="ramp" period="1 s"/>
  </channel>
  <channel type="actuator" number="2">
    <data model="fraction" bits="12"/>
    <range unit="V" min="0" max="5"/>
    <keys calibration="modifiable" writable-length="300"/>
    <calibration>
      <input degree="1" boundaries="0 2 5" offsets="0 2"/>
      <input channel="1" side="raw" degree="0" boundaries="-inf inf"/>
      <cell>0 0.2</cell>
      <cell>0.4 0.3</cell>
    </calibration>
  </channel>
</stim>
