<site version="1">
  <stim name="lab" link="sim:../descriptions/module.xml"><expect model="S-1"/></stim>
  <rules name="watch">
    <rule name="hot" when="lab/heat > 60 degC"><log message="Hot"/><alarm message="Too hot"/></rule>
  </rules>
</site>
