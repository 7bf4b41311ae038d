"""What one SFTP login sees: its own `inbox/` and `outbox/`, and nothing else."""

import errno
import logging
import os
import posixpath
import stat
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, ParamSpec, TypeVar

import paramiko
from paramiko import SFTPAttributes
from paramiko.sftp import SFTP_FAILURE, SFTP_OK

from gateway.arrival import Arrival, Receive, too_large
from gateway.channels.folder import is_unfinished
from gateway.channels.sftp_limits import Allowance
from gateway.files import write_whole

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

log = logging.getLogger(__name__)

_MAX_OPEN_UPLOADS = 8
_MAX_STAGED_FILES = 50

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Storage:
    """`staging` holds uploads under a temporary name until the client renames them."""

    outbox: Path
    staging: Path
    max_bytes: int
    receive: Receive
    allowance: Allowance
    why_not_now: Callable[[str], str | None]  # a party should send nothing


def _as_status(method: Callable[Arguments, Result]) -> Callable[Arguments, Result | int]:
    @wraps(method)
    def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result | int:
        try:
            return method(*args, **kwargs)
        except OSError as error:
            return paramiko.SFTPServer.convert_errno(error.errno or 0)

    return guarded


def _attributes(name: str, mode: int, size: int = 0, mtime: float | None = None) -> SFTPAttributes:
    attributes = SFTPAttributes()
    attributes.filename, attributes.st_mode, attributes.st_size = name, mode, size
    attributes.st_atime = attributes.st_mtime = int(mtime or time.time())
    return attributes


def _of_file(path: Path) -> SFTPAttributes:
    status = path.lstat()
    return _attributes(path.name, stat.S_IFREG | 0o644, status.st_size, status.st_mtime)


class _Upload(paramiko.SFTPHandle):
    """Held in memory, and handed over only when the client itself closes it."""

    def __init__(self, files: "PartyFiles", name: str, max_bytes: int, announced: int) -> None:
        super().__init__()
        self._announced = announced
        self._files, self._file_name, self._max_bytes = files, name, max_bytes
        self._content = bytearray()
        self._written = 0
        self._too_large = False

    def write(self, offset: int, data: "ReadableBuffer") -> int:
        data = bytes(data)
        self._too_large |= offset + len(data) > self._max_bytes
        if self._too_large:
            return SFTP_FAILURE
        self._content.extend(bytes(max(0, offset - len(self._content))))
        self._content[offset : offset + len(data)] = data
        self._written += len(data)
        return SFTP_OK

    def stat(self) -> SFTPAttributes:
        return _attributes(self._file_name, stat.S_IFREG | 0o644, len(self._content))

    def chattr(self, attr: SFTPAttributes) -> int:
        return SFTP_OK

    def close(self) -> None:
        """An exception here reaches the client as a failed upload."""
        if self not in self._files.uploads:  # closed before, or the connection has dropped
            return
        self._files.uploads.remove(self)
        if self._too_large:
            self._files.submit(self._file_name, b"", too_large(self._max_bytes))
        if self._too_large or self._written < max(len(self._content), self._announced):
            raise OSError("the upload is too large or has a gap")
        self._files.complete(self._file_name, bytes(self._content))


class _Download(paramiko.SFTPHandle):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._attributes = _of_file(path)
        self.readfile = os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW), "rb")

    def stat(self) -> SFTPAttributes:
        return self._attributes


class PartyFiles(paramiko.SFTPServerInterface):
    """A finished upload goes straight into the journal, so `inbox/` holds only unfinished ones."""

    def __init__(
        self,
        server: paramiko.ServerInterface,
        storage: Storage,
        party: str,
        registered: Callable[[], bool],
    ) -> None:
        super().__init__(server)
        self._registered = registered
        self._storage, self._party = storage, party
        self._folders = {"inbox": storage.staging / party, "outbox": storage.outbox / party}
        self.uploads: set[_Upload] = set()
        # Clients check the size of what they have just sent, and set its times.
        self._received: dict[str, int] = {}

    def session_ended(self) -> None:
        self.uploads.clear()

    def _check_key(self) -> None:
        if not self._registered():
            raise PermissionError(errno.EACCES, "the key is revoked")

    def complete(self, name: str, content: bytes) -> None:
        self._check_key()
        self._storage.allowance.count(self._party, len(content))
        if is_unfinished(name):
            write_whole(self._folders["inbox"] / name, content)
        else:
            self.submit(name, content)
            self._received[name] = len(content)

    def submit(self, name: str, content: bytes, fault: str | None = None) -> None:
        arrival = Arrival(
            channel="sftp", origin=self._party, name=name, content=content, fault=fault
        )
        try:
            self._storage.receive([arrival])
        except Exception as error:
            log.error("An upload of %s could not be stored: %s", self._party, type(error).__name__)
            raise

    def canonicalize(self, path: str) -> str:
        return posixpath.normpath("/" + path.lstrip("/"))

    def _split(self, path: str) -> tuple[str, str]:
        """The folder and the file name; either may be empty."""
        self._check_key()
        folder, _, name = self.canonicalize(path)[1:].partition("/")
        if folder not in ("", *self._folders) or "/" in name or "\0" in name:
            raise FileNotFoundError(errno.ENOENT, path)
        return folder, name

    def _file(self, path: str, *folders: str) -> tuple[str, str]:
        folder, name = self._split(path)
        if folder not in folders or not name or (folder == "outbox" and name.startswith(".")):
            raise PermissionError(errno.EACCES, path)
        return folder, name

    def _listing(self, folder: str) -> list[Path]:
        found = sorted(self._folders[folder].glob("*"))
        return [path for path in found if folder == "inbox" or not path.name.startswith(".")]

    @_as_status
    def list_folder(self, path: str) -> list[SFTPAttributes]:
        folder, name = self._split(path)
        if name:
            raise NotADirectoryError(errno.ENOTDIR, path)
        if not folder:
            return [_attributes(each, stat.S_IFDIR | 0o755) for each in self._folders]
        return [_of_file(each) for each in self._listing(folder)]

    @_as_status
    def stat(self, path: str) -> SFTPAttributes:
        folder, name = self._split(path)
        if not name:
            return _attributes(folder, stat.S_IFDIR | 0o755)
        if folder == "inbox" and name in self._received:
            return _attributes(name, stat.S_IFREG | 0o644, self._received[name])
        return _of_file(self._folders[folder] / name)

    def lstat(self, path: str) -> SFTPAttributes | int:
        return self.stat(path)

    @_as_status
    def open(self, path: str, flags: int, attr: SFTPAttributes) -> paramiko.SFTPHandle | int:
        if not flags & (os.O_WRONLY | os.O_RDWR):
            folder, name = self._file(path, "inbox", "outbox")
            return _Download(self._folders[folder] / name)
        _, name = self._file(path, "inbox")
        crowded = is_unfinished(name) and len(self._listing("inbox")) >= _MAX_STAGED_FILES
        if crowded or flags & os.O_APPEND or len(self.uploads) >= _MAX_OPEN_UPLOADS:
            return SFTP_FAILURE
        if not self._storage.allowance.open_file(self._party):
            log.warning("%s has reached its limit of uploads for this minute", self._party)
            return SFTP_FAILURE
        if self._storage.why_not_now(self._party):
            log.warning("%s has reached a limit of [intake]", self._party)
            return SFTP_FAILURE
        upload = _Upload(self, name, self._storage.max_bytes, attr.st_size or 0)
        self.uploads.add(upload)
        return upload

    @_as_status
    def rename(self, oldpath: str, newpath: str) -> int:
        (_, old), (_, new) = self._file(oldpath, "inbox"), self._file(newpath, "inbox")
        if old in self._received:
            self._received[new] = self._received.pop(old)
        elif old != new:
            staged = self._folders["inbox"] / old
            self.complete(new, staged.read_bytes())
            staged.unlink()
        return SFTP_OK

    def posix_rename(self, oldpath: str, newpath: str) -> int:
        return self.rename(oldpath, newpath)

    @_as_status
    def remove(self, path: str) -> int:
        folder, name = self._file(path, "inbox", "outbox")
        if folder == "inbox" and name in self._received:
            del self._received[name]  # frees the name; the submission stands
        else:
            (self._folders[folder] / name).unlink()
        return SFTP_OK

    @_as_status
    def chattr(self, path: str, attr: SFTPAttributes) -> int:
        """Modes and times mean nothing here, but clients fail if they cannot set them."""
        self._file(path, "inbox")
        return SFTP_OK
