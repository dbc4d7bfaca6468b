-- Finds the part of the memory that a frame or a trigger is about, a cycle later.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.stim_types.all;
use work.stim_dot2.all;
use work.stim_config.all;
use work.stim_sizes.all;

entity stim_directory is
  port (
    clk_i     : in  std_ulogic;
    address_i : in  address_t;
    place_i   : in  place_t;
    reading_i : in  boolean;
    channel_i : in  channel_t;
    region_o  : out region_t := (others => (others => '0')); -- empty where there is nothing

    -- A write, for the TEDS that may be written.
    offset_i  : in  offset_t;
    word_i    : in  word_t;  -- the two bytes before offset_i
    byte_i    : in  boolean; -- the byte at offset_i is coming in
    sound_o   : out boolean; -- the bytes so far are a TEDS with the right length and checksum
    commit_i  : in  boolean
  );
end entity;

architecture rtl of stim_directory is
  function region(first, size : natural) return region_t is
  begin
    return (to_unsigned(first, pointer_t'length), to_unsigned(size, offset_t'length));
  end function;

  function any_writable return boolean is
    variable found : boolean := false;
  begin
    for n in TEDS_TABLE'range loop
      found := found or TEDS_TABLE(n).capacity > 0;
    end loop;
    return found;
  end function;

  type regions_t is array (TEDS_TABLE'range) of region_t;
  signal offers : regions_t; -- empty for all but the TEDS addressed
begin
  each_teds : for n in TEDS_TABLE'range generate
    constant INFO    : teds_info_t := TEDS_TABLE(n);
    signal addressed : boolean;
  begin
    addressed <= address_i = address_t(to_unsigned(INFO.address, address_t'length)) and
      channel_i = INFO.channel;

    fixed : if INFO.capacity = 0 generate
      offers(n) <= region(INFO.first, INFO.size) when addressed and reading_i else region(0, 0);
    end generate;

    -- A write goes to the bank that is not being served, and a good one swaps the two.
    writable : if INFO.capacity > 0 generate
      constant SECOND : natural  := INFO.first + maximum(INFO.size, INFO.capacity);
      signal swapped  : boolean  := false;
      signal size     : offset_t := to_unsigned(INFO.size, offset_t'length);
    begin
      process (clk_i)
      begin
        if rising_edge(clk_i) then
          if commit_i and addressed then
            swapped <= not swapped;
            size    <= offset_i;
          end if;
        end if;
      end process;

      process (all)
      begin
        offers(n) <= region(0, 0);
        if addressed then
          if swapped = reading_i then
            offers(n) <= region(SECOND, INFO.capacity);
          else
            offers(n) <= region(INFO.first, INFO.capacity);
          end if;
          if reading_i then
            offers(n).size <= size;
          end if;
        end if;
      end process;
    end generate;
  end generate;

  look_up : process (clk_i)
    variable found : region_t;
  begin
    if rising_edge(clk_i) then
      found := region(0, 0);
      if place_i = data then
        for n in CHANNELS'range loop
          if channel_i = n then
            found := region(CHANNELS(n).first, CHANNELS(n).size);
          end if;
        end loop;
        if channel_i = 0 and not reading_i then
          found := region(ACTUATOR_DATA.first, ACTUATOR_DATA.size);
        end if;
      elsif place_i = triggered_channel then
        found := region(0, 1);
      elsif place_i /= teds then
        found := region(0, 2);
      end if;
      for n in offers'range loop
        found := (found.first or offers(n).first, found.size or offers(n).size);
      end loop;
      region_o <= found;
    end if;
  end process;

  no_check : if not any_writable generate
    sound_o <= false;
  end generate;

  check : if any_writable generate
    signal sum  : unsigned(15 downto 0) := x"0000"; -- of all but the last two bytes
    signal owed : unsigned(16 downto 0) := 17x"0";  -- the top bit stays set after a wrong length
  begin
    process (clk_i)
    begin
      if rising_edge(clk_i) then
        if byte_i then
          sum <= sum + unsigned(word_i(15 downto 8));
          if offset_i = 1 then
            sum  <= x"0000";
            owed <= 17x"0";
          elsif offset_i = 2 and word_i /= x"0000" then
            owed(16) <= '1';
          elsif offset_i = 4 then
            owed(15 downto 0) <= unsigned(word_i);
          elsif offset_i > 4 and owed(16) = '0' then
            owed <= owed - 1;
          end if;
        end if;
      end if;
    end process;

    -- The count was loaded one byte into the body, so it ends at 1.
    sound_o <= offset_i >= 6 and owed = 1 and word_t(sum) = not word_i;
  end generate;
end architecture;
