<?xml version="1.0" encoding="UTF-8"?>
<!-- A 100 mV/g IEPE accelerometer. -->
<teds4 xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:noNamespaceSchemaLocation="../../teds/schema/teds4.xsd"
       version="1" container="ds2431">
  <basic Manufacturer="16381" Model="100" VersionLetter="A" VersionNumber="1" Serial="4711"/>
  <template id="25" Sens="100 mV/g" TF_HP_S="0.5 Hz" Direction="z" Weight="8 g" Sign="positive"
            Reffreq="100 Hz" RefTemp="23 °C"
            CalDate="2026-03-17" CalInitials="LAB" CalPeriod="730 days"/>
  <user text="Gearbox, drive end"/>
</teds4>
