<?xml version="1.0" encoding="UTF-8"?>
<site version="1" name="Petri nets">
  <server listen="127.0.0.1:1451"/>
  <stim name="bench" link="sim:bench.xml"/>

  <net name="blink" file="blink.pnml"/>
  <net name="mixer" file="mixer.pnml"/>
  <net name="car-park" file="car-park.pnml"/>
</site>
