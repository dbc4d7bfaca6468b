<?xml version="1.0" encoding="UTF-8"?>
<!-- A vibration monitor: three axes that give a series each, and an alarm on shocks. -->
<stim xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      xsi:noNamespaceSchemaLocation="../../teds/schema/stim.xsd"
      uuid="8d4d9da65281fa800003" max-data-rate="4 Mbit/s">
  <identity language="en" manufacturer="Example Instruments" model="VM-3" version="2.1" serial="0003"
            date-code="2611" description="Vibration monitor"/>
  <identity language="de" manufacturer="Example Instruments" model="VM-3" version="2.1" serial="0003"
            date-code="2611" description="Schwingungswächter">
    <group-name text="Beschleunigung"/>
    <group-name text="Stoßalarm"/>
  </identity>
  <timing command-response="1 ms" handshake="2 us" teds-hold-off="20 us" operational-hold-off="5 us"/>
  <group name="acceleration" type="cartesian" channels="x y z"/>
  <group name="shock alarm" type="analogue-event" channels="shock peak threshold hysteresis"/>
  <end-user text="Pump 4, drive end"/>

  <channel name="x" type="sequence-sensor" self-test="1">
    <range unit="m/s^2" min="-160" max="160" uncertainty="0.2"/>
    <data model="integer" bits="16" repetitions="31"/>
    <series unit="ms" origin="0" increment="0.5"/>
    <timing update="16 ms" sampling-period="16 ms" warm-up="50 ms"/>
    <calibration date="2026-03-12" interval="730 d">
      <point raw="0" value="-160"/>
      <point raw="65535" value="160"/>
    </calibration>
    <simulate wave="sine" min="-12" max="12" period="8 ms"/>
  </channel>

  <channel name="y" type="sequence-sensor" self-test="1">
    <range unit="m/s^2" min="-160" max="160" uncertainty="0.2"/>
    <data model="integer" bits="16" repetitions="31"/>
    <series unit="ms" origin="0" increment="0.5"/>
    <timing update="16 ms" sampling-period="16 ms" warm-up="50 ms"/>
    <!-- This axis is mounted the other way round. -->
    <calibration date="2026-03-12" interval="730 d">
      <point raw="0" value="160"/>
      <point raw="65535" value="-160"/>
    </calibration>
    <simulate wave="triangle" min="-5" max="5" period="8 ms"/>
  </channel>

  <!-- The module scales this axis itself, and sends floats. -->
  <channel name="z" type="buffered-sequence-sensor">
    <range unit="m/s^2" min="-160" max="160" uncertainty="0.2"/>
    <data model="single" repetitions="31"/>
    <series unit="ms" origin="0" increment="0.5"/>
    <timing update="16 ms" sampling-period="16 ms" warm-up="50 ms"/>
    <simulate value="9.81"/>
  </channel>

  <channel name="shock" type="event-sensor" event-options="2">
    <timing update="2 s"/>
    <simulate period="500 ms"/>
  </channel>

  <channel name="peak" type="buffered-sensor">
    <identity language="en"/>
    <identity language="de" description="Spitzenwert"/>
    <range unit="m/s^2" min="0" max="160" uncertainty="0.5"/>
    <data model="double"/>
    <timing update="10 us"/>
    <simulate wave="ramp" min="10" max="40" period="30 s"/>
  </channel>

  <channel name="threshold" type="actuator">
    <range unit="m/s^2" min="0" max="160"/>
    <data model="single"/>
    <timing update="10 us"/>
  </channel>

  <channel name="hysteresis" type="actuator">
    <range unit="m/s^2" min="0" max="20"/>
    <data model="single"/>
    <timing update="10 us"/>
  </channel>
</stim>
