-- The reader against the converter's model: every code, and requests withdrawn at every stage.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity adc0804_bench is
  generic (CLOCK_HZ : positive := 12_000_000);
end entity;

architecture bench of adc0804_bench is
  constant PERIOD          : time := 1 sec / CLOCK_HZ;
  constant CONVERSION_TIME : time := 3 us;

  signal clk, request          : std_ulogic := '0';
  signal done, nwr, nrd, nintr : std_ulogic;
  signal data, code            : std_ulogic_vector(7 downto 0);
  signal input                 : natural range 0 to 255;
begin
  clk <= not clk after PERIOD / 2;

  reader : entity work.adc0804_reader
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk, request_i => request, done_o => done, code_o => code,
      nwr_o => nwr, nrd_o => nrd, nintr_i => nintr, data_i => data);

  converter : entity work.adc0804_model
    generic map (CONVERSION_TIME => CONVERSION_TIME)
    port map (code_i => input, nwr_i => nwr, nrd_i => nrd, nintr_o => nintr, data_o => data);

  process
    procedure hold(level : std_ulogic; cycles : positive) is
    begin
      request <= level;
      for cycle in 1 to cycles loop
        wait until rising_edge(clk);
      end loop;
    end procedure;
  begin
    for expected in 0 to 255 loop
      -- What this abandoned conversion finds must not be given to the next request.
      input <= 255 - expected;
      hold('1', 1 + expected * (2 * CONVERSION_TIME / PERIOD) / 255);
      hold('0', 1 + expected mod 16);

      input   <= expected;
      request <= '1';
      wait until rising_edge(clk) and done = '1' for 10 * CONVERSION_TIME;
      assert done = '1' report "no result" severity failure;
      assert code = std_ulogic_vector(to_unsigned(expected, 8))
        report "read " & to_hstring(code) & " for " & to_string(expected) severity failure;
      hold('0', 1);
    end loop;
    report "passed";
    std.env.finish;
  end process;
end architecture;
