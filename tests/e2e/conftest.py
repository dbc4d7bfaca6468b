"""Reports each case as a TAP line, which is what the Automake harness counts."""
import sys

import pytest

pytest.register_assert_rewrite("harness")


class TapReporter:
    def __init__(self):
        self.count = 0

    def line(self, verdict, name, note=""):
        self.count += 1
        name = name.replace("#", "")
        sys.stdout.write(f"\n{verdict} {self.count} - {name}{note}\n")

    def pytest_runtest_logreport(self, report):
        if report.skipped:
            self.line("ok", report.nodeid, f" # SKIP {report.longrepr[2]}")
        elif report.failed:
            self.line("not ok", report.nodeid)
        elif report.when == "call":
            self.line("ok", report.nodeid)

    def pytest_collectreport(self, report):
        if not report.passed:
            self.pytest_runtest_logreport(report)

    def pytest_unconfigure(self):
        sys.stdout.write(f"\n1..{self.count}\n")


def pytest_addoption(parser):
    parser.addoption("--tap", action="store_true", help="print a TAP line for each case")


def pytest_configure(config):
    if config.getoption("--tap"):
        config.pluginmanager.register(TapReporter())
