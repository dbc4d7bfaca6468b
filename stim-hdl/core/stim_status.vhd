-- Status, masks and NINT.
--
-- The masks are in block RAM, and a scan visits the channels without end, two cycles each. It
-- holds a channel's conditions against channel 0's masks and then against its own, so their union
-- is never stored.
library ieee;
use ieee.std_logic_1164.all;
use work.stim_types.all;
use work.stim_dot2.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity stim_status is
  port (
    clk_i  : in  std_ulogic;
    nint_o : out std_ulogic := '0';

    scanned_o   : out channel_t := 0;
    condition_i : in  condition_t;
    auxiliary_i : in  word_t;

    -- What happens to channel_i.
    channel_i              : in channel_t;
    word_i                 : in word_t;
    write_mask_i           : in boolean;
    write_auxiliary_mask_i : in boolean;
    clear_events_i         : in boolean;
    was_reset_i            : in boolean;
    was_triggered_i        : in boolean;
    was_invalid_i          : in boolean;

    -- Starts the scan afresh. With fresh_o, NINT is up to date and value_o holds the register.
    refresh_i  : in  boolean;
    register_i : in  place_t;
    fresh_o    : out boolean := false;
    value_o    : out word_t  := x"0000"
  );
end entity;

architecture rtl of stim_status is
  -- Any channel number has a place, which also keeps synthesis from using flip-flops.
  type masks_t is array (0 to 255) of word_t;
  signal masks, auxiliary_masks         : masks_t := (others => x"0000");
  signal scan_mask, scan_auxiliary_mask : word_t;
  signal mask_address                   : channel_t;

  signal triggered, reset : std_ulogic_vector(CHANNELS'range) := (others => '0');
  signal invalid          : std_ulogic                        := '0';

  signal own_masks : boolean    := false; -- the second cycle of a visit
  signal requested : std_ulogic := '0';   -- by a channel earlier in this scan
  signal shown     : word_t;              -- the status under the masks in hand
begin
  mask_address <= 0 when own_masks else scanned_o;

  -- Written as in stim_memory, for the same reasons.
  mask_memory : process (clk_i)
  begin
    if rising_edge(clk_i) then
      if write_mask_i then
        masks(channel_i) <= word_i;
      end if;
      if not write_mask_i then
        scan_mask <= masks(mask_address);
      end if;
    end if;
  end process;

  auxiliary_mask_memory : process (clk_i)
  begin
    if rising_edge(clk_i) then
      if write_auxiliary_mask_i then
        auxiliary_masks(channel_i) <= word_i;
      end if;
      if not write_auxiliary_mask_i then
        scan_auxiliary_mask <= auxiliary_masks(mask_address);
      end if;
    end if;
  end process;

  events : process (clk_i)
  begin
    if rising_edge(clk_i) then
      for n in CHANNELS'range loop
        if clear_events_i and channel_i = n then
          triggered(n) <= '0';
          reset(n)     <= '0';
        end if;
        if was_triggered_i and (channel_i = n or n = 0) then
          triggered(n) <= '1';
        end if;
        if was_reset_i and (channel_i = n or n = 0) then
          reset(n) <= '1';
        end if;
      end loop;
      if was_invalid_i then
        invalid <= '1';
      elsif clear_events_i and channel_i = 0 then
        invalid <= '0';
      end if;
    end if;
  end process;

  derive : process (all)
    variable bits : word_t;
  begin
    bits := condition_i & "0000000";
    if own_masks then
      bits(STATUS_TRIGGERED) := triggered(scanned_o);
      bits(STATUS_RESET)     := reset(scanned_o);
      if scanned_o = 0 then
        bits(STATUS_INVALID_COMMAND) := invalid;
      end if;
    end if;
    shown                         <= bits;
    shown(STATUS_AUXILIARY)       <= or (auxiliary_i and scan_auxiliary_mask);
    shown(STATUS_SERVICE_REQUEST) <= (or (auxiliary_i and scan_auxiliary_mask)) or
      (or (bits and scan_mask));
  end process;

  scan : process (clk_i)
    variable own, covered : boolean;
    variable news         : word_t;
  begin
    if rising_edge(clk_i) then
      -- A scan's first cycle only fetches.
      own     := own_masks and scanned_o = channel_i;
      covered := own or (channel_i = 0 and scanned_o /= 0);

      news := x"0000";
      if register_i = status and covered then
        news := shown;
        if not own then
          news(STATUS_INVALID_COMMAND downto STATUS_TRIGGERED) := "000";
        end if;
      end if;
      news := news or (auxiliary_i and level(register_i = auxiliary_status and covered));
      news := news or (scan_mask and level(register_i = mask and own));
      news := news or (scan_auxiliary_mask and level(register_i = auxiliary_mask and own));
      if not fresh_o then
        value_o <= value_o or news;
      end if;

      own_masks <= not own_masks;
      requested <= requested or shown(STATUS_SERVICE_REQUEST);
      if not own_masks then
        if scanned_o = 0 then
          requested <= '0';
        end if;
      elsif scanned_o /= CHANNEL_COUNT then
        scanned_o <= scanned_o + 1;
      else
        scanned_o <= 0;
        fresh_o   <= true;
        nint_o    <= not (requested or shown(STATUS_SERVICE_REQUEST));
      end if;

      if refresh_i or write_mask_i or write_auxiliary_mask_i then
        scanned_o <= 0;
        own_masks <= false;
        fresh_o   <= false;
        value_o   <= x"0000";
      end if;
    end if;
  end process;
end architecture;
