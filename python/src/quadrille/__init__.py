"""An embedded, transactional spatial index of points, boxes and rasters.

`open` gives a `Database`. Its `load` builds an index from an array, its `write` begins a
transaction, and its `read` takes a snapshot to query. Queries return NumPy arrays.
"""

from . import _native
from ._database import Database, open
from ._errors import (
    AlreadyExistsError, DamagedError, Error, InputOutputError, InvalidArgumentError, MisuseError,
    NoSpaceError, NotADatabaseError, NotFoundError, ReadOnlyError, UnsupportedVersionError)
from ._index import Index
from ._options import Balance, IfExists, Kind, LocateMethod, Mode, Shape, Space
from ._raster import Raster, WritableRaster
from ._regions import Ball, Box, Containing, HalfSpace, Polygon, Region, Within
from ._results import (
    NO_ID, Areas, Batch, Fault, FileInfo, IndexInfo, Location, Locations, Neighbor, Neighbors,
    RasterInfo, Record, Records, Window)
from ._transactions import Snapshot, Transaction, WriteTransaction
from ._writable_index import WritableIndex

__version__: str = _native.version

__all__ = [
    "open", "Database", "Transaction", "Snapshot", "WriteTransaction",
    "Index", "WritableIndex", "Raster", "WritableRaster",
    "Region", "Box", "Ball", "HalfSpace", "Polygon", "Within", "Containing",
    "Mode", "Kind", "Space", "Balance", "Shape", "IfExists", "LocateMethod",
    "NO_ID", "Areas", "Batch", "Fault", "FileInfo", "IndexInfo", "Location", "Locations",
    "Neighbor", "Neighbors", "RasterInfo", "Record", "Records", "Window",
    "Error", "AlreadyExistsError", "DamagedError", "InputOutputError", "InvalidArgumentError",
    "MisuseError", "NoSpaceError", "NotADatabaseError", "NotFoundError", "ReadOnlyError",
    "UnsupportedVersionError",
]

# Tracebacks then show the name that users catch.
for _error in (Error, NoSpaceError, *Error.__subclasses__()):
    _error.__module__ = __name__
