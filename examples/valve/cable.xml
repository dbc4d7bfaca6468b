<?xml version="1.0" encoding="UTF-8"?>
<!-- Stands for the five wires between the rig's simulated STIM and the valve's. -->
<site version="1" name="Cable">
  <server listen="127.0.0.1:1453"/>
  <peer name="rig" url="http://127.0.0.1:1451"/>
  <peer name="valve" url="http://127.0.0.1:1452"/>
  <rules name="wires" rate="1 Hz">
    <output tag="valve/ncap:sim/io/open-limit" is="rig/field/open-limit"/>
    <output tag="valve/ncap:sim/io/closed-limit" is="rig/field/closed-limit"/>
    <output tag="valve/ncap:sim/io/remote" is="rig/field/remote"/>
    <output tag="rig/ncap:sim/field/opening" is="valve/io/opening"/>
    <output tag="rig/ncap:sim/field/closing" is="valve/io/closing"/>
  </rules>
</site>
