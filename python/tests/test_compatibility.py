"""Every call that a release had can still be made. released_api.txt is only ever added to."""

import inspect
from pathlib import Path

import pytest

import quadrille

RELEASED = Path(__file__).with_name("released_api.txt").read_text().splitlines()


def parameters_of(function):
    """Each as `name`, `name=default`, or with a leading `*` if it is keyword-only."""
    return [("*" if p.kind is p.KEYWORD_ONLY else "") + p.name
            + ("" if p.default is p.empty else f"={p.default!r}".replace(" ", ""))
            for p in inspect.signature(function).parameters.values() if p.name != "self"]


@pytest.mark.parametrize("line", RELEASED)
def test_a_released_name_takes_the_same_arguments(line):
    name, *released = line.split()
    item = quadrille
    for part in name.removesuffix("()").split("."):
        item = getattr(item, part)
    if not name.endswith("()"):
        return
    current = parameters_of(item)
    positional = [parameter for parameter in released if not parameter.startswith("*")]
    assert current[:len(positional)] == positional
    assert set(released) <= set(current)
    assert all("=" in parameter for parameter in set(current) - set(released))
