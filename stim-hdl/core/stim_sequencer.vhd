-- Carries out frames and triggers, a step at a time. NACK makes the NCAP wait for it.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_dot2.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity stim_sequencer is
  port (
    clk_i : in std_ulogic;
    rst_i : in std_ulogic;

    -- To stim_shifter.
    nioe_i, ntrig_i             : in  std_ulogic;
    byte_toggle_i, end_toggle_i : in  std_ulogic;
    whole_i                     : in  std_ulogic;
    byte_i                      : in  byte_t;
    send_o                      : out byte_t     := x"00";
    nack_o                      : out std_ulogic := '1';

    -- What is being worked on.
    address_o : out address_t := ADDRESS_DATA;
    place_o   : out place_t   := data;
    reading_o : out boolean   := true;
    channel_o : out channel_t := 0;
    offset_o  : out offset_t  := (others => '0');
    word_o    : out word_t    := x"0000"; -- the last two bytes written

    -- To stim_directory and stim_memory.
    region_i                       : in  region_t;
    sound_i                        : in  boolean;
    stored_i                       : in  byte_t;
    store_o, teds_byte_o, commit_o : out boolean;
    to_store_o                     : out byte_t;

    -- To stim_status.
    fresh_i                                         : in  boolean;
    value_i                                         : in  word_t;
    refresh_o, write_mask_o, write_auxiliary_mask_o : out boolean;
    clear_events_o, was_reset_o                     : out boolean;
    was_triggered_o, was_invalid_o                  : out boolean;

    -- The ports of stim_core.
    request_o       : out per_channel_t;
    done_i          : in  per_channel_t;
    data_i          : in  byte_t;
    write_o         : out std_ulogic;
    command_valid_o : out std_ulogic;
    command_taken_i : in  std_ulogic
  );
end entity;

architecture rtl of stim_sequencer is
  type state_t is (
    idle,
    -- A frame.
    function_byte, channel_byte, open_frame, capture, fetch, answer, data_byte, close_frame,
    -- A walk over the channels addressed.
    visit, reset_auxiliary_mask, reset_mask, move_wait, move, advance,
    -- The end of either.
    refresh, settle, acknowledged);

  -- One flip-flop for each state: on small LUTs that is less logic than decoding a number.
  type states_t is array (state_t) of boolean;

  type walk_t is (resetting, starting, collecting);

  subtype flags_t is std_ulogic_vector(CHANNELS'range);
  constant SENSORS   : flags_t := of_kind(sensor);
  constant ACTUATORS : flags_t := of_kind(actuator);

  signal state        : states_t  := (visit => true, others => false);
  signal walk         : walk_t    := resetting;
  signal global       : boolean   := true; -- channel 0 was addressed
  signal refused      : boolean   := false;
  signal to_trigger   : channel_t := 0;
  signal held, active : flags_t   := (others => '0');

  signal bytes_seen, ends_seen : std_ulogic := '0';
  signal nioe_was_high         : boolean    := false;
  signal ntrig_was_high        : boolean    := false; -- since the last trigger or frame

  signal byte_came, frame_ended, withdrawn        : boolean;
  signal at_end, is_sensor, is_actuator, is_held  : boolean;
  signal is_done, allowed, complete, accepted     : boolean;
  signal taking, closing_write, moved, triggering : boolean;
  signal selected, in_memory                      : boolean;
  signal done                                     : flags_t;

  function exists(channel : byte_t) return boolean is
  begin
    return unsigned(channel) srl CHANNEL_BITS = 0 and
      unsigned(channel(CHANNEL_BITS - 1 downto 0)) <= CHANNEL_COUNT;
  end function;
begin
  byte_came   <= byte_toggle_i /= bytes_seen;
  frame_ended <= end_toggle_i /= ends_seen or nioe_i = '1';
  selected    <= nioe_i = '0' and nioe_was_high;
  withdrawn   <= ntrig_was_high or selected;
  in_memory   <= place_o = data or place_o = teds;
  at_end      <= offset_o = region_i.size;
  is_sensor   <= SENSORS(channel_o) = '1';
  is_actuator <= ACTUATORS(channel_o) = '1';
  is_held     <= held(channel_o) = '1';
  done        <= active and ('0' & done_i);
  is_done     <= done(channel_o) = '1';
  triggering  <= walk /= resetting;

  -- Whether the address has this direction on this channel.
  allowed <=
    reading_o or not is_sensor when place_o = data else
    not reading_o              when place_o = command else
    reading_o                  when place_o = status or place_o = auxiliary_status else
    global                     when place_o = triggered_channel else
    is_teds(address_o)         when place_o = teds else
    true;

  -- Whether the bytes of a write make a value.
  complete <= not refused and whole_i = '1' and sound_i when place_o = teds else
    not refused and whole_i = '1' and at_end;
  accepted <=
    exists(word_o(7 downto 0)) when place_o = triggered_channel else
    word_o = COMMAND_NONE or word_o = COMMAND_RESET or
    (is_external(word_o) and command_taken_i = '1') when place_o = command else
    true;

  taking        <= state(data_byte) and byte_came and not reading_o;
  closing_write <= state(close_frame) and not reading_o and complete;
  moved         <= state(move_wait) and at_end;

  store_o <= (taking and not refused and not at_end and in_memory) or
    (state(move) and is_sensor);
  to_store_o  <= byte_i when state(data_byte) else data_i when triggering else x"00";
  teds_byte_o <= taking;
  commit_o    <= closing_write and place_o = teds;

  refresh_o              <= state(open_frame) or state(refresh);
  write_mask_o           <= state(reset_mask) or (closing_write and place_o = mask);
  write_auxiliary_mask_o <= state(reset_auxiliary_mask) or
    (closing_write and place_o = auxiliary_mask);
  clear_events_o <= state(reset_auxiliary_mask) or
    (state(close_frame) and place_o = status and not refused and at_end);
  was_reset_o     <= state(reset_mask);
  was_triggered_o <= (moved and walk = collecting) or
    (state(visit) and walk = collecting and is_done and is_actuator) or
    (state(visit) and walk = starting and is_actuator and not is_held);
  was_invalid_o <= state(close_frame) and
    (refused or (not reading_o and not (complete and accepted)));

  request_o       <= active(per_channel_t'range);
  write_o         <= level(state(move) and is_actuator);
  command_valid_o <= level(closing_write and place_o = command and
    (word_o = COMMAND_RESET or is_external(word_o)));

  channel_flags : process (clk_i)
    variable addressed : boolean;
  begin
    if rising_edge(clk_i) then
      held(0)   <= '0';
      active(0) <= '0';
      for n in per_channel_t'range loop
        addressed := channel_o = n or global;
        if (state(open_frame) and addressed and place_o = data and not reading_o and not refused) or
          (state(reset_mask) and channel_o = n) then
          held(n) <= '0';
        elsif closing_write and addressed and place_o = data then
          held(n) <= ACTUATORS(n);
        end if;

        if not triggering or state(refresh) or (was_triggered_o and channel_o = n) then
          active(n) <= '0';
        elsif state(advance) and walk = starting and channel_o = n then
          active(n) <= SENSORS(n) or held(n);
        end if;
      end loop;
    end if;
  end process;

  next_byte : process (clk_i)
  begin
    if rising_edge(clk_i) then
      if state(idle) or state(answer) then
        if state(idle) or refused or not reading_o or at_end or
          (place_o = data and is_actuator and not is_held) then
          send_o <= x"00";
        elsif in_memory then
          send_o <= stored_i;
        elsif place_o = triggered_channel then
          send_o <= byte_t(to_unsigned(to_trigger, 8));
        elsif offset_o(0) = '0' then
          send_o <= value_i(15 downto 8);
        else
          send_o <= value_i(7 downto 0);
        end if;
      end if;
    end if;
  end process;

  counters : process (clk_i)
  begin
    if rising_edge(clk_i) then
      if state(open_frame) or state(visit) then
        offset_o <= (others => '0');
      elsif state(move) or (state(data_byte) and byte_came and not at_end) then
        offset_o <= offset_o + 1;
      end if;

      -- A reset writes the masks from the same register as a frame does.
      if state(visit) then
        word_o <= POWER_UP_AUXILIARY_MASK;
      elsif state(reset_auxiliary_mask) then
        word_o <= POWER_UP_MASK;
      elsif taking then
        word_o <= word_o(7 downto 0) & byte_i;
      end if;

      if state(reset_mask) and global then
        to_trigger <= 0;
      elsif closing_write and place_o = triggered_channel and exists(word_o(7 downto 0)) then
        to_trigger <= to_integer(unsigned(word_o(7 downto 0)));
      end if;
    end if;
  end process;

  steps : process (clk_i)
    procedure go(target : state_t) is
    begin
      state(target) <= true;
    end procedure;

    procedure acknowledge_byte is
    begin
      nack_o     <= not nack_o;
      bytes_seen <= not bytes_seen;
    end procedure;

    procedure begin_walk(kind : walk_t) is
    begin
      walk      <= kind;
      address_o <= ADDRESS_DATA;
      place_o   <= data;
      go(visit);
    end procedure;

    procedure await_byte(waiting, came, ended : state_t) is
    begin
      if byte_came then
        go(came);
      elsif frame_ended then
        go(ended);
      else
        go(waiting);
      end if;
    end procedure;

    procedure step_idle is
    begin
      if state(idle) then
        bytes_seen <= byte_toggle_i;
        ends_seen  <= end_toggle_i;
        walk       <= resetting;
        channel_o  <= to_trigger;
        global     <= to_trigger = 0;
        if selected then
          nack_o <= '0';
          go(function_byte);
        elsif ntrig_i = '0' and ntrig_was_high then
          ntrig_was_high <= false;
          begin_walk(starting);
        else
          go(idle);
        end if;
      end if;
    end procedure;

    procedure step_header is
    begin
      if state(function_byte) then
        await_byte(function_byte, came => channel_byte, ended => refresh);
        if byte_came then
          reading_o <= byte_i(7) = '1';
          address_o <= byte_i(address_t'range);
          place_o   <= place_of(byte_i(address_t'range));
          acknowledge_byte;
        end if;
      end if;

      if state(channel_byte) then
        await_byte(channel_byte, came => open_frame, ended => refresh);
        if byte_came then
          refused <= not exists(byte_i);
          global  <= byte_i = x"00";
          if exists(byte_i) then
            channel_o <= to_integer(unsigned(byte_i));
          end if;
        end if;
      end if;

      if state(open_frame) then
        refused <= refused or not allowed;
        if in_memory then
          go(fetch);
        else
          go(capture);
        end if;
      end if;

      if state(capture) then
        if fresh_i then
          go(answer);
        else
          go(capture);
        end if;
      end if;
    end procedure;

    procedure step_body is
    begin
      if state(fetch) then
        go(answer);
      end if;

      if state(answer) then
        acknowledge_byte;
        go(data_byte);
      end if;

      if state(data_byte) then
        await_byte(data_byte, came => fetch, ended => close_frame);
        if taking and at_end then
          refused <= true;
        end if;
      end if;

      if state(close_frame) then
        if closing_write and place_o = command and word_o = COMMAND_RESET then
          begin_walk(resetting);
        else
          go(refresh);
        end if;
      end if;
    end procedure;

    procedure step_channel is
    begin
      if state(visit) then
        if walk = resetting then
          go(reset_auxiliary_mask);
        elsif (walk = starting and is_held) or (walk = collecting and is_done and is_sensor) then
          go(move_wait);
        else
          go(advance);
        end if;
      end if;

      if state(reset_auxiliary_mask) then
        go(reset_mask);
      end if;

      if state(reset_mask) then
        if is_sensor then
          go(move_wait);
        else
          go(advance);
        end if;
      end if;

      -- A value that has begun to move is moved whole, whatever the NCAP does meanwhile.
      if state(move_wait) then
        if at_end then
          go(advance);
        else
          go(move);
        end if;
      end if;

      if state(move) then
        go(move_wait);
      end if;
    end procedure;

    procedure step_walk is
    begin
      if state(advance) and global and channel_o /= CHANNEL_COUNT then
        channel_o <= channel_o + 1;
        go(visit);
      elsif state(advance) then
        if global then
          channel_o <= 0;
        end if;
        if walk = starting then
          walk <= collecting;
          go(visit);
        elsif walk = resetting or withdrawn or (or active) = '0' then
          go(refresh);
        else
          go(visit);
        end if;
      end if;
    end procedure;

    -- NINT is right by the time that NACK moves.
    procedure step_ending is
    begin
      if state(refresh) or (state(settle) and not fresh_i) then
        go(settle);
      end if;

      if state(acknowledged) or (state(settle) and fresh_i) then
        if triggering and not withdrawn then
          nack_o <= '0';
          go(acknowledged);
        else
          nack_o <= '1';
          go(idle);
        end if;
      end if;
    end procedure;
  begin
    if rising_edge(clk_i) then
      nioe_was_high <= nioe_was_high or nioe_i = '1';
      if ntrig_i = '1' then
        ntrig_was_high <= true;
      elsif selected then
        ntrig_was_high <= false;
      end if;

      state <= (others => false);
      step_idle;
      step_header;
      step_body;
      step_channel;
      step_walk;
      step_ending;

      if rst_i = '1' then
        state          <= (others => false);
        nack_o         <= '1';
        nioe_was_high  <= false;
        ntrig_was_high <= false;
        channel_o      <= 0;
        global         <= true;
        begin_walk(resetting);
      end if;
    end if;
  end process;
end architecture;
