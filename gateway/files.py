"""Reading text as people save it, and writing and locking files safely."""

import codecs
import errno
import fcntl
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gateway.errors import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def evident_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes give away, by a byte-order mark or by UTF-16's zeros."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and data[1] == data[3] == 0 and data[0] and data[2]:
        return "utf-16-le"
    if len(data) >= 4 and data[0] == data[2] == 0 and data[1] and data[3]:
        return "utf-16-be"
    return None


def read_start(path: Path, most: int) -> bytes:
    """A file's bytes, but no more than it takes to know that it is too large."""
    with path.open("rb") as file:
        return file.read(most)


def read_text(path: Path, *, escape: bool = False) -> str:
    """A user's text file with Unix line ends. No code page is guessed.

    Bytes that are not Unicode are refused, or with `escape` shown as their numbers.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Refusal(f"{path}: cannot be read ({error.strerror}).") from None
    try:
        text = data.decode(
            evident_encoding(data) or "utf-8", "backslashreplace" if escape else "strict"
        )
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Refusal(f"{path}: line {line} is not UTF-8. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def sync(path: Path) -> None:
    """Make a file's content, or a folder's list of files, durable."""
    handle = os.open(path, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def write_whole(path: Path, content: bytes, *, mode: int = 0o666) -> None:
    """Make a file appear complete and durable, or not at all."""
    if path.is_dir():
        raise IsADirectoryError(
            errno.EISDIR, "is a folder, where a file is to be written", str(path)
        )
    write_all(path.parent, [(path.name, content)], mode=mode)


def write_all(folder: Path, files: Iterable[tuple[str, bytes]], *, mode: int = 0o666) -> None:
    """Each appears complete, and in this order. All are durable on return."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files:
        partial = folder / f".{name}.tmp"
        partial.unlink(missing_ok=True)
        handle = os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        try:
            rest = memoryview(content)
            while rest:
                rest = rest[os.write(handle, rest) :]
            os.fsync(handle)
        except OSError:
            partial.unlink()  # on a full disk it would only take room
            raise
        finally:
            os.close(handle)
        partial.replace(folder / name)
    sync(folder)


@contextmanager
def locked(path: Path, *, shared: bool = False, wait: bool = True) -> Iterator[None]:
    """Hold a lock against other threads and processes. A crash releases it.

    Without `wait`, a lock that is taken raises BlockingIOError.
    """
    try:
        file = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    except FileNotFoundError:
        path.parent.mkdir(exist_ok=True)
        file = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    try:
        fcntl.flock(
            file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB)
        )
        yield
    finally:
        os.close(file)
