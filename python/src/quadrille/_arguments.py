"""Users' values as the extension takes them: converted without loss, or refused by name.

What a value means, such as a NaN or a reversed box, is for the library to judge.
"""

import operator
import os
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike as NumPyArrayLike, NDArray

from ._errors import InvalidArgumentError

# To a type checker, [[0, 0], [0.5, 1]] is a list of objects.
ArrayLike = NumPyArrayLike | Sequence[object]
Doubles = NDArray[np.float64]
Ids = NDArray[np.uint64]
IdsLike = Iterable[SupportsIndex]
Payload = bytes | bytearray | memoryview | str
Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Text = TypeVar("Text", bound=str)


def _plain(values: Any, what: str) -> NDArray[Any]:
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise InvalidArgumentError(f"{what} must have no masked values")
    try:
        return np.asarray(values)
    except ValueError as error:
        raise InvalidArgumentError(f"{what} must be a regular array: {error}") from None


def _packed(array: NDArray[Any]) -> NDArray[Any]:
    flags = array.flags
    return array if flags.c_contiguous and flags.aligned else array.copy(order="C")


def doubles(values: ArrayLike, what: str) -> Doubles:
    array = _plain(values, what)
    if array.dtype == np.float64:
        return _packed(array)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{what} must be floats or 64-bit integers, not {array.dtype}")
    converted = array.astype(np.float64, order="C")
    if array.itemsize > 4:
        # A long double holds every 64-bit integer.
        if np.count_nonzero((converted.astype(np.longdouble) != array) & (array == array)):
            raise InvalidArgumentError(
                f"{what} would be rounded on the way from {array.dtype} to float64; "
                "convert with astype(float) if that is acceptable")
    return converted


def refuse_shape(what: str, wanted: str, array: NDArray[Any], advice: str = "") -> NoReturn:
    raise InvalidArgumentError(f"{what} must have shape {wanted}, not {array.shape}{advice}")


def number(value: float, what: str) -> float:
    if type(value) is float:
        return value
    array = doubles(value, what)
    if array.ndim != 0:
        refuse_shape(what, "()", array)
    return float(array)


def row(values: ArrayLike, width: int, what: str, batch_call: str = "") -> Doubles:
    array = doubles(values, what)
    if array.shape != (width,):
        many = batch_call and array.ndim == 2
        refuse_shape(what, f"({width},)", array, f"; {batch_call} takes many" if many else "")
    return array


def table(values: ArrayLike, width: int, what: str) -> Doubles:
    array = doubles(values, what)
    if array.shape == (0,):
        return array.reshape(0, width)
    if array.shape[1:] != (width,):
        refuse_shape(what, f"(n, {width})", array)
    return array


def whole_number(value: SupportsIndex, what: str, bits: int = 64) -> int:
    if isinstance(value, (bool, np.bool_)) or not hasattr(value, "__index__"):
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}")
    whole = operator.index(value)
    if whole >> bits:
        raise InvalidArgumentError(f"{what} must be from 0 to 2**{bits} - 1, not {whole}")
    return whole


def _unsigned(array: NDArray[Any], what: str, bits: int) -> NDArray[Any]:
    if array.size > 0:
        if array.dtype.kind not in "iu":
            raise TypeError(f"{what} must be integers, not {array.dtype}")
        whole_number(array.min(), what, bits)
        whole_number(array.max(), what, bits)
    return _packed(array.astype(f"uint{bits}", copy=False))


def ids(values: IdsLike) -> Ids:
    if isinstance(values, (bytes, bytearray)) or not isinstance(values, Iterable):
        raise TypeError(f"ids must be an array or iterable, not {type(values).__name__}")
    if hasattr(values, "__array__"):
        array = _plain(values, "ids")
        if array.ndim != 1:
            refuse_shape("ids", "(n,)", array)
        if array.dtype != object:
            return _unsigned(array, "ids", 64)
    # One by one, since NumPy would turn a list of small and large integers into floats.
    return np.fromiter((whole_number(value, "an id") for value in values), np.uint64)


def cell_values(values: ArrayLike) -> NDArray[np.uint32]:
    array = _plain(values, "values")
    if array.ndim != 2:
        refuse_shape("values", "(height, width)", array)
    return _unsigned(array.astype(np.uint8) if array.dtype == bool else array, "values", 32)


def payload(value: Payload) -> bytes:
    if isinstance(value, str):
        try:
            return value.encode()
        except UnicodeEncodeError as error:
            raise InvalidArgumentError(f"a payload cannot be stored as UTF-8: {error}") from None
    if not isinstance(value, (bytes, bytearray, memoryview)):
        raise TypeError(f"a payload must be bytes or str, not {type(value).__name__}")
    return bytes(value)


def payloads(values: Iterable[Payload] | None) -> list[bytes] | None:
    if isinstance(values, (str, bytes)):
        raise TypeError("payloads must hold one payload for each record, not be one")
    return None if values is None else [payload(value) for value in values]


def check_lengths(coordinates: Doubles, ids: Ids, payloads: list[bytes] | None) -> None:
    lengths = {"ids": len(ids), "payloads": len(ids) if payloads is None else len(payloads)}
    for what, length in lengths.items():
        if length != len(coordinates):
            raise InvalidArgumentError(f"there are {length} {what} for {len(coordinates)} records")


def path(value: Path) -> bytes:
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise InvalidArgumentError(f"the path {value!r} has a null byte")
    return encoded


def text(value: Text, what: str) -> Text:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a str, not {type(value).__name__}")
    return value


def encode(value: str, what: str) -> bytes:
    """For names and notes, which other programs may have filled with any bytes."""
    return text(value, what).encode(errors="surrogateescape")


def decode(value: bytes) -> str:
    return value.decode(errors="surrogateescape")
