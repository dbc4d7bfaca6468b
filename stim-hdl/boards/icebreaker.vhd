-- The iCEBreaker, with the TII on Pmod 1A.
library ieee;
use ieee.std_logic_1164.all;

entity icebreaker is
  port (
    clk_i                           : in  std_ulogic;
    dclk_i, din_i, nioe_i, ntrig_i  : in  std_ulogic;
    dout_o, nack_o, nint_o, nsdet_o : out std_logic;
    led_o                           : out std_ulogic_vector(4 downto 0)
  );
end entity;

architecture rtl of icebreaker is
begin
  -- The same clock, LEDs and care for an FTDI adapter's DOUT; only the pin file differs.
  stim : entity work.icestick
    port map (
      clk_i => clk_i, dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout_o, nack_o => nack_o, nint_o => nint_o, led_o => led_o);

  nsdet_o <= '0';
end architecture;
