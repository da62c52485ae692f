"""`RASTRUM_PROGRAM` names the command line, whose bytes the package must give."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `rastrum` in a scratch folder, which is the test's working directory too."""
    program = Path(os.environ.get("RASTRUM_PROGRAM", ROOT / "target/debug/rastrum")).resolve()
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        words = [program, *line.split(), *more]
        return subprocess.run(words, check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture
def root():
    return ROOT
