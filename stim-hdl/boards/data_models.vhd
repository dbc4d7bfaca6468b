-- For designs that must suit any description: what a channel's own TEDS says of its data.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_config.all;
use work.stim_sizes.all;

package data_models is
  -- The bits of a channel's data that its values may set.
  function used_bits(channel : positive) return value_t;
end package;

package body data_models is
  constant CHANNEL_TEDS : natural := 32;

  -- Offsets in a Channel TEDS.
  constant MODEL_AT  : natural := 37;
  constant LENGTH_AT : natural := 38;
  constant BITS_AT   : natural := 39;

  constant FRACTION : natural := 3;

  function teds_byte(channel : positive; offset : natural) return natural is
    variable first : natural := 0;
  begin
    for n in TEDS_TABLE'range loop
      if TEDS_TABLE(n).address = CHANNEL_TEDS and TEDS_TABLE(n).channel = channel then
        first := TEDS_TABLE(n).first;
      end if;
    end loop;
    return to_integer(unsigned(MEMORY_IMAGE(first + offset)));
  end function;

  function used_bits(channel : positive) return value_t is
    constant MODEL : natural := teds_byte(channel, MODEL_AT);
    constant WIDTH : natural := 8 * teds_byte(channel, LENGTH_AT);
    constant BITS  : natural := 256 * teds_byte(channel, BITS_AT) + teds_byte(channel, BITS_AT + 1);
    variable used  : value_t := (others => '0');
  begin
    for i in 0 to 8 * CHANNELS(channel).size - 1 loop
      if MODEL = FRACTION then
        used(i) := level(i mod WIDTH >= WIDTH - BITS);
      else
        used(i) := level(i mod WIDTH < BITS);
      end if;
    end loop;
    return used;
  end function;
end package body;
