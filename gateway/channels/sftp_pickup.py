"""Taking the files from a folder on a partner's SFTP server.

A listing need not give a file's type, size or time, and some servers make them up. They only save
work here: what a file holds, and whether it still changes, is settled by reading it.
"""

import posixpath
import re
import secrets
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256

from paramiko import SFTPAttributes

from gateway.arrival import Arrival, Receive, too_large
from gateway.channels.folder import is_unfinished, may_be_unfinished_document
from gateway.channels.sftp_client import Client, NoSuchFile, Refused
from gateway.pauses import pause

_TAKEN = re.compile(r"\.taken-[0-9a-f]{8}-")
_LONGEST_NAME = 200
_TYPE_OF_LETTER = {"-": stat.S_IFREG, "d": stat.S_IFDIR, "l": stat.S_IFLNK}


@dataclass
class Memory:
    """What one round must know of the earlier ones. All is by the file's name on the server."""

    # The digest and the source of each file that is stored, but not known to be deleted
    stored: dict[str, list[str]] = field(default_factory=dict)
    # The names that the office has given to files, which a listing may hide for their dot
    claimed: list[str] = field(default_factory=list)
    # The `time.time()` at which each unfinished file was first seen
    unfinished_since: dict[str, float] = field(default_factory=dict)
    # The files at which the server has stalled. They are tried last, in this order.
    stalled: list[str] = field(default_factory=list)


@dataclass
class Pickup:
    """One round of taking the files that rest. `save` makes the `memory` durable."""

    client: Client
    folder: str
    party: str
    receive: Receive
    memory: Memory
    save: Callable[[], None]
    max_bytes: int
    settle_seconds: float
    unfinished_seconds: float
    # The folder that holds our own documents, which may lie inside `folder`
    delivery_folder: str | None

    # A line for each file that has failed, and for each thing that is left there on purpose
    problems: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)

    def run(self) -> None:
        earlier = listing = self._list()
        if any(self._is_finished(name) for name in earlier):
            pause(self.settle_seconds)
            listing = self._list()
        self._forget_all_but(listing)
        for name in sorted(listing, key=self._order):
            try:
                self._consider(name, earlier.get(name), listing[name])
            except Refused as refusal:
                self.problems.append(f"{_TAKEN.sub('', name, 1)}: {refusal}")
            except TimeoutError:
                self._note_stall(name)
                raise

    def _list(self) -> dict[str, SFTPAttributes]:
        listing = {}
        for entry in self.client.listdir_attr(self.folder):
            name = posixpath.basename(entry.filename.rstrip("/"))  # some servers list whole paths
            if name not in ("", ".", ".."):
                listing[name] = entry
        for name in [each for each in self.memory.claimed if each not in listing]:
            path = posixpath.join(self.folder, name)
            try:
                listing[name] = self.client.stat(path)
            except Refused:
                if self._opens(path):
                    listing[name] = SFTPAttributes()
                else:
                    self.memory.claimed.remove(name)
        return listing

    def _forget_all_but(self, listing: dict[str, SFTPAttributes]) -> None:
        memory = self.memory
        for by_name in (memory.stored, memory.unfinished_since):
            for name in by_name.keys() - listing.keys():
                del by_name[name]
        listed = {_TAKEN.sub("", name, 1) for name in listing}
        memory.stalled = [name for name in memory.stalled if name in listed]

    def _order(self, found: str) -> tuple[int, bool, str]:
        """By name, but first what an earlier round has begun, and last what has stalled."""
        name, stalled = _TAKEN.sub("", found, 1), self.memory.stalled
        return stalled.index(name) if name in stalled else -1, found == name, name

    def _note_stall(self, found: str) -> None:
        name = _TAKEN.sub("", found, 1)
        self.memory.stalled = [*(each for each in self.memory.stalled if each != name), name]

    @staticmethod
    def _is_finished(name: str) -> bool:
        return bool(_TAKEN.match(name)) or not is_unfinished(name)

    def _consider(self, name: str, earlier: SFTPAttributes | None, entry: SFTPAttributes) -> None:
        if not self._is_finished(name):
            if may_be_unfinished_document(name):
                self._note_unfinished(name, entry.st_mtime)
            return
        path = posixpath.join(self.folder, name)
        kind = self._type_of(path, entry)
        if kind == stat.S_IFDIR:
            if not f"{self.delivery_folder}/".startswith(f"{posixpath.normpath(path)}/"):
                self._note_folder(name, path)
        elif kind != stat.S_IFREG:
            self.left.append(f"{name} is not a plain file")
        elif earlier is None or earlier.st_size != entry.st_size:
            self._note_unfinished(name)
        else:
            self._take(name, entry, same_time=earlier.st_mtime == entry.st_mtime)

    def _type_of(self, path: str, entry: SFTPAttributes) -> int:
        """What the server says an entry is. If it says nothing, all but a folder is a file."""
        if kind := stat.S_IFMT(entry.st_mode or 0):
            return kind
        with suppress(Refused):
            if kind := stat.S_IFMT(self.client.lstat(path).st_mode or 0):
                return kind
        if letter := re.match(r"([-dl])[-rwxsStT]{9}", getattr(entry, "longname", None) or ""):
            return _TYPE_OF_LETTER[letter[1]]
        with suppress(Refused):
            inside = [posixpath.basename(each) for each in self.client.listdir(path)]
            if inside != [posixpath.basename(path)]:  # some servers list a file as itself
                return stat.S_IFDIR if inside or not self._opens(path) else stat.S_IFREG
        return stat.S_IFREG

    def _opens(self, path: str) -> bool:
        try:
            self.client.download(path, 1)
        except Refused:
            return False
        return True

    def _note_folder(self, name: str, path: str) -> None:
        with suppress(Refused):
            if not self.client.listdir(path):
                return
        self.left.append(f"{name} is a folder, and nothing in it is collected")

    def _note_unfinished(self, name: str, changed: int | None = None) -> None:
        now = time.time()
        since = self.memory.unfinished_since.setdefault(name, now)
        if now - min(since, changed or since) >= self.unfinished_seconds:
            self.left.append(f"{name} stays unfinished")

    def _take(self, found: str, entry: SFTPAttributes, *, same_time: bool) -> None:
        name, path = _TAKEN.sub("", found, 1), posixpath.join(self.folder, found)
        listed_too_large = (entry.st_size or 0) > self.max_bytes
        if listed_too_large and self._has_more_than_the_limit(path):
            self._reject_as_too_large(name, path, entry)
            return
        if found == name:
            path = self._claim(path)
        content = self.client.download(path, self.max_bytes + 1)
        if len(content) > self.max_bytes:
            self._reject_as_too_large(name, path, entry)
            return
        if not (same_time and len(content) == entry.st_size):
            pause(self.settle_seconds)
            if self._has_changed(path, content):  # it is taken once it rests
                self._note_unfinished(posixpath.basename(path))
                return

        self._store(name, path, entry, content)
        if not _TAKEN.match(posixpath.basename(path)) and self._has_changed(path, content):
            return  # the partner has replaced it, and the next round takes the new one
        with suppress(NoSuchFile):  # some servers delete a file once it is read
            self.client.remove(path)
        del self.memory.stored[posixpath.basename(path)]

    def _has_more_than_the_limit(self, path: str) -> bool:
        try:
            return bool(self.client.download(path, 1, start=self.max_bytes))
        except Refused:  # reading it from its start will tell
            return False

    def _claim(self, path: str) -> str:
        """Rename a file, so that one which the partner puts in its place is not deleted unread.

        Return where the file is now. Where the server forbids renaming, it stays.
        """
        name = posixpath.basename(path).encode(errors="surrogateescape")[:_LONGEST_NAME]
        claimed = f".taken-{secrets.token_hex(4)}-{name.decode(errors='surrogateescape')}"
        self.memory.claimed.append(claimed)
        self.save()
        claimed = posixpath.join(self.folder, claimed)
        try:
            self.client.rename(path, claimed)
        except Refused:
            return path
        return claimed

    def _has_changed(self, path: str, content: bytes) -> bool:
        try:
            return self.client.download(path, len(content) + 1) != content
        except Refused:  # some servers give a file out only once
            return False

    def _reject_as_too_large(self, name: str, path: str, entry: SFTPAttributes) -> None:
        self._store(name, path, entry, b"", too_large(self.max_bytes))
        self.left.append(f"{posixpath.basename(path)} is too large, and was rejected")

    def _store(
        self, name: str, path: str, entry: SFTPAttributes, content: bytes, fault: str | None = None
    ) -> None:
        """Hand a file over, under the same source for as long as it lies there unchanged."""
        found = posixpath.basename(path)
        digest = f"too large: {entry.st_size}" if fault else sha256(content).hexdigest()
        known_digest, source = self.memory.stored.get(found, ("", ""))
        if digest != known_digest:
            facts = f"{self.party} {entry.st_size or 0} {entry.st_mtime or 0}\n{path}\n"
            if not (fault or _TAKEN.match(found)):  # the same file may come again, and counts again
                facts += secrets.token_hex(8)
            identity = facts.encode(errors="surrogateescape") + content
            source = f"sftp-client:{sha256(identity).hexdigest()}"
            self.memory.stored[found] = [digest, source]
            self.save()
        arrival = Arrival(
            channel="sftp-client",
            origin=self.party,
            name=name,
            content=content,
            source=source,
            fault=fault,
        )
        self.receive([arrival])
