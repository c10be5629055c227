"""Races the installed package against SciPy's cKDTree and rtree, and compares their answers.

Each time is the least of three runs, and cKDTree's is that of its best settings for that row.
Quadrille answers from a durable file in the system's cache, the others from memory.
"""

import argparse
import itertools
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import rtree
from numpy.typing import NDArray
from scipy.spatial import cKDTree

import quadrille
from quadrille import Ball, Box

Array = NDArray[Any]
Timed = tuple[float, Any]
Question = tuple[str, Callable[[], Any], Callable[[Any], Any], Callable[[Any, Any], bool]]


def timed(call: Callable[..., Any], *arguments: Any, runs: int = 3) -> Timed:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        answer = call(*arguments)
        seconds.append(time.perf_counter() - start)
    return min(seconds), answer


def same_distances(ours: quadrille.Neighbors, theirs: tuple[Array, Array]) -> bool:
    """Not ids, since the others break ties as they please."""
    return np.allclose(ours.distances.ravel(), theirs[0].ravel(), rtol=1e-14, atol=0)


def same_ids(ours: Iterable[Array], theirs: Iterable[list[int]]) -> bool:
    return all(sorted(a.tolist()) == sorted(b) for a, b in zip(ours, theirs, strict=True))


def print_header(title: str, peer: str) -> None:
    print(f"\n| {title} | Quadrille | {peer} | ratio |\n| --- | --: | --: | --: |")


def print_row(name: str, ours: float, theirs: float, note: str = "") -> None:
    print(f"| {name} | {ours:.3g} s | {theirs:.3g} s{note} | {theirs / ours:.1f} |", flush=True)


def queries_near(points: Array, count: int) -> tuple[Array, float]:
    """Places close to random points, and a radius that typically holds ten points."""
    rng = np.random.default_rng(2)
    centers = points[rng.integers(0, len(points), count)]
    tenth = [np.partition(np.hypot(*(points - center).T), 10)[10] for center in centers[:9]]
    radius = float(np.median(tenth))
    return centers + rng.normal(0, radius, centers.shape), radius


def questions(index: quadrille.Index, queries: Array, radius: float) -> list[Question]:
    def nearest(k: int, threads: int) -> Question:
        return (f"{len(queries):,} nearest {k}, {threads} thread{'s' * (threads > 1)}",
                lambda: index.nearest_batch(queries, k, threads=threads),
                lambda tree: tree.query(queries, k, workers=threads), same_distances)

    some, few = queries[:len(queries) // 5], queries[:len(queries) // 50]
    return [
        *itertools.starmap(nearest, itertools.product([1, 10], [1, 2])),
        (f"{len(some):,} balls", lambda: index.search_batch(Ball(some, radius)),
         lambda tree: tree.query_ball_point(some, radius, return_sorted=False), same_ids),
        (f"{len(few):,} nearest 10, a call each", lambda: [index.nearest(x, 10) for x in few],
         lambda tree: [tree.query(x, 10) for x in few],
         lambda ours, theirs: all(map(same_distances, ours, theirs)))]


def race_scipy(db: quadrille.Database, points: Array, query_count: int) -> None:
    load, _ = timed(lambda: db.load("all", points, if_exists="replace"), runs=1)
    asked = questions(db.read().index("all"), *queries_near(points, query_count))
    ours = [timed(ask) for _, ask, _, _ in asked]

    # Every setting runs once; the best for each row then runs twice more.
    trees = {}
    for leaf_size, balanced in [(16, False), (32, False), (64, False), (16, True)]:
        label = f" [{leaf_size}, {'median' if balanced else 'midpoint'}]"
        trees[label] = timed(lambda: cKDTree(points, leaf_size, balanced_tree=balanced), runs=1)
    print_header(f"{len(points):,} points", "cKDTree [leaf size, split]")
    build, label = min((seconds, label) for label, (seconds, _) in trees.items())
    print_row("build, once (Quadrille on every core)", load, build, label)
    for (name, _, ask, agree), (our_seconds, our_answer) in zip(asked, ours):
        first, label = min((timed(ask, tree, runs=1)[0], key) for key, (_, tree) in trees.items())
        again, answer = timed(ask, trees[label][1], runs=2)
        if not agree(our_answer, answer):
            raise SystemExit(f"cKDTree's answers differ: {name}")
        print_row(name, our_seconds, min(first, again), label)


def race_rtree(db: quadrille.Database, points: Array, query_count: int) -> None:
    """A call for each query on both sides, since Debian's rtree has no batches."""
    queries, radius = queries_near(points, query_count)
    boxes = np.hstack([queries - 3 * radius, queries + 3 * radius]).tolist()
    places, rows = queries.tolist(), np.hstack([points, points]).tolist()
    load, _ = timed(db.load, "sample", points, runs=1)
    build, tree = timed(rtree.Index, ((id, row, None) for id, row in enumerate(rows)), runs=1)
    index = db.read().index("sample")
    print_header(f"a sample of {len(points):,} points", "rtree")
    print_row("build, once", load, build)

    theirs, their_ids = timed(lambda: [list(tree.intersection(box)) for box in boxes])
    ours, ids = timed(lambda: [index.search(Box(box[:2], box[2:])) for box in boxes])
    batched, batch = timed(index.search_batch, Box(queries - 3 * radius, queries + 3 * radius))
    if not (same_ids(ids, their_ids) and same_ids(batch, their_ids)):
        raise SystemExit("rtree's boxes differ")
    print_row(f"{query_count:,} boxes, a call each", ours, theirs)
    print_row("the same, Quadrille in a batch", batched, theirs)

    theirs, their_ids = timed(lambda: [list(tree.nearest(x, 10))[:10] for x in places])
    ours, found = timed(lambda: [index.nearest(x, 10) for x in places])
    distances = np.linalg.norm(points[their_ids] - queries[:, None], axis=2)
    if not all(map(same_distances, found, zip(distances, their_ids))):
        raise SystemExit("rtree's neighbours differ")
    print_row(f"{query_count:,} nearest 10, a call each", ours, theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("points", nargs="?", type=Path,
                        help="a .npy file of shape (n, 2); by default, 2,000,000 uniform points")
    parser.add_argument("--queries", type=int, default=500_000, help="in a batch of nearest")
    parser.add_argument("--rtree-points", type=int, default=500_000, help="the sample for rtree")
    parser.add_argument("--directory", type=Path, help="where the temporary database goes")
    options = parser.parse_args()

    rng = np.random.default_rng(1)
    points = np.load(options.points) if options.points else rng.random((2_000_000, 2))
    sample = rng.choice(points, min(options.rtree_points, len(points)), replace=False)
    with (tempfile.TemporaryDirectory(dir=options.directory) as directory,
          quadrille.open(Path(directory) / "benchmark.qdb", "create") as db):
        race_scipy(db, points, options.queries)
        race_rtree(db, sample, options.queries // 50)
    print("\nThe answers agree.")


if __name__ == "__main__":
    main()
