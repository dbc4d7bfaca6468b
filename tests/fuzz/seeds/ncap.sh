#!/usr/bin/env bash
# Seeds for the targets of ncap/. See tests/fuzz/run, which sets the variables.
# shellcheck disable=SC2154,SC2034

# Makes a seed of each paragraph of seeds/NAME.txt, without its last newline.
paragraphs() {
    awk -v RS= '{ file = "written-" NR; printf "%s", $0 >file; close(file) }' "$fuzz/seeds/$1.txt"
}

seed_expression() {
    local file text count=0
    for file in "$examples"/*/*.test; do
        cat "${file%/*}/sites.setup" "$file" >"${file##*/}"
    done
    while read -r text; do
        count=$((count + 1))
        printf '=%s\n%s' "$text" 'HaUIbUJcVKdWHbXIaYKaZ' >"expression-$count"
    done < <(sed -nE 's/.* (is|when|to|guard)="([^"]*)".*/\2/p' "$examples"/*/*.{xml,pnml} | sort -u)
    paragraphs expression
}

seed_pnml() {
    local file
    max_len=8192
    for file in "$examples"/*/*.pnml; do
        { sed 's/^ *//' "$file" && printf '\0\0\1\1\1\1\1\0\0\1\2\1\1'; } >"${file##*/}"
    done
    paragraphs pnml
}

seed_site() {
    local file
    for file in "$examples"/*/*.xml; do
        if grep -q '^<site' "$file"; then
            sed -E 's/^ *//; s/sim:[^"]*/sim:lab.xml/' "$file" >"$(basename "${file%/*}")-${file##*/}"
        fi
    done
    paragraphs site
}

seed_mqtt() {
    local file id
    paragraphs mqtt
    for id in 1:NCAP 2:TIM 3:APP; do
        sed -i "s/${id#*:}/$(printf %032d "${id%:*}")/g" written-*
    done
    for file in written-*; do
        sed '1s/^0/1/' "$file" >"keio-$file"
    done
    printf '32 010901 0020 %032d %032d' 3 1 | xxd -r -p >codec
    printf '3062 020101 003b %032d %032d %032d 0001 00 %016d' 3 1 2 0 | xxd -r -p >binary
}

seed_requests() {
    paragraphs requests
    # In HTTP, "|" stands for the end of a line. A WebSocket's frames have a mask of zeros.
    sed -i '1{/^[13]/!b}; s/|/\r\n/g; s/FRAME/\x81\x9e\x00\x00\x00\x00/' written-*
}

seed_modbus() {
    local flags requests='05 0100020001  05 0200030001  05 0300000002  05 0300020002  05 0400000002
        05 050002ff00  05 0600070005  07 0f000000020103  0a 100002000204 40400000  0a 100001000204 7fc00000
        05 0300000009  01 2b'
    for flags in 00 02 04 0a 10; do
        echo "$flags $requests" | xxd -r -p >"framed-$flags"
    done
    echo '01 000100000006 01 0400000002  000200000006 01 050002ff00' | xxd -r -p >stream
}

seed_peer() {
    local command
    paragraphs peer
    # The first two serve several commands.
    for command in b c d e; do
        sed "1s/^./$command/" written-1 >"command-$command"
    done
    sed '1s/^./g/' written-2 >command-g
}
