-- The block RAM that holds the TEDS and the channels' data.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity stim_memory is
  port (
    clk_i     : in  std_ulogic;
    address_i : in  pointer_t;
    write_i   : in  boolean;
    data_i    : in  byte_t;
    data_o    : out byte_t
  );
end entity;

architecture rtl of stim_memory is
  function padded return bytes_t is
    variable result : bytes_t(0 to 2 ** pointer_t'length - 1) := (others => x"00");
  begin
    result(MEMORY_IMAGE'range) := MEMORY_IMAGE;
    return result;
  end function;

  signal memory : bytes_t(0 to 2 ** pointer_t'length - 1) := padded;
begin
  -- Never both at once, so that any vendor's RAM serves without logic around it. With an `else`,
  -- GHDL 2.0 can synthesise the read enable inverted.
  process (clk_i)
  begin
    if rising_edge(clk_i) then
      if write_i then
        memory(to_integer(address_i)) <= data_i;
      end if;
      if not write_i then
        data_o <= memory(to_integer(address_i));
      end if;
    end if;
  end process;
end architecture;
