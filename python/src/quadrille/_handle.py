"""What every object that stands for an open file, or a part of one, has in common."""

from typing import NoReturn

from . import _arguments as arguments
from . import _native


class Handle:
    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a quadrille.{type(self).__name__} cannot be pickled or copied; "
                        "another process must open the file itself")


def decode_metadata(notes: dict[bytes, bytes]) -> dict[str, str]:
    return {arguments.decode(key): arguments.decode(value) for key, value in notes.items()}


def set_metadata(target: _native.WritableIndex | _native.WritableRaster, key: str,
                 value: str | None) -> None:
    target.set_metadata(arguments.encode(key, "a key"),
                        None if value is None else arguments.encode(value, "a note"))
