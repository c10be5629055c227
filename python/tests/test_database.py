"""Transactions, records, loading, copies and errors."""

import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import quadrille
from quadrille import Ball, Box, Database, Record


def test_the_package_and_the_library_have_one_version() -> None:
    assert quadrille.__version__ == metadata.version("quadrille")


def test_a_block_commits_unless_it_raises(db: Database) -> None:
    before = db.read()
    with db.write() as txn:
        txn.create_index("kept").put(1, [2, 3])
    with pytest.raises(KeyboardInterrupt), db.write() as txn:
        txn.drop_index("kept")
        txn.create_index("lost")
        raise KeyboardInterrupt
    assert (before.index_names(), db.read().index_names()) == ([], ["kept"])
    assert db.read().file_info().generation > before.file_info().generation


def test_a_block_may_end_its_transaction_early(db: Database) -> None:
    with db.write() as txn:
        txn.create_index("kept")
        txn.commit()
    with db.write() as txn:
        txn.create_index("lost")
        txn.rollback()
    db.write().create_index("collected")
    assert db.write().index_names() == ["kept"]


def test_another_thread_may_only_roll_back_and_the_block_learns_of_it(db: Database) -> None:
    with ThreadPoolExecutor(1) as other:
        with pytest.raises(quadrille.MisuseError, match="has ended"), db.write() as txn:
            index = txn.create_index("lost")
            for call in index.info, txn.commit:
                assert "belongs to the thread" in str(other.submit(call).exception())
            index.put(1, [0, 0])
            other.submit(txn.rollback).result()
    assert db.write().index_names() == []


def test_transactions_outlive_the_database_but_handles_end_with_them(tmp_path: Path) -> None:
    with quadrille.open(tmp_path / "a.qdb", "create") as db:
        db.load("a", [[0, 0], [1, 1]])
        snapshot = db.read()
    with pytest.raises(quadrille.MisuseError, match="a.qdb: the database has been closed"):
        db.read()
    with snapshot:
        index = snapshot.index("a")
        walk = index.by_distance([0, 0])
        assert next(walk) == (0, 0)
    calls: list[Any] = [index.info, walk.__next__, snapshot.check]
    for call in calls:
        with pytest.raises(quadrille.MisuseError, match="a.qdb: the transaction has ended"):
            call()


def test_random_writes_agree_with_a_dictionary(db: Database, rng: np.random.Generator) -> None:
    model: dict[int, Record] = {}
    db.load("a", np.empty((0, 2)), leaf_capacity=4)
    for _ in range(5):
        with db.write() as txn:
            index = txn.index("a")
            ids, points = rng.integers(0, 150, 60).tolist(), rng.random((60, 2))
            payloads = [rng.bytes(id % 7) for id in ids]
            index.put_batch(ids[:-1], points[:-1], payloads[:-1])
            index.put(ids[-1], points[-1], payloads[-1])
            for id, point, payload in zip(ids, points, payloads):
                model[id] = Record(id, tuple(point), payload)

            first, *others = rng.integers(0, 150, 10).tolist()
            assert index.erase(first) is (model.pop(first, None) is not None)
            assert index.erase_batch(others) == sum(bool(model.pop(id, None)) for id in others)
            corner = [id for id, record in model.items() if max(record.coordinates) <= 0.3]
            assert index.erase(Box([0, 0], [0.3, 0.3])) == len(list(map(model.pop, corner)))
        stored = db.read().index("a")
        assert [stored.get(id) for id in range(150)] == [model.get(id) for id in range(150)]
        assert [id for id in range(150) if id in stored] == sorted(model)
        assert (len(stored), stored.greatest_id()) == (len(model), max(model))
        for (ids, points, payloads), order in [(stored.records(), sorted(model)),
                                               (stored.get_batch(model), list(model))]:
            assert list(zip(ids, map(tuple, points), payloads)) == [model[id] for id in order]


def test_a_walk_ends_at_a_write(db: Database) -> None:
    with db.write() as txn:
        index = txn.create_index("a")
        walk = index.by_distance([0, 0])
        index.put(1, [0, 0])
        with pytest.raises(quadrille.MisuseError, match="was written to"):
            next(walk)


def test_boxes_are_put_and_loaded_as_boxes_or_rows(db: Database) -> None:
    db.load("a", [[0, 0, 1, 1]], shape="box", payloads=["é"])
    db.load("a", [[2, 2, 3, 3]], if_exists="append")
    with db.write() as txn:
        index = txn.index("a")
        index.put(2, Box([4, 4], [5, 5]))
        index.put_batch([3], Box([[6, 6]], [[7, 7]]))
        assert index.get(0) == (0, (0, 0, 1, 1), "é".encode())
        assert index.records().coordinates.tolist() == [[i, i, i + 1, i + 1] for i in (0, 2, 4, 6)]
        assert txn.index_shape("a") == txn.create_index("b", shape="box").info().shape == "box"


def test_append_keeps_the_options_and_numbers_on(db: Database) -> None:
    options: Any = {"kind": "kd", "space": "geographic", "leaf_capacity": 3, "balance": "none"}
    assert db.load("a", [[1, 2]], ids=[7], metadata={"k": "v"}, if_exists="append", **options) == 1
    assert db.load("a", [[3, 4], [5, 6]], if_exists="append") == 2
    assert db.read().index("a").records().ids.tolist() == [7, 8, 9]
    assert db.read().index("a").info() == quadrille.IndexInfo(
        name="a", dimensions=2, shape="point", count=3, bounds=Box([1, 2], [5, 6]),
        metadata={"k": "v"}, **options)
    with pytest.raises(quadrille.InvalidArgumentError, match="other settings"):
        db.load("a", [[0, 0]], space="planar", if_exists="append")
    db.load("a", [[0, 0, 0]], ids=[2**64 - 1], if_exists="replace")
    with pytest.raises(quadrille.InvalidArgumentError, match="no room"):
        db.load("a", [[0, 0, 0]], if_exists="append")
    assert db.load("a", np.empty((0, 3)), if_exists="append") == 0


def test_a_load_beyond_its_memory(db: Database, rng: np.random.Generator, tmp_path: Path) -> None:
    points = rng.random((60_000, 2))
    shares: list[float] = []
    with pytest.raises(quadrille.Error, match="nowhere"):
        db.load("a", points, memory_bytes=1 << 20, scratch_directory=tmp_path / "nowhere")
    db.load("a", points, memory_bytes=1 << 20, threads=2, progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1
    assert np.array_equal(db.read().index("a").records().coordinates, points)


def test_an_interrupted_load_changes_nothing(db: Database, rng: np.random.Generator) -> None:
    def interrupt(share: float) -> None:
        signal.default_int_handler(signal.SIGINT, None)

    with pytest.raises(KeyboardInterrupt):
        db.load("a", rng.random((20_000, 2)), progress=interrupt)
    assert db.write().index_names() == []


def test_names_notes_and_paths_may_be_any_bytes(tmp_path: Path) -> None:
    odd = os.fsdecode(b"\xff\xc3\xa9")
    with quadrille.open(tmp_path / odd, "create") as db, db.write() as txn:
        index = txn.create_index(odd)
        index.set_metadata(odd, odd + "\0")
        index.set_metadata("gone", "soon")
        index.set_metadata("gone", None)
        assert (txn.index_names(), index.info().metadata) == ([odd], {odd: odd + "\0"})
        with pytest.raises(quadrille.NotFoundError, match="é"):
            txn.index("other")


def test_copies(db: Database, tmp_path: Path) -> None:
    db.load("a", [[1, 2]], payloads=[b"\0x"])
    db.compact(tmp_path / "compact")
    db.seal(str(tmp_path / "sealed"))
    db.seal(bytes(tmp_path / "zstd"), zstd=True)
    for name in "compact", "sealed", "zstd":
        snapshot = quadrille.open(tmp_path / name, immutable=True).read()
        assert snapshot.index("a").get(0) == (0, (1, 2), b"\0x") and snapshot.check() == []
        info = snapshot.file_info()
        assert (info.format_version, info.sealed, info.zstd) == (1, name != "compact",
                                                                 name == "zstd")
        assert not (tmp_path / f"{name}-lock").exists()


def test_errors_follow_their_codes(db: Database, tmp_path: Path) -> None:
    db.load("a", [[1, 2]])
    (tmp_path / "text").write_text("not a database")
    with pytest.raises(quadrille.NotFoundError, match="missing") as missing:
        quadrille.open(tmp_path / "missing", "read_write")
    assert pickle.loads(pickle.dumps(missing.value)).args == missing.value.args
    with pytest.raises(quadrille.NotFoundError, match="no id 5"):
        db.read().index("a").get_batch([0, 5, 0])
    with pytest.raises(quadrille.NotADatabaseError):
        quadrille.open(tmp_path / "text")
    with pytest.raises(quadrille.InputOutputError):
        quadrille.open(tmp_path / ("long" * 100), "create")
    with pytest.raises(quadrille.ReadOnlyError):
        quadrille.open(tmp_path / "test.qdb").write()
    with pytest.raises(quadrille.AlreadyExistsError):
        db.load("a", [[1, 2]])
    with pytest.raises(quadrille.AlreadyExistsError, match="id 4"):
        db.load("b", [[1, 2], [3, 4]], ids=[4, 4])
    with db.write(), pytest.raises(quadrille.MisuseError, match="already has a write"):
        db.load("b", [[1, 2]])


def test_damage_is_raised_and_listed(db: Database, tmp_path: Path) -> None:
    db.load("a", [[0, 0], [1.2345, 1], [9, 9]])
    db.seal(tmp_path / "sound")
    sound = (tmp_path / "sound").read_bytes()
    (tmp_path / "damaged").write_bytes(sound.replace(np.float64(1.2345).tobytes(), bytes(8)))
    snapshot = quadrille.open(tmp_path / "damaged").read()
    with pytest.raises(quadrille.DamagedError, match="page"):
        snapshot.index("a").search(Ball([0, 0], 2))
    assert any(fault.index == "a" and fault.page is not None for fault in snapshot.check())
