"""The regions that queries ask about. Every one is closed: its edge belongs to it.

Given arrays with a row for each query, one object stands for a whole batch of regions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NoReturn

import numpy as np

from . import _arguments as arguments
from . import _native
from ._arguments import ArrayLike, Doubles
from ._errors import InvalidArgumentError

NativeRegions = tuple[str, Doubles] | _native.Polygon


def _points(values: ArrayLike, what: str) -> Doubles:
    array = arguments.doubles(values, what)
    if array.ndim not in (1, 2):
        arguments.refuse_shape(what, "(d,) or (n, d)", array)
    return array


def _joined(left: Doubles, right: Doubles, what: str) -> Doubles:
    """Side by side. A single row is repeated for each of the other's."""
    if left.ndim == 1 and right.ndim == 2:
        left = np.broadcast_to(left, (len(right), len(left)))
    elif left.ndim == 2 and right.ndim == 1:
        right = np.broadcast_to(right, (len(left), len(right)))
    elif left.shape[:-1] != right.shape[:-1]:
        raise InvalidArgumentError(f"{what} differ in length: {len(left)} and {len(right)}")
    return arguments.doubles(np.concatenate((left, right), axis=-1), what)


def _with_numbers(points: ArrayLike, numbers: ArrayLike, names: tuple[str, ...]) -> Doubles:
    column = arguments.doubles(numbers, names[1])
    if column.ndim > 1:
        arguments.refuse_shape(names[1], "() or (n,)", column)
    return _joined(_points(points, names[0]), column[..., None], " and ".join(names))


class Region:
    """The base of `Box`, `Ball`, `HalfSpace`, `Polygon`, `Within` and `Containing`."""


class _Tabular(Region):
    """A region that is a row of numbers, or a batch that is a table of them."""

    _form: ClassVar[str]
    _fields: ClassVar[tuple[str, ...]]
    _rows: Doubles

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, _Tabular) and self._form == other._form
                and np.array_equal(self._rows, other._rows))

    def __repr__(self) -> str:
        values = [getattr(self, field) for field in self._fields]
        if self._rows.ndim == 1:
            values = [value.tolist() if hasattr(value, "tolist") else value for value in values]
        return f"{type(self).__name__}({', '.join(map(repr, values))})"


class Box(_Tabular):
    """An axis-aligned box, from corners of shape (d,), or n of them from corners of shape (n, d).

    As a query, its sides may be infinite, and in an index of boxes it finds those that it
    intersects. A geographic box whose west is greater than its east crosses the antimeridian.
    """

    _form, _fields = "box", ("min", "max")

    def __init__(self, min: ArrayLike, max: ArrayLike) -> None:
        low, high = _points(min, "min"), _points(max, "max")
        if low.shape[-1] != high.shape[-1]:
            raise InvalidArgumentError(
                f"min has {low.shape[-1]} coordinates, but max has {high.shape[-1]}")
        self._rows = _joined(low, high, "min and max")

    @property
    def min(self) -> Doubles:
        """The least corner."""
        return self._rows[..., :self._rows.shape[-1] // 2]

    @property
    def max(self) -> Doubles:
        """The greatest corner."""
        return self._rows[..., self._rows.shape[-1] // 2:]


class Ball(_Tabular):
    """The records at a distance of at most `radius` (metres, if geographic) from `center`.

    For a batch, `center` has shape (n, d), or `radius` shape (n,), or both.
    """

    _form, _fields = "ball", ("center", "radius")

    def __init__(self, center: ArrayLike, radius: ArrayLike) -> None:
        self._rows = _with_numbers(center, radius, self._fields)

    @property
    def center(self) -> Doubles:
        return self._rows[..., :-1]

    @property
    def radius(self) -> Doubles:
        return self._rows[..., -1]


class HalfSpace(_Tabular):
    """The points p with `normal[0] * p[0] + normal[1] * p[1] + ... <= offset`.

    For a batch, `normal` has shape (n, d), or `offset` shape (n,), or both.
    """

    _form, _fields = "half_space", ("normal", "offset")

    def __init__(self, normal: ArrayLike, offset: ArrayLike) -> None:
        self._rows = _with_numbers(normal, offset, self._fields)

    @property
    def normal(self) -> Doubles:
        return self._rows[..., :-1]

    @property
    def offset(self) -> Doubles:
        return self._rows[..., -1]


class _OfBox(_Tabular):
    _fields = ("box",)

    def __init__(self, box: Box) -> None:
        self._rows = corners(box)
        self._box = box

    @property
    def box(self) -> Box:
        return self._box


class Within(_OfBox):
    """The records that lie wholly within `box`. For points that is the same as the box itself."""

    _form = "within"


class Containing(_OfBox):
    """The records that contain the whole of `box`, which may be a single point."""

    _form = "containing"


class Polygon(Region):
    """An area of a 2-D index of points: inside the ring `outer` but not inside any of `holes`.

    A ring has shape (n, 2), in either winding, closed or not. Construction indexes the edges, so
    build a polygon once and query it often. For a batch, pass a list of polygons.
    """

    def __init__(self, outer: ArrayLike, holes: Iterable[ArrayLike] = ()) -> None:
        self._prepare([[outer, *holes]])

    @staticmethod
    def from_parts(parts: Iterable[Iterable[ArrayLike]]) -> Polygon:
        """The union of parts, each an outer ring and then its holes, as in a MultiPolygon."""
        polygon = Polygon.__new__(Polygon)
        polygon._prepare(parts)
        return polygon

    def _prepare(self, parts: Iterable[Iterable[ArrayLike]]) -> None:
        self._parts = [[arguments.table(ring, 2, "a ring").copy() for ring in part]
                       for part in parts]
        self._inner = _native.polygon(self._parts)

    def __reduce__(self) -> tuple[Callable[..., Polygon], tuple[Any]]:
        return Polygon.from_parts, (self._parts,)


def corners(box: Box) -> Doubles:
    """Each box's least corner and then its greatest."""
    if not isinstance(box, Box):
        raise TypeError(f"expected a Box, not {type(box).__name__}")
    return box._rows


def box_from(corners: ArrayLike) -> Box:
    return Box(*np.split(np.asarray(corners), 2, axis=-1))


def _refuse(region: object, wanted: str) -> NoReturn:
    raise TypeError(f"expected {wanted}, not {type(region).__name__}")


def one_region(region: Region) -> NativeRegions:
    if isinstance(region, Polygon):
        return region._inner
    if not isinstance(region, _Tabular):
        _refuse(region, "a Box, Ball, HalfSpace, Polygon, Within or Containing")
    if region._rows.ndim != 1:
        raise InvalidArgumentError(f"this {type(region).__name__} holds a batch of regions, "
                                   "which only search_batch and count_batch take")
    return region._form, region._rows[None]


def optional_region(region: Region | None) -> NativeRegions | None:
    return None if region is None else one_region(region)


def many_regions(regions: Region | Iterable[Region]) -> list[NativeRegions]:
    if isinstance(regions, _Tabular):
        return [(regions._form, np.atleast_2d(regions._rows))]
    if isinstance(regions, Region):
        return [one_region(regions)]
    if isinstance(regions, np.ndarray) and regions.dtype != object:
        _refuse(regions, "regions, such as Box(mins, maxs) or Ball(centers, radii)")
    return [one_region(region) for region in regions]
