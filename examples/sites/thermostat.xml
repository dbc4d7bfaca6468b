<?xml version="1.0" encoding="UTF-8"?>
<!-- ncap serve, with this file as its site. Paths count from this file's folder. -->
<site version="1" name="Thermostat">
  <stim name="lab" link="sim:../devices/thermostat.xml" rate="2 Hz">
    <!-- The fan is left running when the server stops. -->
    <channel name="fan" safe="12 V"/>
  </stim>

  <!-- The simulated temperature swings between 24 and 32 °C, and the fan follows it. -->
  <on-off name="cooler" input="lab/temperature" output="lab/fan"
          setpoint="28 degC" hysteresis="1 K" above="12 V" below="0 V"/>
</site>
