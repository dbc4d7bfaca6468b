-- The iCEstick's top level on a pins: socket. It prints the LEDs as they change.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity icestick_cosim is
  -- What the design takes for a second, in cycles.
  generic (CLOCK_HZ : positive := 12_000_000);
end entity;

architecture simulation of icestick_cosim is
  signal clk, dclk, din, nioe, ntrig, dout, nack, nint : std_ulogic;

  signal led : std_ulogic_vector(4 downto 0);
begin
  ncap : entity work.pins_socket
    port map (
      clk_o => clk, dclk_o => dclk, din_o => din, nioe_o => nioe, ntrig_o => ntrig,
      dout_i => dout, nack_i => nack, nint_i => nint);

  board : entity work.icestick
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk, dclk_i => dclk, din_i => din, nioe_i => nioe, ntrig_i => ntrig,
      dout_o => dout, nack_o => nack, nint_o => nint, led_o => led);

  process
  begin
    wait until rising_edge(clk);
    assert nioe = '0' or dout = 'Z' report "DOUT is driven outside a frame" severity failure;
  end process;

  process (led)
  begin
    if now > 0 ns then
      write(output, "leds = " & to_string(led) & LF);
    end if;
  end process;
end architecture;
