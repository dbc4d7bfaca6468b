<?xml version="1.0" encoding="UTF-8"?>
<!-- A 5 kN load cell with a full bridge of 350 ohms. -->
<teds4 xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:noNamespaceSchemaLocation="../../teds/schema/teds4.xsd"
       version="1" container="ds2433">
  <basic Manufacturer="16381" Model="200" VersionLetter="B" VersionNumber="2" Serial="815"/>
  <template id="33" Measurand="N" MinPhysVal="0" MaxPhysVal="5 kN"
            MinElecVal="0" MaxElecVal="2.0012 mV/V" BridgeType="full" SensorImped="350 ohm"
            ExciteAmplNom="5 V" ExciteAmplMin="0.5 V" ExciteAmplMax="12 V"
            CalDate="2026-03-17" CalInitials="LAB" CalPeriod="730 days"/>
</teds4>
