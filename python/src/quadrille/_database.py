"""Opening, loading and copying a database."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from . import _arguments as arguments
from . import _native
from ._arguments import ArrayLike, IdsLike, Path, Payload
from ._errors import InvalidArgumentError, MisuseError
from ._handle import Handle
from ._options import Balance, IfExists, Kind, Mode, Shape, Space, index_settings
from ._regions import Box, corners
from ._transactions import Snapshot, WriteTransaction


def open(path: Path, mode: Mode = "read_only", *, buffer_bytes: int = 256 << 20,
         immutable: bool = False) -> Database:
    """Opens a writable or sealed file. "create" is "read_write" that makes a missing file.

    `buffer_bytes` bounds the memory for changed and inflated pages. `immutable` is your promise
    that no process changes the file, which is then read without a lock file.
    """
    native = _native.open(arguments.path(path), arguments.text(mode, "mode"),
                          arguments.whole_number(buffer_bytes, "buffer_bytes"), bool(immutable))
    return Database(native, os.fsdecode(path))


class Database(Handle):
    """An open file, from `open`. Any thread may use it; a forked child must open the file again."""

    def __init__(self, native: _native.Database, path: str) -> None:
        self._inner = native
        self._path = path

    def __repr__(self) -> str:
        return f"<quadrille.Database {self._path!r}>"

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def read(self) -> Snapshot:
        """Takes a snapshot. It never waits for a writer."""
        return Snapshot(self._inner.read())

    def write(self) -> WriteTransaction:
        """Begins a write transaction, after waiting for any other writer in any process."""
        self._refuse_endless_wait()
        return WriteTransaction(self._inner.write())

    def _refuse_endless_wait(self) -> None:
        # A daemon thread that the exit has stopped may hold the writer's lock for ever.
        if sys.is_finalizing() and threading.active_count() > 1:
            raise MisuseError(f"{self._path}: cannot write while the interpreter exits with other "
                              "threads running; use atexit")

    def load(self, name: str, coordinates: ArrayLike | Box, *, ids: IdsLike | None = None,
             payloads: Iterable[Payload] | None = None, metadata: Mapping[str, str] | None = None,
             kind: Kind | None = None, space: Space | None = None, leaf_capacity: int | None = None,
             balance: Balance | None = None, shape: Shape | None = None,
             if_exists: IfExists = "fail", memory_bytes: int = 1 << 30, threads: int = 0,
             scratch_directory: Path | None = None,
             progress: Callable[[float], object] | None = None) -> int:
        """Builds an index in one commit of its own, and returns the number of records added.

        `coordinates` has shape (n, d). For boxes it is a `Box` of n rows, or has shape (n, 2 * d)
        with `shape="box"`. Ids are the row numbers unless given. `kind` to `shape` are as in
        `WriteTransaction.create_index`. With `if_exists="append"` they default to the index's own,
        and ids go on after its greatest. That is read before the load waits its turn, so give ids
        to appends that may run at the same time.

        What exceeds `memory_bytes` goes through scratch files, by default beside the database.
        `threads=0` uses every core. `progress` is called with the share done, from 0 to 1. If it
        raises, or on any other exception, the database is unchanged.
        """
        self._refuse_endless_wait()
        if isinstance(coordinates, Box):
            if shape not in (None, "box"):
                raise InvalidArgumentError(f"a Box cannot be loaded with shape={shape!r}")
            coordinates, shape = corners(coordinates), "box"
        first_id = 0
        if if_exists == "append":
            with self.read() as snapshot:
                if name in snapshot.index_names():
                    index = snapshot.index(name)
                    old, greatest = index.info(), index.greatest_id()
                    kind, space, shape = kind or old.kind, space or old.space, shape or old.shape
                    leaf_capacity = old.leaf_capacity if leaf_capacity is None else leaf_capacity
                    balance = balance or old.balance
                    first_id = 0 if greatest is None else greatest + 1

        rows = arguments.doubles(coordinates, "coordinates")
        corner_count = 2 if shape == "box" else 1
        if rows.ndim != 2 or rows.shape[1] % corner_count:
            wanted = "(n, 2 * d)" if shape == "box" else "(n, d)"
            arguments.refuse_shape("coordinates", wanted, rows)
        id_array = _ids_from(first_id, len(rows)) if ids is None else arguments.ids(ids)
        payload_list = arguments.payloads(payloads)
        arguments.check_lengths(rows, id_array, payload_list)

        def report(share: float) -> bool:  # Python handles signals here, so Ctrl-C stops a load.
            if progress is not None:
                progress(share)
            return True

        return self._inner.load(
            arguments.encode(name, "a name"),
            index_settings(kind, space, rows.shape[1] // corner_count, leaf_capacity, balance,
                           shape or "point"),
            id_array, rows, payload_list,
            {arguments.encode(key, "a key"): arguments.encode(value, "a note")
             for key, value in (metadata or {}).items()},
            arguments.text(if_exists, "if_exists"),
            arguments.whole_number(memory_bytes, "memory_bytes"),
            arguments.whole_number(threads, "threads", 32),
            arguments.path(scratch_directory or ""), report)

    def compact(self, target: Path) -> None:
        """Writes a packed, writable copy to a new file. Others may read and write meanwhile."""
        self._inner.compact(arguments.path(target))

    def seal(self, target: Path, *, zstd: bool = False) -> None:
        """As `compact`, but the copy is immutable. `zstd` compresses its tree pages too."""
        self._inner.seal(arguments.path(target), bool(zstd))

    def close(self) -> None:
        """Lets go of the file, which stays open for transactions that have not yet ended."""
        self._inner.close()


def _ids_from(first: int, count: int) -> arguments.Ids:
    if first + count > 2**64:
        raise InvalidArgumentError(f"there is no room for {count} ids after {first - 1}; give ids")
    return np.arange(first, first + count, dtype=np.uint64)
