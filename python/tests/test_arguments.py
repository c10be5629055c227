"""Odd arrays give the right answer, and wrong ones a clear error that changes nothing."""

import copy
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import quadrille
from quadrille import Database, InvalidArgumentError as Invalid

POINTS = np.arange(12.0).reshape(6, 2)


def unaligned(array: Any) -> Any:
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize("points", [
    *(POINTS.astype(dtype) for dtype in ["f2", "f4", ">f8", "g", "i1", "i8", ">u8"]),
    POINTS.tolist(), np.asfortranarray(POINTS), POINTS.repeat(2, axis=1)[:, ::2],
    POINTS[::-1].copy()[::-1], unaligned(POINTS), np.ma.array(POINTS), memoryview(POINTS.data)])
def test_coordinates_in_any_layout(db: Database, points: Any) -> None:
    db.load("a", points)
    index = db.read().index("a")
    assert np.array_equal(index.records().coordinates, POINTS)
    assert index.nearest_batch(points).ids.ravel().tolist() == list(range(6))
    for region in quadrille.Box(points, points), quadrille.Ball(points, 0):
        assert index.search_batch(region).ids.tolist() == list(range(6))


@pytest.mark.parametrize("ids", [
    [0, 2**53 + 1, 2**64 - 1], np.array([0, 2**53 + 1, 2**64 - 1], object), range(3), {1, 2, 3},
    [np.int8(1), np.uint64(2**63 + 1), 2**63 + 2], np.arange(6, dtype=">i2")[::2],
    unaligned(np.arange(3, dtype="u8"))])
def test_ids_keep_every_bit(db: Database, ids: Any) -> None:
    db.load("a", POINTS[:3], ids=ids)
    index = db.read().index("a")
    assert index.records().ids.tolist() == index.get_batch(ids).ids.tolist() == list(map(int, ids))


@pytest.mark.parametrize("call, error, message", [
    ("index.get(-1)", Invalid, "an id must be from 0 to 2"),
    ("index.get(2**64)", Invalid, "not 18446744073709551616"),
    ("index.get(1.0)", TypeError, "an id must be an integer, not float"),
    ("index.erase(np.float32(1.5))", TypeError, "not float32"),
    ("index.erase(True)", TypeError, "not bool"),
    ("index.erase_batch([1, -1])", Invalid, "not -1"),
    ("index.erase_batch([1, 2.5])", TypeError, "not float"),
    ("index.erase_batch(np.array([1, -1]))", Invalid, "not -1"),
    ("index.erase_batch(np.array([1.0]))", TypeError, "not float64"),
    ("index.erase_batch(np.array([True]))", TypeError, "not bool"),
    ("index.erase_batch(np.array([[1]]))", Invalid, r"shape \(n,\), not \(1, 1\)"),
    ("index.erase_batch(np.ma.array([1], mask=True))", Invalid, "masked"),
    ("index.erase_batch(b'\\1')", TypeError, "not bytes"),
    ("index.erase_batch(1)", TypeError, "not int"),
    ("index.put(1, [np.nan, 0])", Invalid, "x of the point is nan"),
    ("index.put(1, [0, 1e200])", Invalid, "beyond the limit"),
    ("index.put(1, [0, 2**53 + 1])", Invalid, "would be rounded"),
    ("index.put(1, np.ones(2, np.longdouble) / 3)", Invalid, "would be rounded"),
    ("index.put(1, [1j, 0])", TypeError, "not complex128"),
    ("index.put(1, ['1', '2'])", TypeError, "must be floats"),
    ("index.put(1, [None, 0])", TypeError, "not object"),
    ("index.put(1, np.ma.array([1, 2], mask=[0, 1]))", Invalid, "masked"),
    ("index.put(1, [0, 0, 0])", Invalid, r"shape \(2,\), not \(3,\)"),
    ("index.put(1, Box([0], [1]))", Invalid, "holds points, not boxes"),
    ("index.put(1, [0, 0], 5)", TypeError, "bytes or str, not int"),
    ("index.put(1, [0, 0], bytes(2**24 + 1))", Invalid, "16 MiB"),
    ("index.put_batch([1, 2], [[0, 0]])", Invalid, "2 ids for 1 records"),
    ("index.put_batch([1], [[0, 0]], [])", Invalid, "0 payloads for 1 records"),
    ("index.put(1, (0, 0), chr(0xdc80))", Invalid, "UTF-8"),
    ("index.put_batch([1], [[0, 0]], 'x')", TypeError, "one payload for each"),
    ("index.put_batch([1, 2], [[0, 0], [0]])", Invalid, "regular array"),
    ("index.nearest([[0, 0]])", Invalid, "nearest_batch takes many"),
    ("index.nearest([0, 0], -1)", Invalid, "k must be from 0"),
    ("index.nearest([0, 0], 1.5)", TypeError, "k must be an integer"),
    ("index.nearest([0, 0], max_distance=np.nan)", Invalid, "0 or more"),
    ("index.nearest([0, 0], max_distance=[1])", Invalid, "max_distance must have shape"),
    ("index.nearest([0, 0], filter=3)", TypeError, "not callable"),
    ("index.nearest_batch(np.zeros((2, 3)))", Invalid, r"shape \(n, 2\), not \(2, 3\)"),
    ("index.nearest_batch([0, 0])", Invalid, r"shape \(n, 2\), not \(2,\)"),
    ("index.nearest_batch([[0, 0], [0, np.inf]])", Invalid, "offset 1"),
    ("index.nearest_batch([[0, 0]], threads=-1)", Invalid, "threads must be from 0"),
    ("index.nearest_batch([[0, 0]], 2**62)", ValueError, "too big"),
    ("index.by_distance([np.nan, 0])", Invalid, "nan"),
    ("index.search((0, 0, 1, 1))", TypeError, "expected a Box, Ball"),
    ("index.search(Box([1, 1], [0, 0]))", Invalid, "reversed"),
    ("index.search(Box([0] * 9, [1] * 9))", Invalid, "at most 8"),
    ("index.search(Ball([], 1))", Invalid, "0 coordinates"),
    ("index.search(Ball([0, 0], -1))", Invalid, "radius must be 0 or more"),
    ("index.erase(Ball([[0, 0]], 9))", Invalid, "batch of regions"),
    ("index.search_batch(np.zeros((1, 4)))", TypeError, r"Box\(mins, maxs\)"),
    ("index.count_batch(Ball([[0, 0], [np.nan, 0]], 1))", Invalid, "offset 1"),
    ("index.count_batch(Box(np.zeros((2, 3)), [1, 1, 1]))", Invalid, "3 coordinates"),
    ("index.locate([0, 0], method='guess')", Invalid, "method must be one of"),
    ("Box([0, 0, 0], [1])", Invalid, "min has 3 coordinates, but max has 1"),
    ("Ball(np.zeros((3, 2)), [1, 2])", Invalid, "differ in length: 3 and 2"),
    ("Ball([0, 0], [[1]])", Invalid, "radius must have shape"),
    ("Within([0, 0, 1, 1])", TypeError, "expected a Box"),
    ("Polygon([[0, 0], [1, 1]])", Invalid, "three|3"),
    ("Polygon([[0, 0], [1, 1], [np.nan, 0]])", Invalid, "nan|finite"),
    ("txn.create_index('b', kind='oak')", Invalid, "kind must be one of 'pr', .* not 'oak'"),
    ("txn.create_index('b', dimensions=9)", Invalid, "dimensions"),
    ("txn.create_index('b', space=1)", TypeError, "space must be a str, not int"),
    ("txn.create_index(5)", TypeError, "a name must be a str"),
    ("db.load('b', [1, 2])", Invalid, r"shape \(n, d\)"),
    ("db.load('b', np.zeros((2, 5)), shape='box')", Invalid, r"shape \(n, 2 \* d\)"),
    ("db.load('b', np.zeros((2, 100)))", Invalid, "dimensions"),
    ("db.load('b', [[0, 0], [0, np.nan]])", Invalid, "id 1"),
    ("db.load('b', [[0, 0]], if_exists='maybe')", Invalid, "if_exists must be one of"),
    ("db.seal('a\\0b')", Invalid, "null byte"),
    ("open('b', 'w')", Invalid, "mode must be one of"),
])
def test_refusals(db: Database, call: str, error: type[Exception], message: str, tmp_path: Path,
                  monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    with db.write() as txn:
        index = txn.create_index("a")
        index.put_batch(range(6), POINTS)
        with pytest.raises(error, match=message):
            eval(call, {**vars(quadrille), "np": np, "db": db, "txn": txn, "index": index})
        assert txn.index_names() == ["a"] and np.array_equal(index.records().coordinates, POINTS)


def test_regions_show_and_keep_their_own_numbers() -> None:
    corner = np.array([0.0, 1.0])
    box = quadrille.Box(corner, [2, 3])
    regions = [box, quadrille.Within(box), quadrille.Ball(corner, 2),
               quadrille.HalfSpace(corner, 2)]
    corner[0] = 9
    assert repr(regions) == ("[Box([0.0, 1.0], [2.0, 3.0]), Within(Box([0.0, 1.0], [2.0, 3.0])), "
                             "Ball([0.0, 1.0], 2.0), HalfSpace([0.0, 1.0], 2.0)]")
    assert pickle.loads(pickle.dumps(regions)) == regions and regions[2] != regions[3]


def test_handles_refuse_to_be_copied(db: Database) -> None:
    txn = db.write()
    for handle in db, db.read(), txn.create_index("a"), txn.create_raster("b", width=1, height=1):
        with pytest.raises(TypeError, match="cannot be pickled"):
            pickle.dumps(handle, protocol=0)
        with pytest.raises(TypeError, match="cannot be pickled"):
            copy.copy(handle)
