<?xml version="1.0" encoding="UTF-8"?>
<teds4 version="1" container="ds2431">
  <basic Manufacturer="16381" Model="12" VersionLetter="C" VersionNumber="4" Serial="909"/>
  <template id="33" Measurand="N" MinPhysVal="0" MaxPhysVal="200 N" MinElecVal="0"
            MaxElecVal="1.5 mV/V" BridgeType="half" SensorImped="120 ohm" ExciteAmplNom="2.5 V"
            ExciteAmplMin="1 V" ExciteAmplMax="5 V" CalDate="2026-11-02" CalInitials="ABC"
            CalPeriod="365 days"/>
</teds4>
