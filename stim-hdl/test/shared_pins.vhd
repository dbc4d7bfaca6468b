-- stim_parallel for sensors of 8 bits, on few enough pins for a small device. Each sensor keeps its
-- own handshake and its own register.
library ieee;
use ieee.std_logic_1164.all;
use work.stim_types.all;
use work.stim_sizes.all;

entity shared_pins is
  port (
    clk_i, rst_i, dclk_i, din_i, nioe_i, ntrig_i : in  std_ulogic;
    dout_o, nack_o, nint_o                       : out std_ulogic;

    request_o                   : out per_channel_t;
    done_i                      : in  per_channel_t;
    sensor_i                    : in  byte_t;
    channel_o, status_channel_o : out channel_t;
    condition_i                 : in  condition_t;
    auxiliary_i                 : in  word_t;
    command_o                   : out word_t;
    command_valid_o             : out std_ulogic;
    command_taken_i             : in  std_ulogic
  );
end entity;

architecture rtl of shared_pins is
  signal sensors : values_t;
begin
  sensors <= (others => sensor_i);

  stim : entity work.stim_parallel
    port map (
      clk_i => clk_i, rst_i => rst_i,
      dclk_i => dclk_i, din_i => din_i, nioe_i => nioe_i, ntrig_i => ntrig_i,
      dout_o => dout_o, nack_o => nack_o, nint_o => nint_o,
      request_o => request_o, done_i => done_i, sensors_i => sensors, channel_o => channel_o,
      status_channel_o => status_channel_o, condition_i => condition_i, auxiliary_i => auxiliary_i,
      command_o => command_o, command_valid_o => command_valid_o,
      command_taken_i => command_taken_i);
end architecture;
