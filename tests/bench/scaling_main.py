"""Runs the cases of every scaling_*.py."""
import importlib
import os
import sys
from pathlib import Path

from scaling import run_cases

for path in sorted(Path(__file__).parent.glob("scaling_*.py")):
    if path.name != Path(__file__).name:
        importlib.import_module(path.stem)
sys.exit(0 if run_cases(os.environ.get("CASES", "")) else 1)
