-- Top levels such as a user might write.

-- For one sensor of 40 bits. Its constant is wider than GHDL 2.0 writes correctly.
library ieee;
use ieee.std_logic_1164.all;

entity wide_constant is
  port (
    clk_i, dclk_i, din_i, nioe_i, ntrig_i : in  std_ulogic;
    dout_o, nack_o, nint_o                : out std_logic;
    led_o                                 : out std_ulogic_vector(4 downto 0)
  );
end entity;

architecture rtl of wide_constant is
begin
  stim : entity work.stim_parallel
    port map (
      clk_i => clk_i, dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout_o, nack_o => nack_o, nint_o => nint_o,
      sensors_i => (others => x"123456789A"));

  led_o <= "00000";
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity blinker is
  port (clk_i : in std_ulogic; nack_o : out std_ulogic := '0');
end entity;

architecture rtl of blinker is
begin
  nack_o <= not nack_o when rising_edge(clk_i);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity with_others is
  port (dclk_i, din_i, nioe_i : in std_ulogic; nack_o : out std_ulogic);
end entity;

architecture rtl of with_others is
begin
  with std_ulogic_vector'(dclk_i, din_i) select
    nack_o <= nioe_i when "00", '0' when "01", '1' when others;
end architecture;
