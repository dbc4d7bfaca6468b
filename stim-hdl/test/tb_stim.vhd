-- Plays the NCAP and the transducers around stim_parallel, for whatever stim_config describes.
-- It stops at the first failed check, and otherwise reports "passed".
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.math_real.all;
use work.stim_types.all;
use work.stim_dot2.all;
use work.stim_config.all;
use work.stim_sizes.all;
use work.tii_master.all;

entity tb_stim is
  generic (
    CLOCK_KHZ : positive := 12_000;
    DCLK_KHZ  : positive := 3_000;
    SEED      : positive := 1
  );
end entity;

architecture bench of tb_stim is
  constant PERIOD : time := 1 ms / CLOCK_KHZ;

  signal clk, rst : std_ulogic := '0';
  signal ncap     : ncap_lines_t := ('1', '0', '1', '1');
  signal stim     : stim_lines_t;

  signal request, done         : per_channel_t;
  signal stalled               : per_channel_t := (others => '0');
  signal sensors, actuators    : values_t      := (others => (others => '0'));
  signal scanned, channel      : channel_t;
  signal faulty                : integer       := -1; -- the channel with a hardware error
  signal alarmed               : integer       := -1; -- the channel with auxiliary bit 9
  signal condition             : condition_t;
  signal auxiliary, code, told : word_t;
  signal code_valid, taken     : std_ulogic;
  signal told_channel          : channel_t;
begin
  clk <= not clk after PERIOD / 2;

  dut : entity work.stim_parallel
    generic map (CLOCK_HZ => 1000 * CLOCK_KHZ)
    port map (
      clk_i => clk, rst_i => rst,
      dclk_i => ncap.dclk, din_i => ncap.din, nioe_i => ncap.nioe, ntrig_i => ncap.ntrig,
      dout_o => stim.dout, nack_o => stim.nack, nint_o => stim.nint,
      request_o => request, done_i => done, sensors_i => sensors, actuators_o => actuators,
      channel_o => channel, status_channel_o => scanned, condition_i => condition,
      auxiliary_i => auxiliary, command_o => code, command_valid_o => code_valid,
      command_taken_i => taken);

  done      <= not stalled;
  condition <= OPERATIONAL(15 downto 8) & level(scanned = faulty);
  auxiliary <= x"0200" when scanned = alarmed else x"0000";
  taken     <= level(code = COMMAND_SELF_TEST or code = x"1234");

  told         <= code when rising_edge(clk) and code_valid = '1';
  told_channel <= channel when rising_edge(clk) and code_valid = '1';

  script : process
    constant TIMING : timing_t := (
      half_bit => 0.5 ms / DCLK_KHZ,
      byte     => BYTE_CYCLES * PERIOD,
      header   => REGISTER_CYCLES * PERIOD,
      ending   => HANDSHAKE_CYCLES * PERIOD,
      busy     => RESET_CYCLES * PERIOD);
    constant LAST : positive := CHANNEL_COUNT;

    variable seed_1, seed_2 : positive := SEED;
    variable applied        : values_t := (others => (others => '0'));

    impure function random(limit : positive) return natural is
      variable fraction : real;
    begin
      uniform(seed_1, seed_2, fraction);
      return integer(floor(fraction * real(limit)));
    end function;

    impure function random_bytes(size : natural) return bytes_t is
      variable result : bytes_t(0 to size - 1);
    begin
      for i in result'range loop
        result(i) := byte(random(256));
      end loop;
      return result;
    end function;

    function value_of(bytes : bytes_t) return value_t is
      variable result : unsigned(value_t'range) := (others => '0');
    begin
      for i in bytes'range loop
        result             := result sll 8;
        result(7 downto 0) := unsigned(bytes(i));
      end loop;
      return value_t(result);
    end function;

    procedure put(address, number : natural; bytes : bytes_t; odd_bits : natural := 0) is
    begin
      write_frame(ncap, stim, TIMING, address, number, bytes, odd_bits);
    end procedure;

    procedure expect(address, number : natural; bytes : bytes_t; what : string) is
    begin
      expect_frame(ncap, stim, TIMING, address, number, bytes, what);
    end procedure;

    procedure expect_invalid(invalid : boolean; what : string) is
      variable got : bytes_t(0 to 1);
    begin
      read_frame(ncap, stim, TIMING, 130, 0, got);
      assert got(1)(STATUS_INVALID_COMMAND) = level(invalid)
        report what & ": the invalid-command bit is wrong" severity failure;
    end procedure;

    procedure expect_nint(value : std_ulogic; what : string) is
    begin
      wait for (4 * CHANNEL_COUNT + 4) * PERIOD + TIMING.ending;
      assert stim.nint = value report what & ": NINT is wrong" severity failure;
    end procedure;

    procedure release_trigger is
    begin
      ncap.ntrig <= '1';
      wait for TIMING.busy;
      assert stim.nack = '1' and (or request) = '0' report "the trigger lingers" severity failure;
    end procedure;

    procedure trigger(number : natural) is
    begin
      put(3, 0, (0 => byte(number)));
      wait for TIMING.ending;
      ncap.ntrig <= '0';
      await(stim, '0', TRIGGER_CYCLES * PERIOD, "a trigger");
      release_trigger;
      assert actuators = applied report "an actuator has the wrong value" severity failure;
    end procedure;

    procedure clear_events is
      variable got : bytes_t(0 to 1);
    begin
      for n in CHANNELS'range loop
        read_frame(ncap, stim, TIMING, 130, n, got);
      end loop;
    end procedure;

    procedure check_as_reset is
    begin
      expect_nint('0', "after a reset");
      expect(131, 0, zeros(2), "the triggered channel");
      expect(128, 0, zeros(CHANNELS(0).size + 1), "data before a trigger");
      for n in CHANNELS'range loop
        expect(128, n, zeros(1), "a channel's data before a trigger");
        expect(133, n, pair(x"FFFF") & x"00", "the mask");
        expect(134, n, pair(x"0000"), "the auxiliary mask");
        expect(130, n, (0 => x"01"), "half a status, which clears nothing");
        expect(130, n, pair(x"0105"), "the status");
      end loop;
      expect(130, 0, pair(x"0101"), "the status, read again");
    end procedure;

    procedure check_teds is
      variable info : teds_info_t;
    begin
      for i in TEDS_TABLE'range loop
        info := TEDS_TABLE(i);
        expect(128 + info.address, info.channel,
          MEMORY_IMAGE(info.first to info.first + info.size - 1) & zeros(2), "a TEDS");
      end loop;
      expect(191, LAST, zeros(4), "an absent TEDS");
      expect_invalid(false, "reading TEDS");
    end procedure;

    procedure check_sensor(n : positive) is
      constant SAMPLE : bytes_t := random_bytes(CHANNELS(n).size);
      constant LATER  : bytes_t := random_bytes(CHANNELS(n).size);
    begin
      sensors(n) <= value_of(SAMPLE);
      trigger(n);
      sensors(n) <= value_of(LATER);
      expect(128, n, SAMPLE & x"00", "a sample");
      expect(130, n, pair(x"0103"), "the status after a trigger");
      put(0, n, LATER);
      expect_invalid(true, "writing a sensor");

      stalled(n) <= '1';
      ncap.ntrig <= '0';
      wait for 3 * TIMING.busy;
      assert stim.nack = '1' and request(n) = '1' report "no wait for done" severity failure;
      release_trigger;
      stalled(n) <= '0';
      expect(128, n, SAMPLE, "the sample after a withdrawn trigger");
      expect(130, n, pair(x"0101"), "the status after a withdrawn trigger");

      stalled(n) <= '1';
      ncap.ntrig <= '0';
      wait for 2 * TIMING.busy + random(20) * PERIOD;
      stalled(n) <= '0';
      await(stim, '0', 2 * TIMING.busy, "a slow sensor");
      release_trigger;
      expect(128, n, LATER, "a slow sample");
    end procedure;

    procedure check_actuator(n : positive) is
      constant SIZE  : positive := CHANNELS(n).size;
      constant GOOD  : bytes_t  := random_bytes(SIZE);
      constant OTHER : bytes_t  := not GOOD(0) & random_bytes(SIZE - 1);
    begin
      for fault in 1 to 5 loop
        put(0, n, GOOD);
        expect(128, n, GOOD & x"00", "the value held");
        assert actuators = applied report "applied without a trigger" severity failure;
        applied(n) := value_of(GOOD);
        trigger(n);
        expect_invalid(false, "writing an actuator");
        case fault is
          when 1 => put(0, n, random_bytes(SIZE - 1));
          when 2 => put(0, n, OTHER & x"55");
          when 3 => put(0, n, OTHER, odd_bits => 1 + random(7));
          when 4 => put(0, n, random_bytes(SIZE - 1), odd_bits => 7);
          when 5 => write_without_waiting(ncap, stim, TIMING, PERIOD, n, OTHER);
        end case;
        trigger(n);
        expect(128, n, zeros(SIZE), "the value held after a bad write");
        expect_invalid(true, "bad write " & integer'image(fault));
      end loop;
    end procedure;

    procedure check_global_data is
      constant SAMPLES : bytes_t := random_bytes(CHANNELS(0).size);
      constant VALUES  : bytes_t := random_bytes(ACTUATOR_DATA.size);
      variable read, written : natural := 0;
    begin
      for n in 1 to LAST loop
        if CHANNELS(n).kind = sensor then
          sensors(n) <= value_of(SAMPLES(read to read + CHANNELS(n).size - 1));
          read       := read + CHANNELS(n).size;
        else
          applied(n) := value_of(VALUES(written to written + CHANNELS(n).size - 1));
          written    := written + CHANNELS(n).size;
        end if;
      end loop;
      clear_events;
      put(0, 0, VALUES);
      trigger(0);
      expect(128, 0, SAMPLES & x"00", "global data");
      for n in CHANNELS'range loop
        expect(130, n, pair(x"0103"), "the status after a global trigger");
      end loop;
    end procedure;

    procedure check_interrupts is
      constant PATTERN : bytes_t := random_bytes(2);
    begin
      for address in 5 to 6 loop
        put(address, LAST, PATTERN);
        put(address, LAST, random_bytes(3));
        expect(128 + address, LAST, PATTERN, "a mask");
        for n in CHANNELS'range loop
          put(address, n, zeros(2));
        end loop;
      end loop;
      clear_events;
      faulty  <= LAST;
      alarmed <= LAST;
      expect_nint('1', "all masked");
      expect(130, 0, pair(x"0180"), "a channel's error, on channel 0");
      expect(132, 0, pair(x"0200"), "a channel's auxiliary bit, on channel 0");
      for owner in 0 to 1 loop
        put(5, owner * LAST, pair(x"0080"));
        expect_nint('0', "an error");
        expect(130, 0, pair(x"0181"), "channel 0 with an error");
        expect(130, LAST, (x"01", byte(16#80# + owner)), "the channel with an error");
        put(5, owner * LAST, zeros(2));
        put(6, owner * LAST, pair(x"0200"));
        expect(130, 0, pair(x"0191"), "channel 0 with an auxiliary bit");
        expect(130, LAST, (x"01", byte(16#80# + 16#11# * owner)), "the channel with that bit");
        alarmed <= -1;
        expect_nint('1', "the auxiliary bit gone");
        alarmed <= LAST;
        expect_nint('0', "the auxiliary bit back");
        put(6, owner * LAST, zeros(2));
      end loop;
      faulty  <= -1;
      alarmed <= -1;
    end procedure;

    procedure check_commands is
      constant UNREADABLE : integer_vector := (129, 135, 144, 162, 194, 225);
      constant UNWRITABLE : integer_vector := (2, 4, 7, 32, 33);
    begin
      for number in 0 to 11 loop
        if number /= 1 then
          put(1, LAST, (x"00", byte(number)));
          expect_invalid(number > 2, "command " & integer'image(number));
        end if;
      end loop;
      put(1, LAST, pair(x"1234"));
      expect_invalid(false, "an industry command");
      assert told = x"1234" and told_channel = LAST report "a command is lost" severity failure;
      for i in UNREADABLE'range loop
        expect(UNREADABLE(i), 0, zeros(2), "an invalid read");
        expect_invalid(true, "reading " & integer'image(UNREADABLE(i)));
      end loop;
      for i in UNWRITABLE'range loop
        put(UNWRITABLE(i), 0, zeros(2));
        expect_invalid(true, "writing " & integer'image(UNWRITABLE(i)));
      end loop;
      if LAST < 255 then
        expect(160, LAST + 1, zeros(6), "a channel above the last");
        expect_invalid(true, "a channel above the last");
        put(3, 0, (0 => byte(LAST + 1)));
        expect_invalid(true, "triggering a channel above the last");
      end if;
    end procedure;

    procedure check_writing(info : teds_info_t) is
      constant SMALL : bytes_t := sealed(random_bytes(random(4)), 0);
      constant FULL  : bytes_t := sealed(random_bytes(info.capacity - 6), 0);
      variable bent  : bytes_t(SMALL'range) := SMALL;
    begin
      put(info.address, info.channel, FULL);
      expect(128 + info.address, info.channel, FULL & x"00", "a TEDS that fills its room");
      put(info.address, info.channel, SMALL);
      expect_invalid(false, "writing a TEDS");
      bent(bent'right) := not bent(bent'right);
      for fault in 1 to 7 loop
        case fault is
          when 1 => put(info.address, info.channel, bent);
          when 2 => put(info.address, info.channel, sealed(random_bytes(3), 1));
          when 3 => put(info.address, info.channel, sealed(random_bytes(3), -1));
          when 4 => put(info.address, info.channel, sealed(random_bytes(3), 65536));
          when 5 => put(info.address, info.channel, sealed(random_bytes(3), 0), odd_bits => 2);
          when 6 => put(info.address, info.channel, sealed(random_bytes(info.capacity - 5), 0));
          when 7 => put(info.address, info.channel, zeros(0));
        end case;
        expect_invalid(true, "bad TEDS " & integer'image(fault));
        expect(128 + info.address, info.channel, SMALL & x"00", "the TEDS after a bad write");
      end loop;
    end procedure;

    -- Any levels at any moment. Only a reset and a status read follow, so anything may happen.
    procedure shake is
    begin
      for step in 1 to 2000 loop
        ncap.din   <= level(random(8) = 0);
        ncap.dclk  <= not ncap.dclk;
        ncap.nioe  <= level(random(40) = 0);
        ncap.ntrig <= level(random(4) /= 0);
        wait for (1 + random(300)) * PERIOD / 100;
      end loop;
      ncap <= ('1', '0', '1', '1');
      wait for 2 * TIMING.busy;
    end procedure;

    procedure check_abandoned_frames is
    begin
      clear_events;
      for bits in 0 to 15 loop
        abandon_frame(ncap, stim, TIMING, bits);
        clock_bits(ncap, TIMING, x"FF", 1 + random(8));
        expect(130, 0, pair(x"0101"), "the status after an abandoned frame and stray clocks");
      end loop;
    end procedure;
  begin
    wait for TIMING.busy;
    check_as_reset;
    check_teds;
    check_abandoned_frames;
    for n in 1 to LAST loop
      next when n > 6 and n < LAST;
      if CHANNELS(n).kind = sensor then
        check_sensor(n);
      else
        check_actuator(n);
      end if;
    end loop;
    check_global_data;
    check_commands;
    for i in TEDS_TABLE'range loop
      if TEDS_TABLE(i).capacity > 0 then
        check_writing(TEDS_TABLE(i));
      end if;
    end loop;
    check_interrupts;

    put(1, LAST, pair(COMMAND_RESET));
    expect(133, LAST, pair(x"FFFF"), "the mask of a channel that was reset");
    expect(133, 0, zeros(2), "the mask of one that was not");
    rst <= '1', '0' after 2 * PERIOD;
    wait for TIMING.busy;
    check_as_reset;
    assert actuators = applied report "a reset moved an actuator" severity failure;

    shake;
    put(1, 0, pair(COMMAND_RESET));
    check_as_reset;
    report "passed";
    std.env.finish;
  end process;
end architecture;
