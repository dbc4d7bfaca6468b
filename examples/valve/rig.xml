<?xml version="1.0" encoding="UTF-8"?>
<!-- The test rig. For a real PLC, change the link and the host, and run this site alone. -->
<site version="1" name="Test rig">
  <server listen="127.0.0.1:1451"/>
  <stim name="field" link="sim:field.xml" rate="20 Hz"/>
  <plc name="plc" host="127.0.0.1" port="1502" rate="10 Hz">
    <register name="status" address="0" type="uint16"/>
    <register name="OPEN" table="coil" address="0" writable="true"/>
    <register name="CLOSE" table="coil" address="1" writable="true"/>
    <register name="MAINTENANCE" table="coil" address="2" writable="true"/>
    <register name="CANCEL" table="coil" address="3" writable="true"/>
  </plc>
</site>
