"""One exception for each of the library's error codes. Messages name the file and the cause."""


class Error(Exception):
    """The base of Quadrille's exceptions. An argument of the wrong type raises TypeError."""


class InvalidArgumentError(Error, ValueError):
    """A coordinate, id, shape, option or name is not acceptable."""


class NotFoundError(Error, LookupError):
    """There is no such file, index or record."""


class AlreadyExistsError(Error):
    """The file, index or id is taken."""


class ReadOnlyError(Error):
    """A write to a sealed file, or to one opened for reading."""


class MisuseError(Error, RuntimeError):
    """A handle was used after its end, on the wrong thread, or after a fork."""


class NotADatabaseError(Error):
    """The file is empty or belongs to another program."""


class UnsupportedVersionError(Error):
    """The file was written by a newer Quadrille."""


class DamagedError(Error):
    """Stored bytes are wrong. The message names the page or block."""


class InputOutputError(Error, OSError):
    """The operating system refused something."""


class NoSpaceError(InputOutputError):
    """The disk, a file-size limit or the address space is exhausted."""
