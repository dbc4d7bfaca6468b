#!/usr/bin/env bash
# Seeds for the targets of teds/ and lib1451/. See tests/fuzz/run, which sets the variables.
# shellcheck disable=SC2154,SC2034

seed_dumps() {
    local format file
    for format in bin hex ihex; do
        "$teds" build "$examples/devices/potentiometer.xml" --format "$format" -o .
    done
    head -c 64 /dev/zero | cat meta.bin - >padded
    xxd padded >xxd
    xxd -i padded >array
    od -A x -t x1z padded >od
    od -A x -t x2 padded >words
    iconv -t UTF-16 meta.hex >wide
    for file in "$vectors"/dot[024]/*.{hex,ted}; do
        cp "$file" .
    done
}
