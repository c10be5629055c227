"""What calls return. The tuples keep their length for ever; the other classes may gain fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ._arguments import Doubles, Ids
from ._options import Balance, Kind, Shape, Space
from ._regions import Box

# Not the greatest id, which NumPy would take for the index -1 and so for the last point.
NO_ID: Final = 2**63 - 1


class Record(NamedTuple):
    """A record. The coordinates of a box are its least corner and then its greatest."""

    id: int
    coordinates: tuple[float, ...]
    payload: bytes


class Records(NamedTuple):
    """Records by column: n ids, n rows of coordinates as in `Record`, and n payloads."""

    ids: Ids
    coordinates: Doubles
    payloads: list[bytes]


class Neighbor(NamedTuple):
    """A record's distance and id."""

    distance: float
    id: int


class Neighbors(NamedTuple):
    """Distances and ids, in SciPy's order. Nearest come first, and equal distances by id."""

    distances: Doubles
    ids: Ids


@dataclass(frozen=True, eq=False)
class Batch:
    """An array of ids for each query: `batch[i]` is `ids[offsets[i]:offsets[i + 1]]`."""

    ids: Ids
    offsets: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, query: SupportsIndex) -> Ids:
        number = range(len(self))[query.__index__()]
        return self.ids[self.offsets[number]:self.offsets[number + 1]]

    def __iter__(self) -> Iterator[Ids]:
        return (self[query] for query in range(len(self)))


@dataclass(frozen=True, eq=False)
class Location:
    """Where a point falls in a tree. A cell's upper edges are open, and missing ones infinite.

    `hole` is set when the point lies in `cell` but outside the smaller cell that holds all of its
    records. `ids` are those of the leaf, or of the pivot that the point is on, in no particular
    order. `probes` counts the hash look-ups made or the nodes visited.
    """

    cell: Box
    hole: Box | None
    ids: Ids
    probes: int


@dataclass(frozen=True, eq=False)
class Locations:
    """The fields of `Location`, with a row for each point. A missing hole's corners are NaN."""

    cells: Box
    holes: Box
    ids: Batch
    probes: NDArray[np.int64]


@dataclass(frozen=True)
class IndexInfo:
    """An index's options with the defaults filled in, and its state. Empty, it has no bounds."""

    name: str
    kind: Kind
    space: Space
    dimensions: int
    leaf_capacity: int
    balance: Balance
    shape: Shape
    count: int
    bounds: Box | None
    metadata: dict[str, str]


class Window(NamedTuple):
    """A rectangle of a raster's cells. As in an image, row 0 is at the top, where y is greatest."""

    column: int
    row: int
    width: int
    height: int


class Areas(NamedTuple):
    """A box's values, ascending, with the number of cells that have each and their area."""

    values: NDArray[np.uint32]
    cells: NDArray[np.uint64]
    areas: Doubles


@dataclass(frozen=True)
class RasterInfo:
    """A raster's options with the defaults filled in, its extent and its notes."""

    name: str
    width: int
    height: int
    origin: tuple[float, float]
    cell_size: tuple[float, float]
    leaf_capacity: int
    bounds: Box
    metadata: dict[str, str]


@dataclass(frozen=True)
class FileInfo:
    """`generation` grows with every commit; `zstd` says whether tree pages are compressed."""

    format_version: int
    file_bytes: int
    generation: int
    sealed: bool
    zstd: bool


@dataclass(frozen=True)
class Fault:
    """Damage that `check` found. `index` is empty if it concerns the file as a whole."""

    index: str
    page: int | None
    message: str
