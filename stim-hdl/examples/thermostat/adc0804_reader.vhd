-- Answers a sensor's request with a fresh conversion of an ADC0804 whose CS is tied low.
library ieee;
use ieee.std_logic_1164.all;

entity adc0804_reader is
  generic (CLOCK_HZ : positive);
  port (
    clk_i     : in  std_ulogic;
    request_i : in  std_ulogic;
    done_o    : out std_ulogic                    := '0';
    code_o    : out std_ulogic_vector(7 downto 0) := x"00";

    nwr_o   : out std_ulogic := '1';
    nrd_o   : out std_ulogic := '1';
    nintr_i : in  std_ulogic;
    data_i  : in  std_ulogic_vector(7 downto 0)
  );
end entity;

architecture rtl of adc0804_reader is
  -- 500 ns covers the access time and the 450 ns in which WR releases INTR. Two more cycles let
  -- that release through the synchroniser.
  constant STROBE_CYCLES : positive := CLOCK_HZ / 2_000_000 + 3;

  type state_t is (idle, starting, converting, reading, finished);
  signal state            : state_t                          := idle;
  signal remaining        : natural range 0 to STROBE_CYCLES := 0;
  signal unsettled, nintr : std_ulogic                       := '1';
begin
  process (clk_i)
  begin
    if rising_edge(clk_i) then
      unsettled <= nintr_i;
      nintr     <= unsettled;

      -- A strobe runs its length even if the request is withdrawn.
      if remaining /= 0 then
        remaining <= remaining - 1;
      elsif request_i = '0' then
        nwr_o <= '1';
        nrd_o <= '1';
      elsif state = idle then
        nwr_o     <= '0';
        nrd_o     <= '1';
        remaining <= STROBE_CYCLES;
        state     <= starting;
      elsif state = starting then
        nwr_o <= '1';
        state <= converting;
      elsif state = converting and nintr = '0' then
        nrd_o     <= '0';
        remaining <= STROBE_CYCLES;
        state     <= reading;
      elsif state = reading then
        nrd_o  <= '1';
        code_o <= data_i;
        done_o <= '1';
        state  <= finished;
      end if;

      if request_i = '0' then
        done_o <= '0';
        state  <= idle;
      end if;
    end if;
  end process;
end architecture;
