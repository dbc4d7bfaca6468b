-- stim_core with a plain vector for each channel. What a design leaves unused costs nothing.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_dot2.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity stim_parallel is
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

    -- A sensor is read in the first cycle that has both its request and its done. An actuator
    -- changes, all bits at once, as its request rises. The request falls when the core has seen
    -- done, or if the NCAP gives up.
    request_o   : out per_channel_t := (others => '0');
    done_i      : in  per_channel_t := (others => '1');
    sensors_i   : in  values_t      := (others => (others => '0'));
    actuators_o : out values_t      := (others => (others => '0'));
    channel_o   : out channel_t;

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

architecture rtl of stim_parallel is
  signal request, done      : per_channel_t := (others => '0');
  signal samples            : values_t      := (others => (others => '0'));
  signal incoming           : value_t       := (others => '0');
  signal index              : index_t;
  signal to_core, from_core : byte_t;
  signal write              : std_ulogic;
begin
  core : entity work.stim_core
    generic map (CLOCK_HZ => CLOCK_HZ)
    port map (
      clk_i => clk_i, rst_i => rst_i,
      dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout_o, nack_o => nack_o, nint_o => nint_o,
      request_o => request, done_i => done, channel_o => channel_o, index_o => index,
      data_i => to_core, data_o => from_core, write_o => write,
      status_channel_o => status_channel_o, condition_i => condition_i, auxiliary_i => auxiliary_i,
      command_o => command_o, command_valid_o => command_valid_o,
      command_taken_i => command_taken_i);

  -- One register gathers the bytes for all actuators: each takes its own before the next's come.
  process (clk_i)
    variable shifted : std_ulogic_vector(value_t'length + 7 downto 0);
  begin
    if rising_edge(clk_i) then
      shifted := incoming & from_core;
      if write = '1' then
        incoming <= shifted(value_t'range);
      end if;
      request_o <= request;
      done      <= request and request_o and (done or done_i);
      for n in values_t'range loop
        if CHANNELS(n).kind = actuator then
          samples(n) <= (others => '0');
        elsif done(n) = '0' then
          samples(n) <= sensors_i(n);
        end if;
        if CHANNELS(n).kind = sensor then
          actuators_o(n) <= (others => '0');
        elsif request(n) = '1' and request_o(n) = '0' then
          actuators_o(n) <= value_t(resize(unsigned(incoming(8 * CHANNELS(n).size - 1 downto 0)),
            value_t'length));
        end if;
      end loop;
    end if;
  end process;

  process (all)
  begin
    to_core <= x"00";
    for n in values_t'range loop
      for i in 0 to CHANNELS(n).size - 1 loop
        if CHANNELS(n).kind = sensor and channel_o = n and index = CHANNELS(n).size - 1 - i then
          to_core <= samples(n)(8 * i + 7 downto 8 * i);
        end if;
      end loop;
    end loop;
  end process;
end architecture;
