"""Snapshots and write transactions."""

from __future__ import annotations

import threading

from . import _arguments as arguments
from . import _native
from ._arguments import ArrayLike
from ._handle import Handle
from ._index import Index
from ._options import Balance, Kind, Shape, Space, index_settings
from ._raster import Raster, WritableRaster
from ._results import Fault, FileInfo
from ._writable_index import WritableIndex


class Transaction(Handle):
    """What a `Snapshot` and a `WriteTransaction` have in common.

    One that is never ended ends when it, and every index and raster from it, has been collected.
    """

    def __init__(self, native: _native.Transaction) -> None:
        self._inner = native

    def index_names(self) -> list[str]:
        """The names of the indexes and rasters, ascending."""
        return [arguments.decode(name) for name in self._inner.index_names()]

    def index_shape(self, name: str) -> Shape:
        """Whether that index holds points or boxes, or is a raster."""
        return self._inner.index_shape(arguments.encode(name, "a name"))

    def file_info(self) -> FileInfo:
        """The file's format, size and generation."""
        return FileInfo(*self._inner.file_info())


class Snapshot(Transaction):
    """The database as one commit left it, from `Database.read`. Threads may share it.

    Space that later commits free cannot be reused while it is open, so use it in a `with` block.
    """

    _inner: _native.Snapshot

    def __enter__(self) -> Snapshot:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def index(self, name: str) -> Index:
        """The index of points or boxes with that name."""
        return Index(self._inner.index(arguments.encode(name, "a name")), name)

    def raster(self, name: str) -> Raster:
        """The raster with that name."""
        return Raster(self._inner.raster(arguments.encode(name, "a name")), name)

    def check(self) -> list[Fault]:
        """Verifies every checksum and every invariant of the file. A sound one has no faults."""
        return [Fault(arguments.decode(index), page, arguments.decode(message))
                for index, page, message in self._inner.check()]

    def close(self) -> None:
        """Ends the snapshot, if it has not ended. Calls under way on other threads still finish."""
        self._inner.close()


class WriteTransaction(Transaction):
    """Changes that become durable together or not at all, from `Database.write`.

    A `with` block commits it at the end, or rolls it back on an exception. Only the thread that
    began it may use it, though any may roll it back.
    """

    _inner: _native.WriteTransaction

    def __init__(self, native: _native.WriteTransaction) -> None:
        super().__init__(native)
        # A block may end its own transaction early, but must learn if another thread has done so.
        self._ended_on: set[int] = set()

    def __enter__(self) -> WriteTransaction:
        return self

    def __exit__(self, exception_type: type[BaseException] | None, *details: object) -> None:
        try:
            if exception_type is None and threading.get_ident() not in self._ended_on:
                self.commit()
        finally:
            self.rollback()

    def create_index(self, name: str, *, kind: Kind | None = None, space: Space = "planar",
                     dimensions: int = 2, leaf_capacity: int = 0, balance: Balance = "automatic",
                     shape: Shape = "point") -> WritableIndex:
        """Makes an empty index of points, or with `shape="box"` of boxes.

        `kind` is "pr" by default, or "kd" in more than three dimensions; every kind gives the
        same answers. A "geographic" index takes longitude and latitude in degrees, and measures
        metres. A `leaf_capacity` of 0 picks the default.
        """
        self._inner.create_index(
            arguments.encode(name, "a name"),
            index_settings(kind, space, dimensions, leaf_capacity, balance, shape))
        return self.index(name)

    def create_raster(self, name: str, *, width: int, height: int, origin: ArrayLike = (0, 0),
                      cell_size: ArrayLike = (1, 1), value: int = 0,
                      leaf_capacity: int = 0) -> WritableRaster:
        """Makes a raster whose cells all hold `value`. `origin` is its bottom left corner."""
        self._inner.create_raster(
            arguments.encode(name, "a name"), arguments.whole_number(width, "width", 32),
            arguments.whole_number(height, "height", 32), arguments.row(origin, 2, "origin"),
            arguments.row(cell_size, 2, "cell_size"),
            arguments.whole_number(leaf_capacity, "leaf_capacity"),
            arguments.whole_number(value, "value", 32))
        return self.raster(name)

    def index(self, name: str) -> WritableIndex:
        """The index of points or boxes with that name."""
        return WritableIndex(self._inner.index(arguments.encode(name, "a name")), name)

    def raster(self, name: str) -> WritableRaster:
        """The raster with that name."""
        return WritableRaster(self._inner.raster(arguments.encode(name, "a name")), name)

    def drop_index(self, name: str) -> None:
        """Frees an index or raster."""
        self._inner.drop_index(arguments.encode(name, "a name"))

    def commit(self) -> None:
        """Makes the changes durable, and ends the transaction. If it raises, none was made."""
        self._ended_on.add(threading.get_ident())
        self._inner.commit()

    def rollback(self) -> None:
        """Discards the changes. Harmless if the transaction has ended."""
        self._ended_on.add(threading.get_ident())
        self._inner.close()
