"""Emulated FTDI boards on an emulated USB. tests/emulated/ftdi/board.h lists their settings.

    with Usb() as usb:
        board = usb.plug("FT2232H", A=stim, serial="FT1", bit_rate=1_000_000)
        usb.ncap("read", "ftdi:")

Leaving the block fails if a board saw a violation.
"""
import tempfile
from pathlib import Path

from harness import BUILD, ncap, preloading

MPSSE_MODELS = ["FT232H", "FT2232H", "FT4232H", "FT2232D"]


class Board:
    def __init__(self, folder):
        self.folder = folder
        self.log = folder / "log"
        folder.mkdir()
        self.log.touch()

    def set(self, **settings):
        """A, B, C and D take a STIM. False or None removes a setting."""
        for name, value in settings.items():
            if name in ("A", "B", "C", "D"):
                (self.folder / f"pins-{name}").unlink(missing_ok=True)
                (self.folder / f"pins-{name}").symlink_to(value.path)
            elif value is None or value is False:
                (self.folder / name).unlink(missing_ok=True)
            else:
                (self.folder / "new").write_text(str(value))
                (self.folder / "new").rename(self.folder / name)

    def history(self):
        """Each line of the log, as its first word and the rest."""
        return [line.partition(" ")[::2] for line in self.log.read_text().splitlines()]

    def events(self, kind):
        return [rest for word, rest in self.history() if word == kind]

    def take_violations(self):
        """For a test that expects some. It empties the log."""
        violations = self.events("violation")
        self.log.write_text("")
        return violations


class Usb:
    def __enter__(self):
        assert (BUILD / "tests/emulated/ftdi.so").exists(), "`make check` builds the emulator"
        # A folder of its own, because a socket's path must be short.
        self.folder = tempfile.TemporaryDirectory()
        self.env = preloading("ftdi.so", FTDI_BOARDS=self.folder.name)
        self.boards = []
        return self

    def plug(self, model, **settings):
        board = Board(Path(self.folder.name) / str(len(self.boards)))
        board.set(**settings, model=model)
        self.boards.append(board)
        return board

    def ncap(self, *arguments, **options):
        return ncap(*arguments, env=self.env, **options)

    def __exit__(self, *exception):
        with self.folder:
            violations = {text for board in self.boards for text in board.events("violation")}
        assert not violations, sorted(violations)[:10]
