<?xml version="1.0" encoding="UTF-8"?>
<!-- The suite fills in the ports: its own broker's, and one of its own where nobody answers. -->
<site version="1" name="Sample" notice="One of each" state="state">
  <server tokens="tokens" host-name="sample.example" max-connections="50"/>
  <history rate="2 Hz" keep="36500 d" megabytes="10"/>
  <log entries="500"/>
  <stim name="lab" link="sim:../descriptions/module.xml" rate="5 Hz" timeout="2 s">
    <expect uuid="00112233445566778899" manufacturer="Sample Works" model="S-1" serial="77"/>
    <channel name="heat" rate="10 Hz"/>
    <channel name="pump" min="0 V" max="8 V" safe="0 V"/>
  </stim>
  <on-off name="cooler" input="lab/heat" output="lab/pump" setpoint="40 degC" hysteresis="2 K"
          above="6 V" below="1 V" safe="0 V" rate="5 Hz" priority="normal"/>
  <pid name="loop" input="lab/heat" output="lab/pump" setpoint="40 degC" kp="1" ki="0.1" kd="0"
       min="0 V" max="8 V" start="false"/>
  <watchdog name="guard" timeout="1 h"/>
  <rules name="watch" rate="20 Hz">
    <variable name="level" initial="0" min="0" max="9" writable="true"/>
    <value name="high" is="held(level > 5, 10 ms) and known(lab/heat)"/>
    <output tag="lab/horn" safe="0"/>
    <heartbeat tag="guard/beat" every="10 s"/>
    <rule name="loud" when="high" every="1 h">
      <log message="The level is {level}"/>
      <alarm message="Level {level} is too high"/>
      <set tag="lab/horn" to="on"/>
    </rule>
  </rules>
  <net name="spare" file="net.pnml" priority="low" start="false"/>
  <modbus listen="127.0.0.1:0" writes="true" word-order="low-first" max-connections="4">
    <register tag="lab/heat" table="input" address="0" type="int16" unit="degC" scale="0.1"/>
    <register tag="lab/lamp" table="coil" address="0"/>
  </modbus>
  <plc name="boiler" host="127.0.0.1" port="@CLOSED@" unit-id="3" rate="1 Hz" timeout="1 s" word-order="high-first">
    <register name="water" table="holding" address="4" type="float32" unit="degC" writable="true"
              min="10 degC" max="70 degC"/>
  </plc>
  <peer name="hall" url="http://127.0.0.1:@CLOSED@" timeout="3 s"/>
  <mqtt url="mqtt://127.0.0.1:@BROKER@/works/sample" writes="true" dialect="standard" rate="1 Hz">
    <tim stim="lab" id="0x000102030405060708090a0b0c0d0e0f"/>
  </mqtt>
  <fleet url="mqtt://127.0.0.1:@BROKER@" rate="10 Hz" silence="30 s"/>
</site>
