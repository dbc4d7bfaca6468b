-- An NCAP for benches. It is as quick as the protocol allows, and fails when NACK is late.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;

package tii_master is
  type ncap_lines_t is record
    dclk, din, nioe, ntrig : std_ulogic;
  end record;

  type stim_lines_t is record
    dout, nack, nint : std_ulogic;
  end record;

  -- All but the first are the longest that NACK may take.
  type timing_t is record
    half_bit, byte, header, ending, busy : time;
  end record;

  function byte(number : natural) return byte_t;
  function pair(word : word_t) return bytes_t;
  function zeros(size : natural) return bytes_t;

  -- A TEDS with a right checksum, and a length that is off by `slip`.
  function sealed(content : bytes_t; slip : integer) return bytes_t;

  procedure await(signal stim : in stim_lines_t; nack : std_ulogic; limit : time; what : string);
  procedure clock_bits(signal ncap : out ncap_lines_t; timing : timing_t; bits : byte_t;
    count : natural);
  procedure write_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; address, channel : natural; bytes : bytes_t; odd_bits : natural);
  procedure read_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; address, channel : natural; bytes : out bytes_t);
  procedure expect_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; address, channel : natural; bytes : bytes_t; what : string);

  -- Ends after fewer than 16 bits.
  procedure abandon_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; bits : natural);

  -- A data write of the right length, whose first data bit comes before the channel byte's NACK.
  procedure write_without_waiting(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; period : time; channel : natural; bytes : bytes_t);
end package;

package body tii_master is
  function byte(number : natural) return byte_t is
  begin
    return byte_t(to_unsigned(number mod 256, 8));
  end function;

  function pair(word : word_t) return bytes_t is
  begin
    return (word(15 downto 8), word(7 downto 0));
  end function;

  function zeros(size : natural) return bytes_t is
    constant RESULT : bytes_t(0 to size - 1) := (others => x"00");
  begin
    return RESULT;
  end function;

  function sealed(content : bytes_t; slip : integer) return bytes_t is
    constant SIZE  : natural := content'length + 2 + slip;
    constant FRONT : bytes_t := bytes_t'(x"00", byte(SIZE / 65536), byte(SIZE / 256), byte(SIZE)) &
      content;
    variable sum : unsigned(15 downto 0) := x"0000";
  begin
    for i in FRONT'range loop
      sum := sum + unsigned(FRONT(i));
    end loop;
    return FRONT & pair(word_t(not sum));
  end function;

  procedure await(signal stim : in stim_lines_t; nack : std_ulogic; limit : time; what : string) is
  begin
    if stim.nack /= nack then
      wait until stim.nack = nack for limit;
    end if;
    assert stim.nack = nack report "NACK is late after " & what severity failure;
  end procedure;

  -- Returns at the last rising edge.
  procedure clock_bits(signal ncap : out ncap_lines_t; timing : timing_t; bits : byte_t;
    count : natural) is
  begin
    for i in 7 downto 8 - count loop
      wait for timing.half_bit;
      ncap.dclk <= '0';
      ncap.din  <= bits(i);
      wait for timing.half_bit;
      ncap.dclk <= '1';
    end loop;
    wait for 1 ps;
  end procedure;

  -- The first edge comes at once, so DOUT must be ready with NACK.
  procedure exchange(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; limit : time; sent : byte_t; got : out byte_t) is
    constant NACK : std_ulogic := stim.nack;
    variable rose : time;
  begin
    for i in 7 downto 0 loop
      ncap.dclk <= '0';
      ncap.din  <= sent(i);
      wait for timing.half_bit;
      assert stim.nack = NACK report "NACK moved inside a byte" severity failure;
      ncap.dclk <= '1';
      got(i)    := stim.dout;
      rose      := now;
      if i = 0 then
        await(stim, not NACK, limit, "a byte");
      end if;
      wait for maximum(0 ns, rose + timing.half_bit - now);
    end loop;
  end procedure;

  procedure send(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; limit : time; sent : byte_t) is
    variable got : byte_t;
  begin
    exchange(ncap, stim, timing, limit, sent, got);
    assert got = x"00" report "DOUT is not low" severity failure;
  end procedure;

  procedure open_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t) is
  begin
    ncap.nioe <= '0';
    await(stim, '0', timing.busy, "NIOE fell");
  end procedure;

  -- If NACK is high already, the next frame follows within a nanosecond.
  procedure close_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    limit : time) is
  begin
    ncap.nioe <= '1';
    await(stim, '1', limit, "NIOE rose");
    wait for 1 ns;
  end procedure;

  procedure write_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; address, channel : natural; bytes : bytes_t; odd_bits : natural) is
  begin
    open_frame(ncap, stim, timing);
    send(ncap, stim, timing, timing.byte, byte(address));
    send(ncap, stim, timing, timing.header, byte(channel));
    for i in bytes'range loop
      send(ncap, stim, timing, timing.byte, bytes(i));
    end loop;
    clock_bits(ncap, timing, x"A5", odd_bits);
    if address = 1 then
      close_frame(ncap, stim, timing.busy);
    else
      close_frame(ncap, stim, timing.ending);
    end if;
  end procedure;

  procedure read_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; address, channel : natural; bytes : out bytes_t) is
  begin
    open_frame(ncap, stim, timing);
    send(ncap, stim, timing, timing.byte, byte(address));
    if address = 128 or address >= 160 then
      send(ncap, stim, timing, timing.byte, byte(channel));
    else
      send(ncap, stim, timing, timing.header, byte(channel));
    end if;
    for i in bytes'range loop
      exchange(ncap, stim, timing, timing.byte, x"5A", bytes(i));
    end loop;
    close_frame(ncap, stim, timing.ending);
  end procedure;

  procedure expect_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; address, channel : natural; bytes : bytes_t; what : string) is
    variable got : bytes_t(bytes'range);
  begin
    read_frame(ncap, stim, timing, address, channel, got);
    for i in bytes'range loop
      assert got(i) = bytes(i)
        report what & ", channel " & integer'image(channel) & ", byte " &
        integer'image(i - bytes'left) & ": " & to_hstring(got(i)) & ", not " & to_hstring(bytes(i))
        severity failure;
    end loop;
  end procedure;

  procedure abandon_frame(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; bits : natural) is
  begin
    open_frame(ncap, stim, timing);
    if bits >= 8 then
      send(ncap, stim, timing, timing.byte, x"01");
    end if;
    clock_bits(ncap, timing, x"00", bits mod 8);
    close_frame(ncap, stim, timing.ending);
  end procedure;

  procedure write_without_waiting(signal ncap : out ncap_lines_t; signal stim : in stim_lines_t;
    timing : timing_t; period : time; channel : natural; bytes : bytes_t) is
    variable hasty : timing_t := timing;
  begin
    hasty.half_bit := 2 * period;
    open_frame(ncap, stim, timing);
    send(ncap, stim, timing, timing.byte, x"00");
    clock_bits(ncap, hasty, byte(channel), 8);
    for i in bytes'range loop
      clock_bits(ncap, hasty, bytes(i), 8);
    end loop;
    wait for timing.header;
    close_frame(ncap, stim, timing.ending);
  end procedure;
end package body;
