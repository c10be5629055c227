"""Rasters: grids of 32-bit values, stored as region quadtrees."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from . import _arguments as arguments
from . import _native
from ._arguments import ArrayLike
from ._errors import InvalidArgumentError
from ._handle import Handle, decode_metadata, set_metadata
from ._regions import Box, box_from, corners
from ._results import Areas, RasterInfo, Window


def _checked(window: Sequence[int]) -> Window:
    if len(window) != len(Window._fields):
        raise InvalidArgumentError(f"a window is (column, row, width, height), not {window!r}")
    return Window(*(arguments.whole_number(value, f"a window's {field}", 32)
                    for field, value in zip(Window._fields, window)))


class Raster(Handle):
    """A grid of values as one transaction sees it. Get one from `Snapshot.raster`.

    It may be shared between threads as an `Index` may. A window must lie within the raster; a box
    need not.
    """

    def __init__(self, native: _native.Raster, name: str) -> None:
        self._inner = native
        self._name = name

    def __repr__(self) -> str:
        return f"<quadrille.{type(self).__name__} {self._name!r}>"

    def info(self) -> RasterInfo:
        """The raster's options, bounds and metadata."""
        width, height, origin, cell_size, leaf_capacity, bounds, notes = self._inner.info()
        return RasterInfo(self._name, width, height, origin, cell_size, leaf_capacity,
                          box_from(bounds), decode_metadata(notes))

    def value_at(self, point: ArrayLike) -> int | None:
        """The value of the cell that holds `point`, or None outside the raster."""
        point = arguments.row(point, 2, "the point", "value_at_batch")
        value = int(self._inner.values_at(point[None])[0])
        return None if value < 0 else value

    def value_at_batch(self, points: ArrayLike) -> NDArray[np.int64]:
        """`value_at` for each row of `points`, with -1 outside the raster."""
        return self._inner.values_at(arguments.table(points, 2, "points"))

    def window_of(self, box: Box) -> Window:
        """The cells whose centres lie in `box`. There may be none."""
        return Window(*self._inner.window_of(arguments.row(corners(box), 4, "the box's corners")))

    def areas(self, box: Box) -> Areas:
        """The values of the cells whose centres lie in `box`, each with its share."""
        return Areas(*self._inner.areas(arguments.row(corners(box), 4, "the box's corners")))

    def read(self, window: Sequence[int] | None = None) -> NDArray[np.uint32]:
        """The cells of a `Window`, or all, as an array of shape (height, width)."""
        cells = Window(0, 0, *self._inner.info()[:2]) if window is None else _checked(window)
        return self._inner.read(cells).reshape(cells.height, cells.width)


class WritableRaster(Raster):
    """A raster of a `WriteTransaction`, for that transaction's thread."""

    _inner: _native.WritableRaster

    def fill(self, window: Sequence[int], value: int) -> None:
        """Gives a `Window` one value, with work that follows its perimeter and not its area."""
        self._inner.fill(_checked(window), arguments.whole_number(value, "value", 32))

    def write(self, values: ArrayLike, *, column: int = 0, row: int = 0) -> None:
        """Copies a 2-D array of integers or booleans, with its top left cell at that place."""
        cells = arguments.cell_values(values)
        self._inner.write(_checked((column, row, cells.shape[1], cells.shape[0])), cells)

    def set_metadata(self, key: str, value: str | None) -> None:
        """Sets a note, or removes it when given None. `info` returns the notes."""
        set_metadata(self._inner, key, value)
