"""The tarball, and what `make install` leaves once the source and the build are gone."""
import os
import re
import shlex
import shutil
import socket
import subprocess
import tarfile
from pathlib import Path

import pytest

from harness import BUILD, PATIENCE, SOURCE, need, run
from serving import Server

# What git tracks for working on the project, and what autoreconf and `make dist` add.
NOT_SHIPPED = re.compile(r"\.ci/.*|\.clang-.*|\.gitignore")
GENERATED = re.compile(r"Makefile\.in|aclocal\.m4|configure|build-aux/.*|m4/(libtool|lt.*)\.m4"
                       r"|packaging/pages/.*\.1")
PACKAGES = ["libftdi1-dev", "libxml2-dev", "libjansson-dev", "libsqlite3-dev",
            "libwebsockets-dev", "libjs-dygraphs"]
# An outer make must not pass its jobs and variables on.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not re.fullmatch("MAKE.*|MFLAGS|LD_LIBRARY_PATH", name)}

pytestmark = pytest.mark.skipif(
    not (SOURCE / ".git").exists(),
    reason="this is a tarball already; only a git clone has a list of files to compare it with")


def slowly(*command, status=0, cwd=None, **variables):
    return run(*command, status=status, cwd=cwd, timeout=15 * PATIENCE,
               env={**ENVIRONMENT, **{name: str(value) for name, value in variables.items()}})


def make(folder, *arguments, **options):
    return slowly(need("make"), "-s", f"-j{os.cpu_count()}", "-C", folder, *arguments, **options)


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def tracked(*arguments):
    listing = run(need("git"), "-C", SOURCE, "ls-files", "-z", *arguments).stdout
    return set(listing.split("\0")[:-1])


@pytest.fixture(scope="module")
def tarball(tmp_path_factory):
    make(BUILD, "dist", "GZIP_ENV=--fast")
    newest = max(BUILD.glob("lib1451-*.tar.gz"), key=os.path.getmtime)
    return Path(shutil.move(str(newest), tmp_path_factory.mktemp("tarball")))


def unpack(tarball, folder):
    run("tar", "-xf", tarball, "-C", folder, "--strip-components=1")
    return folder / "configure"


@pytest.fixture(scope="module")
def trees(tarball, tmp_path_factory):
    """A prefix, and a staging folder that was installed into and uninstalled from again."""
    source, build, prefix, stage = map(tmp_path_factory.mktemp, ["src", "build", "usr", "stage"])
    # The other suites have the optional features, so this is where their absence is tried.
    slowly(unpack(tarball, source), f"--prefix={prefix}", "--without-mqtt", "--without-modbus",
           "--enable-werror", "--disable-dependency-tracking", "CFLAGS=-O0 -pipe", cwd=build)
    make(build, "install")
    shutil.copytree(prefix, stage / prefix.relative_to("/"), symlinks=True)
    make(build, "uninstall", f"DESTDIR={stage}")
    shutil.rmtree(source)
    shutil.rmtree(build)
    return prefix, stage


@pytest.fixture
def prefix(trees, monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "PATH", f"{trees[0]}/bin:{os.environ['PATH']}")
    return trees[0]


@pytest.fixture
def examples(prefix):
    return prefix / "share/lib1451/examples"


def test_the_tarball_holds_what_git_tracks(tarball):
    with tarfile.open(tarball) as archive:
        names = {member.name.split("/", 1)[1] for member in archive if not member.isdir()}
    assert "packaging/pages/ncap-serve.1" in names
    assert [name for name in tracked() - names if not NOT_SHIPPED.fullmatch(name)] == []
    uncommitted = tracked("--others", "--exclude-standard")
    assert [name for name in names - tracked() - uncommitted if not GENERATED.fullmatch(name)] == []


def test_configure_names_all_that_is_missing(tarball, tmp_path):
    configure = [unpack(tarball, tmp_path), "--config-cache", f"--with-dygraphs={tmp_path}"]
    bare = {"cwd": tmp_path, "PKG_CONFIG_LIBDIR": tmp_path, "PKG_CONFIG_PATH": ""}

    def wanted(*options):
        errors = slowly(*configure, *options, status=1, **bare).stderr
        assert "--disable-tools" in errors
        return re.search("apt-get install (.*)", errors)[1].split()

    # First, since only a run that succeeds fills the cache.
    assert slowly(*configure, "--disable-adapters", **bare).stderr == ""
    assert not re.search(r"ftdi|xml|teds/cli|ncap/", make(tmp_path, "-n", "all-am").stdout)
    assert wanted("--with-modbus") == [*PACKAGES, "libmodbus-dev"]
    assert wanted("--disable-tools") == ["libftdi1-dev"]


def test_everything_is_installed(prefix):
    data = files_in(prefix / "share/lib1451")
    assert tracked("examples", "stim-hdl", ":!*/Makefile.mk", ":!stim-hdl/test") <= data
    assert {f"schema/{Path(name).name}" for name in tracked("*.xsd", ":!tests")} <= data
    assert tracked("docs", "README.md", "LICENSE") <= files_in(prefix / "share/doc/lib1451")
    assert files_in(SOURCE / "lib1451/include") == files_in(prefix / "include")
    assert (prefix / "lib/udev/rules.d/60-lib1451.rules").exists()
    assert f"={prefix}/bin/ncap " in (prefix / "lib/systemd/system/ncap.service").read_text()


def test_uninstall_leaves_nothing(trees):
    assert files_in(trees[1]) == set()
    assert list(trees[1].rglob("lib1451")) == []


def test_ncap_serves_its_page(prefix, examples, monkeypatch):
    monkeypatch.setattr("serving.NCAP", prefix / "bin/ncap")
    assert f"{prefix}/lib/lib1451.so" in slowly("ldd", prefix / "bin/ncap").stdout
    with Server("--site", examples / "sites/thermostat.xml") as server:
        page = server.request("GET", "/").body.decode()
        parts = re.findall(r'(?:src|href)="([^"#:]+)"', page)
        assert any("dygraph" in part for part in parts)
        for part in parts:
            assert server.request("GET", "/" + part.lstrip("/")).status == 200, part


def test_an_application_passes_its_tests(examples):
    assert slowly("ncap", "test", examples / "lift").stdout.endswith(" passed, 0 failed\n")
    assert "lift" in slowly(examples / "serve", status=2).stderr


@pytest.mark.parametrize("feature, arguments", [
    ("MQTT", ["serve", "LINK", "--listen=127.0.0.1:0", "--mqtt=mqtt://127.0.0.1:PORT/a/b"]),
    ("MQTT", ["serve", "--listen=127.0.0.1:0", "--fleet=mqtt://127.0.0.1:PORT"]),
    ("MQTT", ["scan", "mqtt://127.0.0.1:PORT"]),
    ("Modbus", ["serve", "LINK", "--listen=127.0.0.1:0", "--modbus=127.0.0.1:0"]),
    ("Modbus", ["modbus-map", "LINK"]),
    ("Modbus", ["modbus-map", "--site", "valve/rig.xml"]),
])
def test_a_feature_that_was_left_out_is_refused(prefix, examples, feature, arguments):
    with socket.create_server(("127.0.0.1", 0)) as broker:
        port = str(broker.getsockname()[1])
        words = [word.replace("LINK", "sim:devices/weather.xml").replace("PORT", port)
                 for word in arguments]
        done = subprocess.run([prefix / "bin/ncap", *words], cwd=examples, capture_output=True,
                              text=True, timeout=PATIENCE)
    assert done.returncode in (1, 2) and f"built without {feature}" in done.stderr, done.stderr


@pytest.mark.parametrize("static", [False, True])
def test_an_example_builds_with_pkg_config(prefix, examples, tmp_path, static):
    flags = slowly("pkg-config", *["--static"] * static, "--cflags", "--libs", "lib1451",
                   PKG_CONFIG_LIBDIR=prefix / "lib/pkgconfig").stdout
    slowly("cc", *["-static"] * static, examples / "library/decode_teds.c", *shlex.split(flags),
           cwd=tmp_path)
    slowly("teds", "build", examples / "devices/weather.xml", "-o", tmp_path)
    done = slowly("sh", "-c", "./a.out <channel-1.bin", cwd=tmp_path,
                  LD_LIBRARY_PATH="" if static else prefix / "lib")
    assert done.stdout == "233.15 to 333.15 K, in 12 bits\n"


def test_an_example_links_the_adapters(prefix, examples, tmp_path):
    slowly("sh", "-c", 'cc "$0" $(pkg-config --cflags --libs lib1451-adapters)',
           examples / "library/read_sensor.c", cwd=tmp_path,
           PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    done = slowly(tmp_path / "a.out", tmp_path / "s", status=1, LD_LIBRARY_PATH=prefix / "lib")
    assert "absent" in done.stderr


def test_the_vendors_sources_build_where_they_are(prefix, examples, tmp_path):
    for tool in "cmake", "ghdl":
        need(tool)
    need("arm-none-eabi-gcc", "gcc-arm-none-eabi")
    before = files_in(prefix)
    here = {"cwd": tmp_path, "PWD": tmp_path}
    make(examples / "firmware/microbit", tmp_path / "build/microbit/thermostat.hex", **here)
    slowly("cmake", "-S", examples / "firmware/blank", "-B", tmp_path / "blank")
    make(tmp_path / "blank")
    make(examples.parent / "stim-hdl", "cosim", "RUN_FLAGS=--no-run", **here)
    assert (tmp_path / "build/stim-hdl/cosim/stim_config.vhd").exists()
    assert files_in(prefix) == before


def helps(program):
    """Each page's name, and the --help that it was made from."""
    text = slowly(program, "--help").stdout
    yield program, text
    for command in re.findall(r"^  (\S+)", text.split("Commands:")[1].split("\n\n")[0], re.M):
        yield f"{program}-{command}", slowly(program, command, "--help").stdout


@pytest.mark.parametrize("program", ["teds", "ncap"])
def test_the_manual_pages_say_all_that_help_says(prefix, program):
    for page, text in helps(program):
        done = slowly(need("man", "man-db"), "--warnings", "-l",
                      prefix / f"share/man/man1/{page}.1", MANWIDTH=200, LC_ALL="C")
        assert done.stderr == ""
        shown = " ".join(done.stdout.lower().split())
        for line in text.lower().removeprefix("usage:").splitlines():
            assert " ".join(line.split()).rstrip(".:") in shown, page


@pytest.mark.parametrize("line, offered", [
    ("teds b", ["build"]),
    ("ncap modb", ["modbus-map"]),
    ("ncap serve --tls", ["--tls-certificate", "--tls-key"]),
    ("teds build --format h", ["hex"]),
    ("teds build --format=v", ["vhdl"]),
    ("teds build -o s", ["sites"]),
    ("teds show --json devices/w", ["devices/weather.xml"]),
    ("teds diff devices/w", ["devices/weather.xml"]),
    ("ncap serve --site sites/", ["sites/thermostat.xml"]),
    ("ncap read s", ["sim:"]),
    ("ncap read sim:devices/w", ["devices/weather.xml"]),
    ("ncap read sim:devices/weather.xml s", []),
    ("ncap watch --count s", []),
    ("ncap net st", ["start", "stop"]),
    ("ncap nonsense s", []),
])
def test_completion(prefix, examples, line, offered):
    words = re.findall(r"[:=]|[^ :=]+", line)
    script = """source "$0"; COMP_LINE=$1 COMP_POINT=${#1}
        COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2))
        read -r _ _ function _ < <(complete -p "$2")
        "$function" "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    done = slowly("bash", "-c", script, prefix / "share/bash-completion/completions" / words[0],
                  line, *words, cwd=examples)
    assert (done.stdout.split(), done.stderr) == (offered, "")
