<?xml version="1.0" encoding="UTF-8"?>
<!-- The supervisor of two rooms. With a <watchdog> of its own it can be supervised in turn. -->
<site version="1" name="Building" notice="This is a demonstration, not a fire-safety system.">
  <server listen="127.0.0.1:1451"/>
  <peer name="room1" url="http://127.0.0.1:1452"/>
  <peer name="room2" url="http://127.0.0.1:1453"/>

  <rules name="desk" rate="10 Hz">
    <variable name="enable-1" initial="1" writable="true"/>
    <variable name="enable-2" initial="1" writable="true"/>
    <variable name="setpoint" initial="23 degC" min="10 degC" max="30 degC" writable="true"/>
    <variable name="emergency" initial="0" writable="true"/>
    <variable name="confirmed" initial="0" writable="true"/>
    <variable name="reset" initial="0" writable="true"/>

    <heartbeat tag="room1/supervisor/beat"/>
    <output tag="room1/room/enable" is="enable-1"/>
    <output tag="room1/room/setpoint" is="setpoint"/>
    <output tag="room1/room/emergency" is="emergency"/>
    <output tag="room1/room/confirmed" is="confirmed"/>
    <output tag="room1/room/reset" is="reset"/>
    <value name="occupancy-1" is="room1/room/occupancy"/>
    <value name="temperature-1" is="room1/room/temperature"/>
    <value name="fan-1" is="room1/room/fan"/>
    <rule name="fire-1" when="room1/room/fire"><alarm message="Fire in room 1"/></rule>
    <rule name="intrusion-1" when="room1/room/intrusion"><alarm message="Intrusion in room 1"/></rule>

    <heartbeat tag="room2/supervisor/beat"/>
    <output tag="room2/room/enable" is="enable-2"/>
    <output tag="room2/room/setpoint" is="setpoint"/>
    <output tag="room2/room/emergency" is="emergency"/>
    <output tag="room2/room/confirmed" is="confirmed"/>
    <output tag="room2/room/reset" is="reset"/>
    <value name="occupancy-2" is="room2/room/occupancy"/>
    <value name="temperature-2" is="room2/room/temperature"/>
    <value name="fan-2" is="room2/room/fan"/>
    <rule name="fire-2" when="room2/room/fire"><alarm message="Fire in room 2"/></rule>
    <rule name="intrusion-2" when="room2/room/intrusion"><alarm message="Intrusion in room 2"/></rule>
  </rules>
</site>
