-- A STIM that needs nothing attached, for any description. Every sensor gives the seconds since
-- power-up, wrapping at its width. The first actuator's lowest five bits light the LEDs.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_config.all;
use work.stim_sizes.all;
use work.data_models.all;

entity demo_stim is
  generic (CLOCK_HZ : positive);
  port (
    clk_i                          : in  std_ulogic;
    dclk_i, din_i, nioe_i, ntrig_i : in  std_ulogic;
    dout_o, nack_o, nint_o         : out std_ulogic;
    led_o                          : out std_ulogic_vector(4 downto 0)
  );
end entity;

architecture rtl of demo_stim is
  signal rst                : std_ulogic;
  signal cycles             : natural range 0 to CLOCK_HZ - 1 := 0;
  signal seconds            : unsigned(31 downto 0)           := (others => '0');
  signal sensors, actuators : values_t;
begin
  reset : entity work.power_on_reset
    port map (clk_i => clk_i, rst_o => rst);

  stim : entity work.stim_parallel
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk_i, rst_i => rst,
      dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout_o, nack_o => nack_o, nint_o => nint_o,
      sensors_i => sensors, actuators_o => actuators);

  uptime : process (clk_i)
  begin
    if rising_edge(clk_i) then
      if cycles = CLOCK_HZ - 1 then
        cycles  <= 0;
        seconds <= seconds + 1;
      else
        cycles <= cycles + 1;
      end if;
    end if;
  end process;

  each_channel : for n in values_t'range generate
    constant USED : value_t := used_bits(n);
  begin
    sensors(n) <= value_t(resize(seconds, value_t'length)) and USED;
  end generate;

  leds : process (all)
  begin
    led_o <= (others => '0');
    for n in values_t'reverse_range loop
      if CHANNELS(n).kind = actuator then
        led_o <= actuators(n)(led_o'range);
      end if;
    end loop;
  end process;
end architecture;
