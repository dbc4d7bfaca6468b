<?xml version="1.0" encoding="UTF-8"?>
<!-- The bench with no net, for scenarios that install their own. -->
<site version="1" name="Bench">
  <stim name="bench" link="sim:bench.xml" rate="100 Hz"/>
</site>
