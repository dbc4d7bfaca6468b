#!/usr/bin/env bash
# Seeds for the targets of teds/ and lib1451/. See tests/fuzz/run, which sets the variables.
# shellcheck disable=SC2154,SC2034

seed_dumps() {
    local format file
    for format in bin hex ihex; do
        "$teds" build "$examples/devices/potentiometer.xml" --format "$format" -o .
    done
    head -c 64 /dev/zero | cat meta.bin - >padded
    xxd padded >plain.list
    xxd -i padded >array
    od -A x -t x1z padded >bytes.list
    od -A x -t x2 padded >words
    iconv -t UTF-16 meta.hex >wide
    for file in "$vectors"/dot[024]/*.{hex,ted}; do
        cp "$file" .
    done
}

# as_parts FILE...: in the form that fuzz_take_files() reads.
as_parts() {
    local file
    for file in "$@"; do
        echo "${file##*/}"
        cat "$file"
        printf '\n@@\n'
    done
}

# seed_devices PREFIX [OPTION...]: for each device, a file of the prefix and all its TEDS.
seed_devices() {
    local prefix=$1 file
    shift
    for file in "$examples"/devices/*.xml "$SOURCE_DIR/tests/unit/every-type.xml"; do
        "$teds" build "$file" -o built "$@" 2>/dev/null
        { printf '%b' "$prefix" && as_parts built/*; } >"${file##*/}${2:-}"
        rm -r built
    done
}

# seed_vectors FOLDER: each hex file as the one TEDS of an input.
seed_vectors() {
    local file
    for file in "$vectors/$1"/*.hex; do
        { echo "0${file##*/}" && sed 's/#.*//' "$file" | xxd -r -p; } >"${file##*/}"
    done
}

seed_teds2() {
    seed_devices 1
    seed_vectors dot2
}

seed_teds0() {
    seed_devices 1 --standard 1451.0-2007
    seed_devices 1 --standard 1451.0-2024
    seed_vectors dot0
}

seed_teds4() {
    local file container
    max_len=2600
    for file in "$examples"/teds4/*.xml; do
        for container in stream ted ds2431 ds2433; do
            "$teds" build "$file" --container "$container" -o built 2>/dev/null
            { printf '\0' && cat built/*; } >"${file##*/}.$container"
            rm -r built
        done
    done
    for file in "$vectors"/dot4/*.ted; do
        { printf '\0' && cat "$file"; } >"${file##*/}"
    done
}

seed_description() {
    local file choice value
    max_len=12000
    for file in "$examples"/{devices,teds4}/*.xml "$SOURCE_DIR"/tests/{unit,e2e,fuzz/seeds}/*.xml; do
        { printf 0 && cat "$file" && printf '\n@@\n%s\n' $'raw;kPa\n0;1,5\n9;20\n99;310'; } \
            >"${file##*/}"
    done
    for choice in 1 2 3 4 5; do
        { printf %s "$choice" && cat "$SOURCE_DIR/tests/unit/every-type.xml"; } >"format-$choice"
    done
    for value in 1451.0-2007 1451.0-2024; do
        { printf 0 && "$teds" show --xml --standard "$value" "$examples/devices/pressure.xml"; } \
            >"tuples-$value" 2>/dev/null
    done
    for value in '20 degC' '3 Mbit/s' 'V/Hz^0.5' 'log10(mW)' '1,5e3 mV/V' '0x1f' '15 Jan 2026' \
        '2026-01-15T10:30:00+01:00' '15/01/2026' '(kg*m)/s²' '5 %'; do
        printf '6%s' "$value" >"value-${value//[^0-9a-z]/}"
    done
}

seed_tii_stim() {
    local feed
    max_len=512
    # Come to rest, select every channel, write, trigger, read, and write an end-user TEDS.
    for feed in 0 1; do
        xxd -r -p >"session-$feed" <<<"0$feed 0300 0003000100 0000020155 8300 0300 008000020000
            0160000468656c6f 00e00006000000000000 000100020001"
    done
}

seed_tii_ncap() {
    # Find the STIM, read channel 1, write 2, sample for a while, and hear a service request.
    local script='\1\0\1''\0\1\5\1''\0\2\5\2\0\x3f\x80\0\0''\3\0\x10\0\0''\1\0\x10''\1\0\x10'
    script+='\2\0\0\3\x40''\1\1\0''\0\0\4\5\1''\0\0\4\4\x60\0\5ab''\1\4\0'
    seed_devices "\\x43$script\\n@@\\n\\1\\2\\3\\n@@\\n"
}
