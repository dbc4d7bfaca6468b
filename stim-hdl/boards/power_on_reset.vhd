-- A reset for FPGAs whose registers start from their initial values. It outlasts the few
-- microseconds after configuration in which an iCE40's block RAM cannot be read.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity power_on_reset is
  port (
    clk_i : in  std_ulogic;
    rst_o : out std_ulogic  -- high for the first 128 cycles
  );
end entity;

architecture rtl of power_on_reset is
  signal age : unsigned(7 downto 0) := (others => '0');
begin
  rst_o <= not age(age'high);

  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if rst_o then
        age <= age + 1;
      end if;
    end if;
  end process;
end architecture;
