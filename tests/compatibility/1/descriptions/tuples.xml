<?xml version="1.0" encoding="UTF-8"?>
<teds-1451.0 version="1">
  <teds standard="1451.0-2007" kind="channel" channel="1">
    <PhyUnits value="Pa" layout="nested"/>
    <LowLimit value="0"/>
    <HiLimit value="2500.5"/>
    <Sample>
      <DatModel value="0"/>
    </Sample>
    <tuple type="201" hex="0102"/>
  </teds>
</teds-1451.0>
