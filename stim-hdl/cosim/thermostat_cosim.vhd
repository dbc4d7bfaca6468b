-- The thermostat example on a pins: socket, with a model of its converter. The room is at 40 degC
-- while the fan is off, and at 20 degC while it runs.
library ieee;
use ieee.std_logic_1164.all;

entity thermostat_cosim is
end entity;

architecture simulation of thermostat_cosim is
  signal clk, dclk, din, nioe, ntrig, dout, nack, nint : std_ulogic;

  signal nwr, nrd, nintr, fan : std_ulogic;
  signal data                 : std_ulogic_vector(7 downto 0);
  signal code                 : natural range 0 to 255;
begin
  ncap : entity work.pins_socket
    port map (
      clk_o => clk, dclk_o => dclk, din_o => din, nioe_o => nioe, ntrig_o => ntrig,
      dout_i => dout, nack_i => nack, nint_i => nint);

  board : entity work.thermostat
    port map (
      clk_i => clk, dclk_i => dclk, din_i => din, nioe_i => nioe, ntrig_i => ntrig,
      dout_o => dout, nack_o => nack, nint_o => nint,
      adc_nwr_o => nwr, adc_nrd_o => nrd, adc_nintr_i => nintr, adc_data_i => data, fan_o => fan);

  converter : entity work.adc0804_model
    port map (code_i => code, nwr_i => nwr, nrd_i => nrd, nintr_o => nintr, data_o => data);

  code <= 51 when fan = '1' else 102;
end architecture;
