"""Draws a benchmark's results: chart.py RESULTS.json CHART.png. Needs Matplotlib."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

LABELS = {
    "box-small": "box, about 100 hits",
    "box-large": "box, about 8,000 hits",
    "count": "count, about 160,000 hits",
    "radius": "radius, about 100 hits",
    "nearest-1": "nearest 1",
    "nearest-10": "nearest 10",
    "batch-shuffled": "a batch of a million nearest",
    "batch-sorted": "the same, sorted beforehand",
    "get": "get by id",
    "build": "bulk load (only ours is durable)",
    "puts-shuffled": "a million puts in one commit",
    "moves-1000": "a commit of 1,000 moves",
    "moves-1": "a commit of one move",
}


class Bar(NamedTuple):
    label: str
    speed: float
    peer: str
    target: float | None


def bars_of(tables: list[dict[str, Any]]) -> Iterator[Bar]:
    """The first row of each workload, against the first of its peers, which is the fastest."""
    rows = [row for table in tables for row in table["rows"] if row.get("speed")]
    for workload, label in LABELS.items():
        for row in [row for row in rows if row.get("workload") == workload][:1]:
            ratio = row["speed"][0]
            yield Bar(label, ratio["value"], ratio["unit"], ratio.get("at_least"))


def draw(bars: list[Bar]) -> Figure:
    figure = Figure(figsize=(8.5, 0.32 * len(bars) + 0.9), dpi=110, layout="constrained")
    axes = figure.add_subplot()
    for place, bar in enumerate(bars):
        colour = "#2b7bba" if bar.speed >= 1 else "#d1603d"
        axes.barh(place, bar.speed - 1, left=1, height=0.65, color=colour)
        if bar.target is not None:
            axes.vlines(bar.target, place - 0.42, place + 0.42, color="black", linewidth=1.2)
        end = max(bar.speed, bar.target or 1, 1)
        axes.text(end * 1.1, place, f"{bar.speed:.3g} {bar.peer}", va="center", fontsize=9)
    axes.axvline(1, color="grey", linewidth=0.8)
    axes.set_xscale("log")
    ticks = [0.3, 1, 3, 10, 30, 100]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xlim(0.2, 4 * max(bar.speed for bar in bars))
    axes.set_yticks(range(len(bars)), [bar.label for bar in bars])
    axes.invert_yaxis()
    axes.set_xlabel("times as fast as the best peer; a black mark is our target")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    bars = list(bars_of(json.loads(Path(sys.argv[1]).read_text())))
    if not bars:
        sys.exit(f"{sys.argv[1]} has no row that compares Quadrille with a peer")
    draw(bars).savefig(sys.argv[2], metadata={"Software": None})


if __name__ == "__main__":
    main()
