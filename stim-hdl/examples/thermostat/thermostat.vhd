-- A top level for thermostat.xml on the iCEstick: a slow sensor, and an actuator that is one pin.
library ieee;
use ieee.std_logic_1164.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity thermostat is
  generic (CLOCK_HZ : positive := 12_000_000);
  port (
    clk_i                          : in  std_ulogic;
    dclk_i, din_i, nioe_i, ntrig_i : in  std_ulogic;
    dout_o, nack_o, nint_o         : out std_logic;

    adc_nwr_o, adc_nrd_o : out std_ulogic;
    adc_nintr_i          : in  std_ulogic;
    adc_data_i           : in  std_ulogic_vector(7 downto 0);
    fan_o                : out std_ulogic
  );
end entity;

architecture rtl of thermostat is
  signal rst, dout          : std_ulogic;
  signal request, done      : per_channel_t;
  signal sensors, actuators : values_t;
begin
  reset : entity work.power_on_reset
    port map (clk_i => clk_i, rst_o => rst);

  stim : entity work.stim_parallel
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk_i, rst_i => rst,
      dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout, nack_o => nack_o, nint_o => nint_o,
      request_o => request, done_i => done, sensors_i => sensors, actuators_o => actuators);

  -- The FT2232H drives this pin itself until it is put in MPSSE mode.
  dout_o <= dout when nioe_i = '0' else 'Z';

  temperature : entity work.adc0804_reader
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk_i, request_i => request(CH_TEMPERATURE), done_o => done(CH_TEMPERATURE),
      code_o => sensors(CH_TEMPERATURE),
      nwr_o => adc_nwr_o, nrd_o => adc_nrd_o, nintr_i => adc_nintr_i, data_i => adc_data_i);

  fan_o           <= actuators(CH_FAN)(0);
  done(CH_FAN)    <= '1';
  sensors(CH_FAN) <= (others => '0');
end architecture;
