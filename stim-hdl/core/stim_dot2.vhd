-- The numbers of IEEE 1451.2. <lib1451/tii.h> has the same ones, and marks the unverified.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;

package stim_dot2 is
  subtype address_t is std_ulogic_vector(6 downto 0);

  constant ADDRESS_DATA              : address_t := 7d"0";
  constant ADDRESS_COMMAND           : address_t := 7d"1";
  constant ADDRESS_STATUS            : address_t := 7d"2";
  constant ADDRESS_TRIGGERED_CHANNEL : address_t := 7d"3";
  constant ADDRESS_AUXILIARY_STATUS  : address_t := 7d"4";
  constant ADDRESS_MASK              : address_t := 7d"5";
  constant ADDRESS_AUXILIARY_MASK    : address_t := 7d"6";

  constant COMMAND_NONE      : word_t := 16d"0";
  constant COMMAND_RESET     : word_t := 16d"1";
  constant COMMAND_SELF_TEST : word_t := 16d"2";
  constant COMMAND_CALIBRATE : word_t := 16d"3";
  constant COMMAND_ZERO      : word_t := 16d"4";

  constant STATUS_SERVICE_REQUEST : natural := 0;
  constant STATUS_TRIGGERED       : natural := 1;
  constant STATUS_RESET           : natural := 2;
  constant STATUS_INVALID_COMMAND : natural := 3;
  constant STATUS_AUXILIARY       : natural := 4;
  constant STATUS_HARDWARE_ERROR  : natural := 7;
  constant STATUS_OPERATIONAL     : natural := 8;

  constant OPERATIONAL : condition_t := (STATUS_OPERATIONAL => '1', others => '0');

  constant POWER_UP_MASK           : word_t := x"FFFF";
  constant POWER_UP_AUXILIARY_MASK : word_t := x"0000";

  -- What a functional address leads to.
  type place_t is (
    data, command, status, triggered_channel, auxiliary_status, mask, auxiliary_mask, teds);

  -- Addresses that lead nowhere count as `teds`; is_teds() tells them apart.
  function place_of(address : address_t) return place_t;
  function is_teds(address : address_t) return boolean;

  -- Whether a command is for the design around the core to take or refuse.
  function is_external(code : word_t) return boolean;
end package;

package body stim_dot2 is
  function place_of(address : address_t) return place_t is
  begin
    if address = ADDRESS_DATA then
      return data;
    elsif address = ADDRESS_COMMAND then
      return command;
    elsif address = ADDRESS_STATUS then
      return status;
    elsif address = ADDRESS_TRIGGERED_CHANNEL then
      return triggered_channel;
    elsif address = ADDRESS_AUXILIARY_STATUS then
      return auxiliary_status;
    elsif address = ADDRESS_MASK then
      return mask;
    elsif address = ADDRESS_AUXILIARY_MASK then
      return auxiliary_mask;
    end if;
    return teds;
  end function;

  function is_teds(address : address_t) return boolean is
    constant sixteen : std_ulogic_vector(2 downto 0) := address(6 downto 4);
  begin
    return address = 7d"32" or address = 7d"33" or address = 7d"64" or address = 7d"65" or
      address = 7d"96" or sixteen = 3d"3" or sixteen = 3d"5" or sixteen = 3d"7";
  end function;

  function is_external(code : word_t) return boolean is
  begin
    return code = COMMAND_SELF_TEST or code = COMMAND_CALIBRATE or code = COMMAND_ZERO or
      code(15 downto 8) /= x"00";
  end function;
end package body;
