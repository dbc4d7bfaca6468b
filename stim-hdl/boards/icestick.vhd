-- The Lattice iCEstick, whose own FT2232H is the NCAP's adapter.
library ieee;
use ieee.std_logic_1164.all;

entity icestick is
  generic (CLOCK_HZ : positive := 12_000_000);
  port (
    clk_i                          : in  std_ulogic;
    dclk_i, din_i, nioe_i, ntrig_i : in  std_ulogic;
    dout_o, nack_o, nint_o         : out std_logic;
    led_o                          : out std_ulogic_vector(4 downto 0)
  );
end entity;

architecture rtl of icestick is
  signal dout : std_ulogic;
begin
  stim : entity work.demo_stim
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk_i, dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout, nack_o => nack_o, nint_o => nint_o, led_o => led_o);

  -- The FT2232H drives this pin itself until it is put in MPSSE mode.
  dout_o <= dout when nioe_i = '0' else 'Z';
end architecture;
