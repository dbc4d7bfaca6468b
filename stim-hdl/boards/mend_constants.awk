# GHDL 2.0 writes a constant of more than 32 bits as "0101...", which Verilog takes for ASCII text.
{
    while (match($0, /"[01XZ]+"/)) {
        bits = RLENGTH - 2
        $0 = substr($0, 1, RSTART - 1) bits "'b" substr($0, RSTART + 1, bits) substr($0, RSTART + RLENGTH)
    }
    print
}
