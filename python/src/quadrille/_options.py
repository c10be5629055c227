"""The choices that calls take, spelt as the C++ enumerators are."""

from typing import Literal

from ._arguments import text, whole_number

Mode = Literal["read_only", "read_write", "create"]
Kind = Literal["pr", "compressed", "dynamic", "bintree", "point", "kd"]
Space = Literal["planar", "geographic"]
Balance = Literal["automatic", "none", "median", "vtmr"]
Shape = Literal["point", "box", "raster"]
IfExists = Literal["fail", "append", "replace"]
LocateMethod = Literal["automatic", "descent", "hash", "finger", "skip"]

Settings = tuple[Kind, Space, int, int, Balance, Shape]


def index_settings(kind: Kind | None, space: Space | None, dimensions: int,
                   leaf_capacity: int | None, balance: Balance | None, shape: Shape) -> Settings:
    """An index's options as the extension takes them, with defaults in the place of None."""
    dimensions = whole_number(dimensions, "dimensions")
    if kind is None:
        kind = "kd" if dimensions > 3 and shape == "point" else "pr"
    return (text(kind, "kind"), "planar" if space is None else text(space, "space"), dimensions,
            0 if leaf_capacity is None else whole_number(leaf_capacity, "leaf_capacity"),
            "automatic" if balance is None else text(balance, "balance"), text(shape, "shape"))
