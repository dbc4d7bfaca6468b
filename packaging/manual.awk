# Turns the --help of a command into its manual page.
# Variables: title ("ncap read"), source ("lib1451 1.0.0"), marker (a comment).

function escaped(text,    parts, count, i, out) {
    count = split(text, parts, "\\")
    out = parts[1]
    for (i = 2; i <= count; i++)
        out = out "\\e" parts[i]
    gsub(/-/, "\\-", out)
    gsub(/'/, "\\(aq", out)
    gsub(/`/, "\\(ga", out)
    return out ~ /^\./ ? "\\&" out : out
}

function section(name) {
    print ".SH " name
    current = name
}

function set_literal(wanted) {
    if (wanted != literal)
        print wanted ? ".EX" : ".EE"
    literal = wanted
}

# A term, two spaces or more, and its meaning; either may have a line to itself.
function list_item(line,    term) {
    if (line !~ /^        /) {
        sub(/^ +/, "", line)
        term = line
        sub(/  .*/, "", term)
        line = substr(line, length(term) + 1)
        print ".TP\n\\fB" escaped(term) "\\fR"
        if (current == "COMMANDS")
            related = related ",\n.BR " escaped(page "-" term) " (1)"
    }
    sub(/^ +/, "", line)
    if (line != "")
        print escaped(line)
}

BEGIN {
    page = program = title
    sub(/ /, "-", page)
    sub(/ .*/, "", program)
}

NR == 1 {
    operands = substr($0, length("Usage: " title " ") + 1)
    next
}

NR == 2 {
    sub(/\.$/, "")
    print ".\\\" " marker
    print ".TH " toupper(page) " 1 \"\" \"" source "\" \"User Commands\"\n.ad l\n.nh"
    section("NAME")
    print escaped(page) " \\- " escaped(tolower(substr($0, 1, 1)) substr($0, 2))
    section("SYNOPSIS")
    print "\\fB" escaped(title) "\\fR\n" escaped(operands)
    next
}

$0 == "" {
    set_literal(0)
    in_list = 0
    starts_paragraph = 1
    next
}

/^[A-Z][a-z]+:$/ {
    section(toupper(substr($0, 1, length($0) - 1)))
    in_list = 1
    next
}

in_list && /^ / {
    list_item($0)
    next
}

{
    if (current != "NOTES")
        section("NOTES")
    else if (starts_paragraph)
        print ".PP"
    starts_paragraph = 0
    set_literal($0 ~ /^ /)
    print escaped($0)
}

END {
    set_literal(0)
    section("SEE ALSO")
    if (page == program)
        program = program == "ncap" ? "teds" : "ncap"
    text = ".BR " program " (1)" related
    gsub(/\(1\),/, "\"(1),\"", text)
    print text "\n.PP\nThe full manual starts at README.md, in the documentation of lib1451."
}
