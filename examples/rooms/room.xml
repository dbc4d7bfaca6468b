<?xml version="1.0" encoding="UTF-8"?>
<!-- One room. It knows nothing of its supervisor but the heartbeat and the writable variables. -->
<site version="1" name="Room" notice="This is a demonstration, not a fire-safety system.">
  <stim name="panel" link="sim:panel.xml"/>
  <watchdog name="supervisor" timeout="5 s"/>

  <rules name="room" rate="10 Hz">
    <!-- These come down. -->
    <variable name="enable" initial="1" writable="true"/>
    <variable name="setpoint" initial="23 degC" min="10 degC" max="30 degC" writable="true"/>
    <variable name="emergency" initial="0" writable="true"/>
    <variable name="confirmed" initial="0" writable="true"/>
    <variable name="reset" initial="0" writable="true"/>

    <!-- These go up, and so does the fire below. -->
    <value name="occupancy" is="panel/presence"/>
    <value name="intrusion" is="occupancy and not enable"/>
    <value name="temperature" is="panel/temperature"/>
    <variable name="fan" initial="20 %" min="0 %" max="100 %"/>

    <value name="in-use" is="occupancy and enable"/>
    <value name="target" is="if(supervisor/alone, panel/knob, setpoint)"/>

    <!-- The fan rests after each step, so a flickering temperature does not hurry it. -->
    <variable name="resting" initial="0"/>
    <rule name="warm" when="in-use and not resting and temperature above target + 1 K">
      <set tag="fan" to="min(fan + 5 %, 100 %)"/>
      <set tag="resting" to="1"/>
    </rule>
    <rule name="cool" when="in-use and not resting and temperature below target - 1 K">
      <set tag="fan" to="max(fan - 5 %, 0 %)"/>
      <set tag="resting" to="1"/>
    </rule>
    <rule name="rested" when="held(resting, 10 s)">
      <set tag="resting" to="0"/>
    </rule>
    <rule name="idle" when="not in-use">
      <set tag="fan" to="20 %"/>
    </rule>

    <value name="rising" is="trend(temperature, 10 s) above 8 K/min and trend(fan, 10 s) >= 0"/>
    <value name="cleared" is="reset and not supervisor/alone"/>
    <value name="fire" is="latch(panel/smoke and (temperature >= 55 degC or rising),
                                 panel/fire-reset or cleared)"/>
    <value name="sprinkling" is="latch(fire and (confirmed or supervisor/alone),
                                       panel/sprinkler-off or cleared)"/>

    <output tag="panel/lights" is="in-use" safe="0"/>
    <output tag="panel/fan" is="fan" safe="0 %"/>
    <output tag="panel/siren" is="if(supervisor/alone, fire, emergency)" safe="0"/>
    <output tag="panel/sprinkler" is="sprinkling" safe="0"/>
  </rules>
</site>
