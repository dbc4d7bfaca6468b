-- An ADC0804 with CS tied low, for simulation. It is as slow as such a part may be, and stops the
-- simulation if it is driven too fast.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity adc0804_model is
  generic (CONVERSION_TIME : time := 114 us);
  port (
    code_i  : in  natural range 0 to 255;  -- stands for the input voltage
    nwr_i   : in  std_ulogic;
    nrd_i   : in  std_ulogic;
    nintr_o : out std_ulogic := '1';
    data_o  : out std_ulogic_vector(7 downto 0) := (others => 'Z')
  );
end entity;

architecture model of adc0804_model is
  constant LEAST_WR_PULSE : time := 100 ns;
  constant ACCESS_TIME    : time := 200 ns;
  constant INTR_RELEASE   : time := 450 ns;

  signal result : std_ulogic_vector(7 downto 0) := (others => 'X');
begin
  convert : process (nwr_i, nrd_i)
    variable wr_fell : time := 0 ns;
  begin
    if falling_edge(nwr_i) then
      wr_fell := now;
      result  <= (others => 'X');
      nintr_o <= '1' after INTR_RELEASE;
    elsif nwr_i'event and nwr_i = '1' and nwr_i'last_value = '0' then
      assert now - wr_fell >= LEAST_WR_PULSE report "WR was too short" severity failure;
      result  <= std_ulogic_vector(to_unsigned(code_i, 8)) after CONVERSION_TIME;
      nintr_o <= transport '0' after CONVERSION_TIME;
    elsif falling_edge(nrd_i) then
      assert not is_x(result) report "RD came before the conversion ended" severity failure;
      nintr_o <= '1' after INTR_RELEASE;
    end if;
  end process;

  data_o <= (others => 'X'), result after ACCESS_TIME when nrd_i = '0' else (others => 'Z');
end architecture;
