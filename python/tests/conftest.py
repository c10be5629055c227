"""Fixtures. QUADRILLE_SEED changes the random data, and every run prints its seed."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import quadrille

SEED = int(os.environ.get("QUADRILLE_SEED", "1"))


def pytest_terminal_summary(terminalreporter: Any) -> None:
    terminalreporter.write_line(f"QUADRILLE_SEED={SEED}")


@pytest.fixture
def seed() -> int:
    return SEED


@pytest.fixture
def rng() -> np.random.Generator:
    return np.random.default_rng(SEED)


@pytest.fixture
def db(tmp_path: Path) -> Iterator[quadrille.Database]:
    """An empty database, which must be sound at the end."""
    with quadrille.open(tmp_path / "test.qdb", "create") as database:
        yield database
        assert database.read().check() == []
