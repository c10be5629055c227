"""Every query, singly and in batches, beside a scan and beside SciPy's cKDTree."""

import itertools
import math
import pickle
from typing import Any, get_args

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from scipy.spatial import cKDTree

import quadrille
from quadrille import Ball, Box, Containing, Database, HalfSpace, Polygon, Region, Within

Array = NDArray[Any]
Random = np.random.Generator
TREES = [(kind, 2) for kind in get_args(quadrille.Kind)] + [("pr", 3), ("bintree", 5), (None, 8)]
every_tree = pytest.mark.parametrize("kind, dimensions", TREES)


def lattice(rng: Random, count: int, dimensions: int) -> Array:
    """Small integers: full of ties and of points on edges, and exact in any arithmetic."""
    return rng.integers(-12, 13, (count, dimensions)).astype(float)


def distances_to(points: Array, point: Array) -> Array:
    return np.sqrt(((points - point) ** 2).sum(axis=1))


def assert_finds(index: quadrille.Index, batch: Region | list[Region], singles: list[Region],
                 masks: list[Array]) -> None:
    expected = [np.flatnonzero(mask).tolist() for mask in masks]
    assert any(expected)
    for regions, threads in (batch, 1), (batch, 2), (singles, 0):
        assert [sorted(ids) for ids in index.search_batch(regions, threads=threads)] == expected
        assert index.count_batch(regions, threads=threads).tolist() == list(map(len, expected))
    assert [sorted(index.search(region)) for region in singles] == expected
    assert [sorted(index.records(region).ids) for region in singles] == expected
    assert [index.count(region) for region in singles] == list(map(len, expected))


@every_tree
def test_regions_agree_with_a_scan(db: Database, rng: Random, kind: Any, dimensions: int) -> None:
    points, places = lattice(rng, 600, dimensions), lattice(rng, 12, dimensions)
    sizes = rng.integers(0, 10 * dimensions, len(places))
    db.load("a", points, kind=kind, leaf_capacity=8)
    index = db.read().index("a")

    low, high = places - sizes[:, None], places + sizes[:, None]
    low[0, 0], high[1, -1] = -math.inf, math.inf
    assert_finds(index, Box(low, high), list(map(Box, low, high)),
                 [((points >= a) & (points <= b)).all(axis=1) for a, b in zip(low, high)])
    assert_finds(index, Ball(places, sizes), list(map(Ball, places, sizes)),
                 [distances_to(points, center) <= size for center, size in zip(places, sizes)])
    assert_finds(index, HalfSpace(places, 3), [HalfSpace(normal, 3) for normal in places],
                 [points @ normal <= 3 for normal in places])
    assert_finds(index, Ball(places[0], sizes), [Ball(places[0], size) for size in sizes],
                 [distances_to(points, places[0]) <= size for size in sizes])


@every_tree
def test_nearest_agrees_with_a_scan(db: Database, rng: Random, kind: Any, dimensions: int) -> None:
    points, places = lattice(rng, 600, dimensions), lattice(rng, 12, dimensions)
    db.load("a", points, kind=kind, leaf_capacity=8)
    index = db.read().index("a")
    batch = index.nearest_batch(places, 9)
    for row, place in enumerate(places):
        distances = distances_to(points, place)
        order = np.argsort(distances, kind="stable")
        expected = distances[order[:9]], order[:9]
        assert_array_equal(index.nearest(place, 9), expected)
        assert_array_equal((batch.distances[row], batch.ids[row]), expected)
    assert list(index.by_distance(place)) == list(zip(distances[order], order))


@pytest.mark.parametrize("dimensions", [2, 3, 6])
def test_batches_agree_with_scipy(db: Database, rng: Random, dimensions: int) -> None:
    points, places = rng.normal(size=(3000, dimensions)), rng.normal(size=(2100, dimensions))
    db.load("a", points)
    index, tree = db.read().index("a"), cKDTree(points)

    distances, ids = index.nearest_batch(places, 4, max_distance=0.7, threads=2)
    their_distances, their_ids = tree.query(places, 4, distance_upper_bound=0.7)
    assert np.isinf(their_distances).any()
    assert_array_equal(ids, np.where(their_ids == len(points), quadrille.NO_ID, their_ids))
    assert_allclose(distances, their_distances, rtol=1e-14)
    with pytest.raises(IndexError):
        points[ids]

    found = index.search_batch(Ball(places, 0.3), threads=2)
    assert list(map(sorted, found)) == list(map(sorted, tree.query_ball_point(places, 0.3)))


def test_nearest_takes_a_distance_a_region_and_a_filter(db: Database, rng: Random) -> None:
    points, places = lattice(rng, 300, 2), lattice(rng, 8, 2)
    db.load("a", points)
    index = db.read().index("a")
    options: Any = {"max_distance": 6, "region": HalfSpace([1, 0], 0)}
    batch = index.nearest_batch(places, 5, filter=lambda id: id % 3, threads=2, **options)
    for place, padded in zip(places, batch.ids):
        distances = distances_to(points, place)
        near = [id for id in np.argsort(distances, kind="stable")
                if distances[id] <= 6 and points[id, 0] <= 0]
        wanted = [id for id in near if id % 3][:5]
        assert [found.id for found in index.by_distance(place, **options)] == near
        assert index.nearest(place, 5, filter=lambda id: id % 3, **options).ids.tolist() == wanted
        assert padded.tolist() == wanted + [quadrille.NO_ID] * (5 - len(wanted))


def test_a_filter_may_query_raise_or_close(db: Database) -> None:
    db.load("a", [[0, 0], [1, 0], [2, 0]], payloads=["x", "y", "z"])
    snapshot = db.read()
    index = snapshot.index("a")
    last = index.nearest([0, 0], filter=lambda id: index.get_batch([id]).payloads == [b"z"])
    assert last.ids.tolist() == [2]
    with pytest.raises(ZeroDivisionError):
        index.nearest_batch([[0, 0]], filter=lambda id: 1 / 0)
    with pytest.raises(ValueError, match="ambiguous"):
        index.nearest([0, 0], filter=lambda id: np.ones(2))

    def close(id: int) -> bool:
        snapshot.close()
        return True

    assert index.nearest([0, 0], 3, filter=close).ids.tolist() == [0, 1, 2]
    with pytest.raises(quadrille.MisuseError):
        len(index)


def test_empty_questions_and_answers_keep_their_shapes(db: Database) -> None:
    db.load("empty", np.empty((0, 3)))
    db.load("one", [[1, 2, 3]])
    empty, one = map(db.read().index, ["empty", "one"])
    assert empty.nearest([0, 0, 0], 5).ids.shape == (0,)
    assert empty.nearest_batch([[0, 0, 0]], 2).distances.tolist() == [[math.inf] * 2]
    assert empty.records().coordinates.shape == one.get_batch([]).coordinates.shape == (0, 3)
    assert one.nearest([0, 0, 0], 2**64 - 1).ids.tolist() == [0]
    assert one.nearest_batch([], 4).ids.shape == (0, 4)
    assert one.nearest_batch([[0, 0, 0]], 0).ids.shape == (1, 0)
    assert len(one.search_batch([])) == len(one.search_batch(Ball(np.empty((0, 3)), 1))) == 0
    assert one.count_batch([]).shape == one.locate_batch([]).probes.shape == (0,)


def test_a_batch_is_a_sequence_of_arrays(db: Database) -> None:
    db.load("a", [[0, 0], [5, 5]])
    found = db.read().index("a").search_batch([Ball([5, 5], 0), Ball([2, 2], 1), Ball([0, 0], 1)])
    assert (found.ids.tolist(), found.offsets.tolist()) == ([1, 0], [0, 1, 1, 2])
    assert (len(found), found[0].tolist(), found[-1].tolist()) == (3, [1], [0])
    with pytest.raises(IndexError):
        found[3]


def test_polygons(db: Database, rng: Random) -> None:
    points = lattice(rng, 600, 2)
    db.load("a", points)
    steps = np.abs(points).sum(axis=1)
    diamond = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
    ring = Polygon(9 * diamond, [4 * diamond])
    parts = Polygon.from_parts([[9 * diamond, 4 * diamond], [2 * diamond]])
    in_ring = (steps >= 4) & (steps <= 9)
    polygons: list[Region] = [ring, parts]
    assert_finds(db.read().index("a"), pickle.loads(pickle.dumps(polygons)), polygons,
                 [in_ring, in_ring | (steps <= 2)])


@pytest.mark.parametrize("dimensions", [2, 3])
def test_boxes(db: Database, rng: Random, dimensions: int) -> None:
    low, a = lattice(rng, 500, dimensions), lattice(rng, 30, dimensions)
    high, b = low + rng.integers(0, 9, low.shape), a + rng.integers(0, 9, a.shape)
    db.load("a", Box(low, high))
    index = db.read().index("a")
    assert_array_equal(index.records().coordinates, np.hstack([low, high]))

    boxes, a, b = list(map(Box, a, b)), a[:, None], b[:, None]
    batch = Box(a[:, 0], b[:, 0])
    assert_finds(index, batch, list(boxes), list(((low <= b) & (high >= a)).all(axis=2)))
    assert_finds(index, Within(batch), list(map(Within, boxes)),
                 list(((low >= a) & (high <= b)).all(axis=2)))
    assert_finds(index, Containing(batch), list(map(Containing, boxes)),
                 list(((low <= a) & (high >= b)).all(axis=2)))
    gaps = distances_to(np.clip(a[0], low, high), a[0])
    assert_array_equal(index.nearest(a[0, 0], 40).ids, np.argsort(gaps, kind="stable")[:40])


def test_geographic_neighbours_agree_with_scipy_on_the_sphere(db: Database, rng: Random) -> None:
    def on_sphere(places: Array) -> Array:
        east, north = np.radians(places).T
        return np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]

    points, places = np.split(rng.uniform([-180, -90], [180, 90], (1100, 2)), [1000])
    db.load("a", points, space="geographic")
    index = db.read().index("a")
    chords, ids = cKDTree(on_sphere(points)).query(on_sphere(places), 3)
    found = index.nearest_batch(places, 3)
    assert_array_equal(found.ids, ids)
    assert_allclose(found.distances, 2 * 6_371_008.8 * np.arcsin(chords / 2), rtol=1e-9)
    assert index.count(Box([170, -90], [-170, 90])) == (np.abs(points[:, 0]) >= 170).sum()


@pytest.mark.parametrize("kind, method", [
    ("pr", "hash"), ("compressed", "finger"), ("dynamic", "skip"), ("kd", "automatic")])
def test_locate(db: Database, rng: Random, kind: Any, method: Any) -> None:
    points = rng.uniform(1, 2, (200, 2))
    db.load("a", points, kind=kind, leaf_capacity=4)
    index = db.read().index("a")
    batch = index.locate_batch(points, method=method)
    assert ((batch.cells.min <= points) & (points < batch.cells.max)).all()
    assert np.isnan(batch.holes.min).all() and (batch.probes > 0).all()
    for id, point in itertools.islice(enumerate(points), 20):
        where = index.locate(point, method="descent")
        assert where.cell == Box(batch.cells.min[id], batch.cells.max[id]) and where.hole is None
        assert id in where.ids and sorted(where.ids) == sorted(batch.ids[id])


def test_locate_reports_a_hole(db: Database) -> None:
    db.load("a", [[1, 1], [1.001, 1.001], [100, 100]], kind="compressed", leaf_capacity=1)
    index = db.read().index("a")
    hole, holes = index.locate([20, 20]).hole, index.locate_batch([[20, 20]]).holes
    assert hole is not None and sorted(index.search(hole)) == [0, 1]
    assert hole == Box(holes.min[0], holes.max[0])
