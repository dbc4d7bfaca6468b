-- The core on a pins: socket, for any description. Counting samples and bytes from 0, byte i of
-- sample k of sensor n is (16 n + k + i) mod 256, less the bits that its data model leaves unused.
-- Each value that an actuator applies is printed.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;
use work.stim_types.all;
use work.stim_config.all;
use work.stim_sizes.all;
use work.data_models.all;

entity stim_cosim is
end entity;

architecture simulation of stim_cosim is
  signal clk, dclk, din, nioe, ntrig, dout, nack, nint : std_ulogic;

  signal request            : per_channel_t;
  signal sensors, actuators : values_t := (others => (others => '0'));

  function pattern(channel : positive; sample : natural) return value_t is
    constant SIZE  : natural := CHANNELS(channel).size;
    variable value : value_t := (others => '0');
  begin
    for i in 0 to SIZE - 1 loop
      value(8 * (SIZE - i) - 1 downto 8 * (SIZE - i - 1)) :=
        byte_t(to_unsigned((16 * channel + sample + i) mod 256, 8));
    end loop;
    return value and used_bits(channel);
  end function;
begin
  ncap : entity work.pins_socket
    port map (
      clk_o => clk, dclk_o => dclk, din_o => din, nioe_o => nioe, ntrig_o => ntrig,
      dout_i => dout, nack_i => nack, nint_i => nint);

  stim : entity work.stim_parallel
    port map (
      clk_i => clk, dclk_i => dclk, din_i => din, nioe_i => nioe, ntrig_i => ntrig,
      dout_o => dout, nack_o => nack, nint_o => nint,
      request_o => request, sensors_i => sensors, actuators_o => actuators);

  each_channel : for n in values_t'range generate
    transducer : if CHANNELS(n).kind = sensor generate
      process
      begin
        for sample in 0 to 255 loop
          sensors(n) <= pattern(n, sample);
          wait until falling_edge(request(n));
        end loop;
      end process;
    else generate
      process
        variable message : line;
      begin
        wait until rising_edge(request(n));
        write(message, "channel " & to_string(n) & " = 0x" &
          to_hstring(actuators(n)(8 * CHANNELS(n).size - 1 downto 0)));
        writeline(output, message);
      end process;
    end generate;
  end generate;
end architecture;
