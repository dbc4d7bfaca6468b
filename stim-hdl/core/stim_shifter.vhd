-- The bits of a frame, and every crossing from the NCAP's lines to clk_i.
--
-- Only single bits are synchronised. The bytes cross while they stand still: the NCAP gives no
-- clock between a byte's last edge and its NACK, and a frame in which it does is not `whole_o`.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;

entity stim_shifter is
  port (
    clk_i   : in  std_ulogic;
    dclk_i  : in  std_ulogic;
    din_i   : in  std_ulogic;
    nioe_i  : in  std_ulogic;
    ntrig_i : in  std_ulogic;
    dout_o  : out std_ulogic := '0';

    nack_i  : in  std_ulogic;
    send_i  : in  byte_t;
    byte_o  : out byte_t := x"00";

    -- Synchronous to clk_i.
    nioe_o        : out std_ulogic;
    ntrig_o       : out std_ulogic;
    whole_o       : out std_ulogic; -- the last frame had no odd bits and no overrun
    byte_toggle_o : out std_ulogic;
    end_toggle_o  : out std_ulogic
  );
end entity;

architecture rtl of stim_shifter is
  signal bits        : unsigned(3 downto 0) := x"0"; -- the top one is the level that NACK owes
  signal overrun     : std_ulogic           := '0';
  signal whole       : std_ulogic           := '0';
  signal byte_toggle : std_ulogic           := '0';
  signal end_toggle  : std_ulogic           := '0';

  signal unsettled, settled : std_ulogic_vector(4 downto 0) := "00000";
begin
  count : process (dclk_i, nioe_i)
  begin
    if nioe_i = '1' then
      bits    <= x"0";
      overrun <= '0';
    elsif rising_edge(dclk_i) then
      bits    <= bits + 1;
      overrun <= overrun or (nack_i xor bits(3));
    end if;
  end process;

  -- These outlast the frame, for the sequencer to look at in its own time.
  receive : process (dclk_i)
  begin
    if rising_edge(dclk_i) then
      if nioe_i = '0' then
        byte_o <= byte_o(6 downto 0) & din_i;
        whole  <= '0';
        if bits(2 downto 0) = 7 then
          byte_toggle <= not byte_toggle;
          whole       <= not overrun;
        end if;
      end if;
    end if;
  end process;

  send : process (dclk_i, nioe_i)
  begin
    if nioe_i = '1' then
      dout_o <= '0';
    elsif falling_edge(dclk_i) then
      dout_o <= send_i(to_integer(not bits(2 downto 0)));
    end if;
  end process;

  -- NIOE may be high for less than a period of clk_i between two frames.
  end_toggle <= not end_toggle when rising_edge(nioe_i);

  synchronise : process (clk_i)
  begin
    if rising_edge(clk_i) then
      unsettled <= whole & nioe_i & ntrig_i & byte_toggle & end_toggle;
      settled   <= unsettled;
    end if;
  end process;

  whole_o       <= settled(4);
  nioe_o        <= settled(3);
  ntrig_o       <= settled(2);
  byte_toggle_o <= settled(1);
  end_toggle_o  <= settled(0);
end architecture;
