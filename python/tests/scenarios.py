"""Orders of closing, collecting, forking and exiting. Usage: scenarios.py NAME SEED."""

import contextlib
import gc
import itertools
import os
import random
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

import quadrille
from quadrille import Ball, Database, MisuseError

POINTS = np.random.default_rng(0).random((2000, 2))
SCENARIOS: dict[str, Callable[[], None]] = {}


def scenario(function: Callable[[], None]) -> Callable[[], None]:
    SCENARIOS[function.__name__] = function
    return function


def prepare() -> None:
    with quadrille.open("writable", "create") as db:
        db.load("points", POINTS, leaf_capacity=8)
        with db.write() as txn:
            txn.create_raster("raster", width=8, height=8, value=3)
        db.seal("sealed", zstd=True)


def open_either() -> Database:
    return quadrille.open(random.choice(["writable", "sealed"]), buffer_bytes=1 << 20)


def every_handle() -> list[Any]:
    db, other = quadrille.open("writable", "read_write"), open_either()
    handles: list[Any] = [db, other]
    transactions: list[Any] = [other.read(), db.write()]
    for txn in transactions:
        index = txn.index("points")
        walk = index.by_distance([0, 0])
        next(walk)
        handles += [txn, index, txn.raster("raster"), walk]
    return handles


def use(handle: Any) -> None:
    if isinstance(handle, Database):
        assert len(handle.read().index("points")) == len(POINTS)
    elif isinstance(handle, quadrille.Transaction):
        assert handle.index_names() == ["points", "raster"]
    elif isinstance(handle, quadrille.Index):
        if isinstance(handle, quadrille.WritableIndex):
            handle.put(5, POINTS[5], "changed")
        assert handle.nearest(POINTS[5]).ids == [5]
    elif isinstance(handle, quadrille.Raster):
        assert handle.value_at([1, 1]) == 3
    else:
        next(handle, None)


def act(handles: list[Any]) -> None:
    """Uses, ends or drops one handle. Any answer must be right, and any error a MisuseError."""
    number = random.randrange(len(handles))
    action = random.choice(["use", "use", "use", "end", "drop", "drop in a cycle", "collect"])
    with contextlib.suppress(MisuseError):
        if action == "use":
            use(handles[number])
        elif action == "end":
            endings = [name for name in ("close", "commit", "rollback")
                       if hasattr(handles[number], name)]
            if endings:
                getattr(handles[number], random.choice(endings))()
        elif action == "collect":
            gc.collect(1)
        else:
            holder = [handles.pop(number)]
            if action == "drop in a cycle":
                holder.append(holder)


def assert_free_and_sound() -> None:
    gc.collect()
    with quadrille.open("writable", "read_write") as db, db.write() as txn:
        assert len(txn.index("points")) == len(POINTS) and db.read().check() == []


@scenario
def any_order_on_any_thread() -> None:
    gc.freeze()
    with ThreadPoolExecutor(2) as others:
        for _ in range(60):
            handles = every_handle()
            while handles:
                if random.random() < 0.7:
                    act(handles)
                else:
                    others.submit(act, handles).result()
            gc.collect()
    assert_free_and_sound()


@scenario
def ending_while_others_query() -> None:
    def query(index: quadrille.Index, started: threading.Barrier) -> None:
        started.wait()
        with contextlib.suppress(MisuseError):
            while True:
                assert index.nearest_batch(POINTS[:50]).ids.ravel().tolist() == list(range(50))
                assert len(index.records(Ball([0, 0], 9)).ids) == len(POINTS)

    with ThreadPoolExecutor(3) as others:
        for _ in range(25):
            db, reader = quadrille.open("writable", "read_write"), open_either()
            snapshot, txn, started = reader.read(), db.write(), threading.Barrier(4)
            shared = snapshot.index("points")
            queries = [others.submit(query, index, started)
                       for index in (shared, shared, txn.index("points"))]
            started.wait()
            for end in random.sample([db.close, reader.close, snapshot.close, txn.commit], 4):
                time.sleep(random.random() / 500)
                end()
            for future in queries:
                future.result()


@scenario
def rolling_back_while_the_owner_writes() -> None:
    db = quadrille.open("writable", "read_write")
    with ThreadPoolExecutor(1) as other:
        for _ in range(25):
            with contextlib.suppress(MisuseError), db.write() as txn:
                index = txn.index("points")
                other.submit(time.sleep, random.random() / 200)
                other.submit(txn.rollback)
                while True:
                    index.put_batch(range(5000, 5100), POINTS[:100])
    assert_free_and_sound()


@scenario
def one_walk_on_many_threads() -> None:
    walk = open_either().read().index("points").by_distance([0, 0])
    seen: list[int] = []

    def consume() -> None:
        while len(seen) < len(POINTS):
            with contextlib.suppress(ValueError):  # "generator already executing"
                seen.extend(found.id for found in itertools.islice(walk, 1))

    with ThreadPoolExecutor(3) as others:
        for future in [others.submit(consume) for _ in range(3)]:
            future.result()
    assert sorted(seen) == list(range(len(POINTS)))


@scenario
def writers_wait_without_the_gil() -> None:
    db = quadrille.open("writable", "read_write")

    def count_up(_: int) -> None:
        with db.write() as txn:
            index = txn.index("points")
            index.set_metadata("count", index.info().metadata.get("count", "") + "|")

    abandoned = []
    owner = threading.Thread(target=lambda: abandoned.append(db.write()))
    owner.start()
    owner.join()
    with ThreadPoolExecutor(4) as others:
        counted = others.map(count_up, range(20))
        abandoned.clear()
        list(counted)
    assert db.read().index("points").info().metadata == {"count": "|" * 20}


@scenario
def queries_release_the_gil() -> None:
    """With forced switches put off, only a call that lets go of the GIL lets the other run."""
    sys.setswitchinterval(1e6)
    index, ball = open_either().read().index("points"), Ball([0, 0], 1)
    calls: list[tuple[Any, Any]] = [
        (index.nearest, [0, 0]), (index.nearest_batch, POINTS[:9]), (index.search, ball),
        (index.search_batch, [ball]), (index.count, ball), (index.count_batch, [ball]),
        (index.records, ball), (index.locate, [0, 0]), (index.get, 1)]
    for call, argument in calls:
        gate = threading.Lock()
        gate.acquire()
        other = threading.Thread(target=gate.acquire)
        other.start()
        gate.release()
        while other.is_alive():
            call(argument)


def start_daemons() -> None:
    """Threads that are for ever inside a query, a callback, a load or the queue of writers."""
    db, index = quadrille.open("other", "create"), open_either().read().index("points")
    jobs: list[Callable[[], object]] = [
        lambda: index.nearest_batch(POINTS, threads=2),
        lambda: index.count(Ball([0, 0], 1)),
        lambda: index.nearest([0, 0], filter=lambda id: time.sleep(0.001)),
        lambda: db.load("a", POINTS, if_exists="replace", progress=lambda _: time.sleep(0.001)),
        lambda: db.write().commit(),
        lambda: open_either().read().index("points").get(1)]

    def repeat(job: Callable[[], object]) -> None:
        while True:
            job()

    for job in jobs:
        threading.Thread(target=repeat, args=(job,), daemon=True).start()
    time.sleep(random.random() / 10)


@scenario
def forking() -> None:
    handles = every_handle()
    start_daemons()
    for _ in range(10):
        child = os.fork()
        if child == 0:
            for handle in handles:
                with contextlib.suppress(MisuseError):
                    use(handle)
                    raise AssertionError(f"a child could use {handle}")
            while handles:
                act(handles)
            use(open_either())
            sys.exit()
        assert os.waitpid(child, 0)[1] == 0
    for handle in handles[:-1]:
        use(handle)


class Finalizer:
    """Keeps the interpreter's exit going while other threads come back for the GIL."""

    def __init__(self, handles: list[Any]) -> None:
        self.handles, self.db = handles, quadrille.open("other", "create")

    def __del__(self) -> None:
        time.sleep(0.2)
        with contextlib.suppress(MisuseError):
            self.db.write()
            raise AssertionError("a stopped thread might have held the lock")


@scenario
def exiting_with_everything_open() -> None:
    def suspended() -> Iterator[None]:
        with quadrille.open("third", "create") as db, db.write() as txn:
            txn.create_index("a")
            yield

    handles = [*every_handle(), suspended()]
    next(handles[-1])
    random.shuffle(handles)
    start_daemons()
    # The daemons keep this module alive, but not `sys`.
    setattr(sys, "finalizer", Finalizer(handles))


if __name__ == "__main__":
    random.seed(int(sys.argv[2]))
    prepare()
    SCENARIOS[sys.argv[1]]()
