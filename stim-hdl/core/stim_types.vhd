-- The types in which the generated package, stim_config, describes a STIM.
library ieee;
use ieee.std_logic_1164.all;

package stim_types is
  subtype byte_t is std_ulogic_vector(7 downto 0);
  subtype word_t is std_ulogic_vector(15 downto 0);
  type bytes_t is array (natural range <>) of byte_t;

  -- The bits of a standard status that the design around the core supplies.
  subtype condition_t is std_ulogic_vector(15 downto 7);

  type channel_kind_t is (whole_stim, sensor, actuator);

  -- Where a channel's data lies in the memory. For channel 0 it is that of all sensors.
  type channel_info_t is record
    kind  : channel_kind_t;
    first : natural;
    size  : natural;
  end record;
  type channel_table_t is array (natural range <>) of channel_info_t;

  -- A TEDS that may be written has two banks of `capacity` bytes, one after the other.
  type teds_info_t is record
    address  : natural;
    channel  : natural;
    first    : natural;
    size     : natural;
    capacity : natural;
  end record;
  type teds_table_t is array (natural range <>) of teds_info_t;

  function level(condition : boolean) return std_ulogic;
end package;

package body stim_types is
  function level(condition : boolean) return std_ulogic is
  begin
    if condition then
      return '1';
    end if;
    return '0';
  end function;
end package body;
