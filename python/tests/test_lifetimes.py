"""Runs each of scenarios.py in an interpreter of its own, which must end quietly."""

import subprocess
import sys
from pathlib import Path

import pytest

import scenarios


@pytest.mark.parametrize("turn", range(2))
@pytest.mark.parametrize("name", scenarios.SCENARIOS)
def test_scenario(name: str, turn: int, seed: int, tmp_path: Path) -> None:
    command = [sys.executable, "-X", "dev", scenarios.__file__, name, str(2 * seed + turn)]
    # The timeout only turns a deadlock into a failure.
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (ended.returncode, ended.stderr) == (0, ""), command
