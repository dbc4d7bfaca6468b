-- What follows from the generated package: the widths of counters, and the core's response times.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.math_real.all;
use work.stim_types.all;
use work.stim_config.all;

package stim_sizes is
  function of_kind(kind : channel_kind_t) return std_ulogic_vector;

  constant CHANNEL_BITS : positive := integer(ceil(log2(real(CHANNEL_COUNT) + 0.5)));

  subtype channel_t is natural range 0 to CHANNEL_COUNT;
  subtype index_t is natural range 0 to maximum(LARGEST_DATA - 1, 1); -- never a port of no bits
  subtype per_channel_t is std_ulogic_vector(1 to CHANNEL_COUNT);

  -- A channel's whole data. The last byte on the wire is in bits 7 to 0.
  subtype value_t is std_ulogic_vector(8 * LARGEST_DATA - 1 downto 0);
  type values_t is array (1 to CHANNEL_COUNT) of value_t;

  subtype pointer_t is unsigned(MEMORY_BITS - 1 downto 0);
  subtype offset_t is unsigned(OFFSET_BITS - 1 downto 0);

  type region_t is record
    first : pointer_t;
    size  : offset_t;
  end record;

  -- The most cycles from the NCAP's edge to NACK's. The bench holds the core to them.
  constant SCAN_CYCLES        : positive := 2 * (CHANNEL_COUNT + 1) + 2;
  constant BYTE_CYCLES        : positive := 7;
  constant REGISTER_CYCLES    : positive := BYTE_CYCLES + SCAN_CYCLES;
  constant HANDSHAKE_CYCLES   : positive := 7 + SCAN_CYCLES;
  constant ALL_CHANNEL_CYCLES : positive :=
    7 * (CHANNEL_COUNT + 1) + 2 * (CHANNELS(0).size + ACTUATOR_DATA.size);
  constant RESET_CYCLES       : positive := HANDSHAKE_CYCLES + ALL_CHANNEL_CYCLES;
  constant TRIGGER_CYCLES     : positive := HANDSHAKE_CYCLES + ALL_CHANNEL_CYCLES;
end package;

package body stim_sizes is
  -- A bit for each channel from 0.
  function of_kind(kind : channel_kind_t) return std_ulogic_vector is
    variable result : std_ulogic_vector(CHANNELS'range) := (others => '0');
  begin
    for n in CHANNELS'range loop
      if CHANNELS(n).kind = kind then
        result(n) := '1';
      end if;
    end loop;
    return result;
  end function;
end package body;
