"""Reading and querying an index of points or boxes."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _arguments as arguments
from . import _native
from ._arguments import ArrayLike, Doubles, Ids, IdsLike
from ._errors import NotFoundError
from ._handle import Handle, decode_metadata
from ._options import LocateMethod
from ._regions import Region, box_from, many_regions, one_region, optional_region
from ._results import (
    NO_ID, Batch, IndexInfo, Location, Locations, Neighbor, Neighbors, Record, Records)


class Index(Handle):
    """A map from 64-bit ids to places and payloads, as one transaction sees it.

    Get one from `Snapshot.index`; any number of threads may share it. Answers are exact, and are
    found without the GIL. A batch is answered on up to `threads` threads (0 for every core, and
    always one in a write transaction).
    """

    def __init__(self, native: _native.Index, name: str) -> None:
        self._inner = native
        self._name = name
        _, _, self._dimensions, _, _, shape = native.info()[0]
        self._boxes = shape == "box"
        self._width = self._dimensions * (2 if self._boxes else 1)

    def __repr__(self) -> str:
        return f"<quadrille.{type(self).__name__} {self._name!r}>"

    def __len__(self) -> int:
        return self._inner.size()

    def __contains__(self, id: SupportsIndex) -> bool:
        return self.get(id) is not None

    def info(self) -> IndexInfo:
        """The index's options, size, bounds and metadata."""
        settings, count, bounds, notes = self._inner.info()
        return IndexInfo(self._name, *settings, count, box_from(bounds) if bounds else None,
                         decode_metadata(notes))

    def greatest_id(self) -> int | None:
        """The greatest id, or None if the index is empty."""
        return self._inner.greatest_id()

    def get(self, id: SupportsIndex) -> Record | None:
        """The record with that id, or None."""
        id = arguments.whole_number(id, "an id")
        _, coordinates, payloads = self._inner.get(np.array([id], np.uint64))
        return Record(id, tuple(coordinates.tolist()), payloads[0]) if payloads else None

    def get_batch(self, ids: IdsLike) -> Records:
        """The records with those ids, in that order. A missing one raises NotFoundError."""
        wanted = arguments.ids(ids)
        found = self._records(*self._inner.get(wanted))
        if len(found.ids) < len(wanted):
            raise NotFoundError(f"the index {self._name!r} has no id {wanted[len(found.ids)]}")
        return found

    def records(self, region: Region | None = None) -> Records:
        """A region's records in no particular order, or else all records in the order of id."""
        return self._records(*self._inner.records(optional_region(region)))

    def _records(self, ids: Ids, coordinates: Doubles, payloads: list[bytes]) -> Records:
        return Records(ids, coordinates.reshape(-1, self._width), payloads)

    def search(self, region: Region) -> Ids:
        """The ids of a region's records, in no particular order."""
        return self._inner.search(one_region(region))

    def search_batch(self, regions: Region | Iterable[Region], *, threads: int = 1) -> Batch:
        """`search` for each of many regions: one that is made of arrays, or a list of any."""
        ids, offsets = self._inner.search_batch(
            many_regions(regions), arguments.whole_number(threads, "threads", 32))
        return Batch(ids, offsets.view(np.int64))

    def count(self, region: Region) -> int:
        """The number of a region's records. Subtrees wholly inside it are not even read."""
        return self._inner.count(one_region(region))

    def count_batch(self, regions: Region | Iterable[Region], *,
                    threads: int = 1) -> NDArray[np.int64]:
        """`count` for each of many regions, given as to `search_batch`."""
        return self._inner.count_batch(
            many_regions(regions), arguments.whole_number(threads, "threads", 32)).view(np.int64)

    def nearest(self, point: ArrayLike, k: int = 1, *, max_distance: float = math.inf,
                region: Region | None = None,
                filter: Callable[[int], object] | None = None) -> Neighbors:
        """The `k` nearest records, or all that qualify if those are fewer.

        To qualify, a record must be at most `max_distance` away, lie in `region`, and have an id
        for which `filter` is true.
        """
        return Neighbors(*self._inner.nearest(
            arguments.row(point, self._dimensions, "the point", "nearest_batch"),
            arguments.whole_number(k, "k"), arguments.number(max_distance, "max_distance"),
            optional_region(region), filter))

    def nearest_batch(self, points: ArrayLike, k: int = 1, *, max_distance: float = math.inf,
                      region: Region | None = None, filter: Callable[[int], object] | None = None,
                      threads: int = 1) -> Neighbors:
        """`nearest` for each row of `points`, as two arrays of shape (n, k).

        A row with fewer neighbours is filled up with infinite distances and `NO_ID`. With a
        filter, the batch runs on one thread.
        """
        points = arguments.table(points, self._dimensions, "points")
        k = arguments.whole_number(k, "k")
        distances, ids, offsets = self._inner.nearest_batch(
            points, k, arguments.number(max_distance, "max_distance"), optional_region(region),
            filter, arguments.whole_number(threads, "threads", 32))
        shape = len(points), k
        if len(ids) == math.prod(shape):
            return Neighbors(distances.reshape(shape), ids.reshape(shape))
        padded = Neighbors(np.full(shape, math.inf), np.full(shape, NO_ID, np.uint64))
        found = np.arange(k) < np.diff(offsets.view(np.int64))[:, None]
        padded.distances[found], padded.ids[found] = distances, ids
        return padded

    def by_distance(self, point: ArrayLike, *, max_distance: float = math.inf,
                    region: Region | None = None) -> Iterator[Neighbor]:
        """Yields the records nearest first, and works only for those that are consumed.

        Going on after a write to the index, or after the transaction, raises MisuseError.
        """
        walk = self._inner.by_distance(
            arguments.row(point, self._dimensions, "the point"),
            arguments.number(max_distance, "max_distance"), optional_region(region))
        # A generator admits one thread at a time, as the walk requires.
        return (Neighbor(*found) for found in iter(walk.next, None))

    def locate(self, point: ArrayLike, *, method: LocateMethod = "automatic") -> Location:
        """The cell of the tree that holds `point`. Every method finds the same one."""
        point = arguments.row(point, self._dimensions, "the point", "locate_batch")
        corners, ids, _, probes = self._inner.locate(point[None], arguments.text(method, "method"))
        cell, hole = corners.reshape(2, -1)
        return Location(box_from(cell), None if math.isnan(hole[0]) else box_from(hole), ids,
                        int(probes[0]))

    def locate_batch(self, points: ArrayLike, *, method: LocateMethod = "automatic") -> Locations:
        """`locate` for each row of `points`."""
        corners, ids, offsets, probes = self._inner.locate(
            arguments.table(points, self._dimensions, "points"), arguments.text(method, "method"))
        cells, holes = corners.reshape(-1, 2, 2 * self._dimensions).swapaxes(0, 1)
        return Locations(box_from(cells), box_from(holes), Batch(ids, offsets.view(np.int64)),
                         probes.view(np.int64))
