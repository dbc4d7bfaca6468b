-- An NCAP on a pins: socket, and the STIM's clock. Time passes only while the NCAP sends.
package pins_socket_c is
  procedure listen;
  attribute foreign of listen : procedure is "VHPIDIRECT libpins_socket.so pins_socket_listen";

  impure function receive return integer;
  attribute foreign of receive : function is "VHPIDIRECT libpins_socket.so pins_socket_receive";

  procedure answer(levels : integer);
  attribute foreign of answer : procedure is "VHPIDIRECT libpins_socket.so pins_socket_answer";
end package;

-- VHDL wants these bodies, though the C functions run in their place.
package body pins_socket_c is
  procedure listen is
  begin
    report "libpins_socket.so is not bound" severity failure;
  end procedure;

  impure function receive return integer is
  begin
    listen;
    return 0;
  end function;

  procedure answer(levels : integer) is
  begin
    listen;
  end procedure;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.pins_socket_c.all;

entity pins_socket is
  generic (
    CLOCK_HZ        : positive := 12_000_000;
    POWER_UP_CYCLES : natural  := 256;
    EDGE_CYCLES     : positive := 1; -- for a byte that moves DCLK, on which the core shifts
    WAIT_CYCLES     : positive := 8  -- for any other
  );
  port (
    clk_o                          : out std_ulogic := '0';
    dclk_o, din_o, nioe_o, ntrig_o : out std_ulogic := '1';
    dout_i, nack_i, nint_i         : in  std_ulogic
  );
end entity;

architecture simulation of pins_socket is
  constant HALF_PERIOD : time := 0.5 sec / CLOCK_HZ;

  -- As a pull-up would show it.
  function pulled_up(pin : std_ulogic; name : string) return std_ulogic is
  begin
    assert pin = 'Z' or not is_x(pin) report name & " is " & to_string(pin) severity failure;
    if pin = 'Z' then
      return '1';
    end if;
    return to_x01(pin);
  end function;
begin
  process
    variable levels : unsigned(7 downto 0);

    procedure run(cycles : natural) is
    begin
      for cycle in 1 to cycles loop
        wait for HALF_PERIOD;
        clk_o <= '1';
        wait for HALF_PERIOD;
        clk_o <= '0';
      end loop;
    end procedure;
  begin
    run(POWER_UP_CYCLES);
    listen;
    loop
      levels  := to_unsigned(receive, levels'length);
      dclk_o  <= levels(0);
      din_o   <= levels(1);
      nioe_o  <= levels(3);
      ntrig_o <= levels(4);
      if levels(0) /= dclk_o then
        run(EDGE_CYCLES);
      else
        run(WAIT_CYCLES);
      end if;
      levels := (2 => pulled_up(dout_i, "DOUT"), 5 => pulled_up(nack_i, "NACK"),
        6 => pulled_up(nint_i, "NINT"), others => '0');
      answer(to_integer(levels));
    end loop;
  end process;
end architecture;
