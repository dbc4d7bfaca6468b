<?xml version="1.0" encoding="UTF-8"?>
<!-- A pressure transmitter whose reading is corrected for its temperature, and a relief valve. -->
<stim xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      xsi:noNamespaceSchemaLocation="../../teds/schema/stim.xsd"
      uuid="8d4d9da65281fa800004" max-data-rate="1 MHz">
  <identity manufacturer="Example Instruments" model="PT-4" serial="0004"
            description="Compensated pressure transmitter"/>
  <extension id="0x1234" version="1">01 00 c8 00</extension>

  <channel name="pressure" type="sensor">
    <identity manufacturer="Example Cells" model="C-600" serial="88213"/>
    <range unit="kPa" min="0" max="600" uncertainty="0.6"/>
    <data model="integer" bits="16"/>
    <timing update="2 ms" warm-up="200 ms"/>
    <!-- An NCAP may write a new calibration. -->
    <keys calibration="modifiable"/>
    <!-- In pascals, with r = raw - offset and t = temperature - 298.15 K. -->
    <calibration date="2026-04-20" interval="365 d">
      <input degree="2" boundaries="0 32768 65535" offsets="0 32768"/>
      <input channel="temperature" side="physical" degree="1" boundaries="233.15 398.15" offsets="298.15"/>
      <!--  1         t        r        r t     r^2   r^2 t -->
      <cell>0         -20      9.1      0.002   1e-6  0</cell>
      <cell>299262.5  45.536   9.16554  0.002   1e-6  0</cell>
    </calibration>
    <calibration-id description="Dead-weight tester, at -20, 25 and 85 °C"/>
    <end-user text="Line 2, after the filter"/>
    <simulate wave="sine" min="280" max="320" period="12 s"/>
  </channel>

  <channel name="temperature" type="sensor">
    <range unit="degC" min="-40" max="125" uncertainty="1"/>
    <data model="fraction" bits="12"/>
    <timing update="2 ms"/>
    <calibration>
      <point raw="0" value="-40"/>
      <point raw="2" value="125"/>
    </calibration>
    <simulate value="35"/>
  </channel>

  <!-- The valve is open with no current. -->
  <channel name="valve" type="actuator">
    <range unit="%" min="0" max="100"/>
    <data model="integer" bits="10"/>
    <timing update="50 us" write-setup="5 us"/>
    <calibration>
      <point raw="1023" value="0"/>
      <point raw="400" value="50"/>
      <point raw="0" value="100"/>
    </calibration>
  </channel>

  <channel name="diagnostics" type="general-transducer">
    <data model="integer" bits="16"/>
    <extension id="0x1234" version="1" text="bit 0: bridge open; bit 1: coil open"/>
    <simulate raw="0"/>
  </channel>
</stim>
