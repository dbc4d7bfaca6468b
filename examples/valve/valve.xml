<?xml version="1.0" encoding="UTF-8"?>
<!-- What is tested: a pipeline valve's logic, on an NCAP. A PLC could take its place. -->
<site version="1" name="Valve">
  <server listen="127.0.0.1:1452"/>
  <stim name="io" link="sim:terminals.xml"/>

  <rules name="logic" rate="20 Hz">
    <variable name="timeout" initial="15 s" min="0.1 s" writable="true"/>
    <variable name="open-command" initial="0" writable="true"/>
    <variable name="close-command" initial="0" writable="true"/>
    <variable name="maintenance-command" initial="0" writable="true"/>
    <variable name="cancel-command" initial="0" writable="true"/>
    <variable name="maintenance" initial="0"/>
    <variable name="opening" initial="0"/>
    <variable name="closing" initial="0"/>
    <variable name="open-timeout" initial="0"/>
    <variable name="close-timeout" initial="0"/>

    <value name="open" is="not io/open-limit"/>
    <value name="closed" is="not io/closed-limit"/>
    <value name="readable" is="known(open + closed + io/remote)"/>
    <value name="may-move" is="readable and io/remote and not maintenance and not (open and closed)"/>
    <value name="to-open" is="open-command and may-move and not open"/>
    <value name="to-close" is="close-command and may-move and not closed"/>
    <value name="fresh" is="to-open or to-close"/>
    <value name="transit-timeout" is="held(not (open or closed or fresh), timeout)"/>
    <value name="status" is="if(maintenance, 0x8000,
                                io/remote + 0x20 * open + 0x40 * closed + 0x1000 * open-timeout
                                + 0x2000 * close-timeout + 0x4000 * transit-timeout)"/>

    <rule name="move" when="fresh">
      <set tag="opening" to="not to-close"/>
      <set tag="closing" to="to-close"/>
      <set tag="open-timeout" to="0"/>
      <set tag="close-timeout" to="0"/>
    </rule>
    <rule name="service" when="maintenance-command or cancel-command">
      <set tag="maintenance" to="maintenance-command != 0"/>
    </rule>
    <rule name="take" when="open-command or close-command or maintenance-command or cancel-command">
      <set tag="open-command" to="0"/>
      <set tag="close-command" to="0"/>
      <set tag="maintenance-command" to="0"/>
      <set tag="cancel-command" to="0"/>
    </rule>
    <rule name="halt" when="not may-move or opening and open or closing and closed">
      <set tag="opening" to="0"/>
      <set tag="closing" to="0"/>
    </rule>
    <rule name="late" when="held((opening or closing) and not fresh, timeout)">
      <log message="The valve did not arrive in {timeout}"/>
      <set tag="open-timeout" to="opening"/>
      <set tag="close-timeout" to="closing"/>
      <set tag="opening" to="0"/>
      <set tag="closing" to="0"/>
    </rule>
    <rule name="arrived" when="open and open-timeout or closed and close-timeout">
      <set tag="open-timeout" to="0"/>
      <set tag="close-timeout" to="0"/>
    </rule>

    <!-- The motor rests before it reverses. -->
    <output tag="io/opening" is="opening and held(not io/closing, 0.25 s)" safe="0"/>
    <output tag="io/closing" is="closing and held(not io/opening, 0.25 s)" safe="0"/>
  </rules>

  <modbus listen="127.0.0.1:1502" writes="true">
    <register tag="logic/status" address="0" type="uint16"/>
    <register tag="logic/open-command" table="coil" address="0"/>
    <register tag="logic/close-command" table="coil" address="1"/>
    <register tag="logic/maintenance-command" table="coil" address="2"/>
    <register tag="logic/cancel-command" table="coil" address="3"/>
  </modbus>
</site>
