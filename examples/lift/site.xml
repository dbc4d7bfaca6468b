<?xml version="1.0" encoding="UTF-8"?>
<!-- A lift monitor. Add <mqtt url="..."/> to bring its alarms to a supervision centre's fleet view. -->
<site version="1" name="Lift 1">
  <server listen="127.0.0.1:1451"/>
  <stim name="car" link="sim:car.xml">
    <expect model="LIFT-1"/>
  </stim>

  <rules name="lift">
    <value name="stuck" is="held(debounce(car/between-floors), 0.5 s)"/>
    <value name="calling" is="held(debounce(car/button), 0.5 s)"/>
    <value name="key" is="debounce(car/key)"/>
    <variable name="visitor" initial="0"/>
    <output tag="car/help-lamp" safe="0"/>

    <rule name="trapped" when="stuck and calling">
      <log message="The button was pressed between floors"/>
      <alarm message="Passengers are trapped"/>
      <set tag="car/help-lamp" to="on"/>
    </rule>
    <rule name="freed" when="not stuck">
      <set tag="car/help-lamp" to="off"/>
    </rule>
    <rule name="door" when="held(debounce(car/door-open), 60 s)">
      <alarm message="The door has been open for a minute"/>
    </rule>

    <rule name="departure" when="visitor != 0 and key != visitor">
      <log message="Technician {visitor} left"/>
      <set tag="visitor" to="0"/>
    </rule>
    <rule name="arrival" when="visitor == 0 and key != 0">
      <log message="Technician {key} arrived"/>
      <set tag="visitor" to="key"/>
    </rule>
  </rules>
</site>
