-- An IEEE 1451.2 STIM, as the package stim_config describes it. See ../README.md.
-- Every port but those of the TII is synchronous to clk_i.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_dot2.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity stim_core is
  generic (
    -- If given, elaboration warns of each time that the TEDS promise and this clock cannot keep.
    CLOCK_HZ : natural := 0
  );
  port (
    clk_i : in std_ulogic;
    rst_i : in std_ulogic := '0'; -- synchronous; not needed where flip-flops have initial values

    -- The TII. Tie NSDET low.
    dclk_i  : in  std_ulogic;
    din_i   : in  std_ulogic;
    nioe_i  : in  std_ulogic;
    ntrig_i : in  std_ulogic;
    dout_o  : out std_ulogic;
    nack_o  : out std_ulogic;
    nint_o  : out std_ulogic;

    -- A trigger raises a channel's request: a sensor is to sample, and an actuator to apply the
    -- bytes just written to it. The request falls some time after done, or if the NCAP gives up.
    -- Hold done, and a sensor's data, until then.
    request_o : out per_channel_t;
    done_i    : in  per_channel_t := (others => '1');

    -- Byte index_o of channel_o, the first on the wire being 0. data_i may come a cycle late.
    channel_o : out channel_t;
    index_o   : out index_t;
    data_i    : in  byte_t := x"00";
    data_o    : out byte_t;
    write_o   : out std_ulogic; -- data_o is for an actuator

    -- Show the state of status_channel_o, without a register in between.
    status_channel_o : out channel_t;
    condition_i      : in  condition_t := OPERATIONAL;
    auxiliary_i      : in  word_t      := x"0000";

    -- A command for channel_o, for one cycle. Unless it is a reset, take it then or it is invalid.
    command_o       : out word_t;
    command_valid_o : out std_ulogic;
    command_taken_i : in  std_ulogic := '0'
  );
end entity;

architecture rtl of stim_core is
  signal nioe, ntrig, byte_toggle, end_toggle, whole : std_ulogic;
  signal received, to_send, to_store                 : byte_t;

  signal address : address_t;
  signal place   : place_t;
  signal offset  : offset_t;
  signal region  : region_t;
  signal pointer : pointer_t := (others => '0');
  signal value   : word_t;

  signal reading, store, teds_byte, sound, commit            : boolean;
  signal refresh, fresh, write_mask, write_auxiliary_mask    : boolean;
  signal clear_events, was_reset, was_triggered, was_invalid : boolean;

  -- A time of 0 is one that the description leaves unset.
  function keeps(cycles : positive; promised_ns : natural) return boolean is
  begin
    return CLOCK_HZ = 0 or promised_ns = 0 or
      real(cycles) * 1.0e9 <= real(promised_ns) * real(CLOCK_HZ);
  end function;

  function check_times return boolean is
    constant TOO_SHORT : string := " time of the TEDS is too short for this clock; cycles needed: ";
  begin
    assert keeps(BYTE_CYCLES, TEDS_HOLD_OFF_NS)
      report "the teds-hold-off" & TOO_SHORT & integer'image(BYTE_CYCLES) severity warning;
    assert keeps(REGISTER_CYCLES, OPERATIONAL_HOLD_OFF_NS)
      report "the operational-hold-off" & TOO_SHORT & integer'image(REGISTER_CYCLES)
      severity warning;
    assert keeps(HANDSHAKE_CYCLES, HANDSHAKE_NS)
      report "the handshake" & TOO_SHORT & integer'image(HANDSHAKE_CYCLES) severity warning;
    assert keeps(RESET_CYCLES, COMMAND_RESPONSE_NS)
      report "the command-response" & TOO_SHORT & integer'image(RESET_CYCLES) severity warning;
    assert keeps(TRIGGER_CYCLES, SHORTEST_UPDATE_NS)
      report "an update" & TOO_SHORT & integer'image(TRIGGER_CYCLES) severity warning;
    return true;
  end function;

  constant TIMES_CHECKED : boolean := check_times;
begin
  assert CONFIG_VERSION = 1
    report "stim_config is from another version of teds build" severity failure;

  pointer <= region.first + resize(offset, pointer_t'length);
  index_o <= 0 when LARGEST_DATA = 1 or offset >= LARGEST_DATA else to_integer(offset);

  shifter : entity work.stim_shifter
    port map (
      clk_i => clk_i, dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout_o, nack_i => nack_o, send_i => to_send, byte_o => received, whole_o => whole,
      nioe_o => nioe, ntrig_o => ntrig, byte_toggle_o => byte_toggle, end_toggle_o => end_toggle);

  sequencer : entity work.stim_sequencer
    port map (
      clk_i => clk_i, rst_i => rst_i,
      nioe_i => nioe, ntrig_i => ntrig, byte_toggle_i => byte_toggle, end_toggle_i => end_toggle,
      whole_i => whole, byte_i => received, send_o => to_send, nack_o => nack_o,
      address_o => address, place_o => place, reading_o => reading, channel_o => channel_o,
      offset_o => offset, word_o => command_o,
      region_i => region, sound_i => sound, stored_i => data_o,
      store_o => store, teds_byte_o => teds_byte, commit_o => commit, to_store_o => to_store,
      fresh_i => fresh, value_i => value, refresh_o => refresh, write_mask_o => write_mask,
      write_auxiliary_mask_o => write_auxiliary_mask, clear_events_o => clear_events,
      was_reset_o => was_reset, was_triggered_o => was_triggered, was_invalid_o => was_invalid,
      request_o => request_o, done_i => done_i, data_i => data_i, write_o => write_o,
      command_valid_o => command_valid_o, command_taken_i => command_taken_i);

  directory : entity work.stim_directory
    port map (
      clk_i => clk_i, address_i => address, place_i => place, reading_i => reading,
      channel_i => channel_o, region_o => region, offset_i => offset, word_i => command_o,
      byte_i => teds_byte, sound_o => sound, commit_i => commit);

  memory : entity work.stim_memory
    port map (
      clk_i => clk_i, address_i => pointer, write_i => store, data_i => to_store, data_o => data_o);

  registers : entity work.stim_status
    port map (
      clk_i => clk_i, nint_o => nint_o,
      scanned_o => status_channel_o, condition_i => condition_i, auxiliary_i => auxiliary_i,
      channel_i => channel_o, word_i => command_o, write_mask_i => write_mask,
      write_auxiliary_mask_i => write_auxiliary_mask, clear_events_i => clear_events,
      was_reset_i => was_reset, was_triggered_i => was_triggered, was_invalid_i => was_invalid,
      refresh_i => refresh, register_i => place, fresh_o => fresh, value_o => value);
end architecture;
