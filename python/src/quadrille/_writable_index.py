"""Changing an index of points or boxes."""

from collections.abc import Iterable
from typing import SupportsIndex, overload

import numpy as np

from . import _arguments as arguments
from . import _native
from ._arguments import ArrayLike, IdsLike, Payload
from ._errors import InvalidArgumentError
from ._handle import set_metadata
from ._index import Index
from ._regions import Box, Region, corners, one_region


class WritableIndex(Index):
    """An index of a `WriteTransaction`, for that transaction's thread. Queries see its writes."""

    _inner: _native.WritableIndex

    def put(self, id: SupportsIndex, coordinates: ArrayLike | Box, payload: Payload = b"") -> None:
        """Inserts a record, or moves it and replaces its payload. A str is stored as UTF-8.

        An index of boxes takes a `Box`, or the least corner and then the greatest in one row.
        """
        row = arguments.row(self._numbers(coordinates), self._width, "coordinates", "put_batch")
        self._inner.put(np.array([arguments.whole_number(id, "an id")], np.uint64), row[None],
                        [arguments.payload(payload)], self._boxes)

    def put_batch(self, ids: IdsLike, coordinates: ArrayLike | Box,
                  payloads: Iterable[Payload] | None = None) -> None:
        """`put` for each row in turn. If the library refuses one, those before it have been put."""
        id_array, payload_list = arguments.ids(ids), arguments.payloads(payloads)
        rows = arguments.table(self._numbers(coordinates), self._width, "coordinates")
        arguments.check_lengths(rows, id_array, payload_list)
        self._inner.put(id_array, rows, payload_list, self._boxes)

    def _numbers(self, coordinates: ArrayLike | Box) -> ArrayLike:
        if not isinstance(coordinates, Box):
            return coordinates
        if not self._boxes:
            raise InvalidArgumentError(f"the index {self._name!r} holds points, not boxes")
        return corners(coordinates)

    @overload
    def erase(self, target: SupportsIndex, /) -> bool: ...

    @overload
    def erase(self, target: Region, /) -> int: ...

    def erase(self, target: SupportsIndex | Region, /) -> int:
        """Erases an id and says whether it was there, or a region's records and counts them."""
        if isinstance(target, Region):
            return self._inner.erase_region(one_region(target))
        return self.erase_batch([target]) == 1

    def erase_batch(self, ids: IdsLike) -> int:
        """Erases the records with those ids, and returns how many there were."""
        return self._inner.erase(arguments.ids(ids))

    def set_metadata(self, key: str, value: str | None) -> None:
        """Sets a note, or removes it when given None. `info` returns the notes."""
        set_metadata(self._inner, key, value)
