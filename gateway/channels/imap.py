"""The IMAP commands that the office uses. `mailbox` decides which mail to ask for."""

import imaplib
import re
import ssl
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from email.parser import BytesHeaderParser
from hashlib import sha256
from typing import Any, NamedTuple

from imapclient import DELETED, SEEN, IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError

from gateway.channels import login
from gateway.config.office import Config, Imap

_IDLE_SECONDS = 120
_LOGOUT_SECONDS = 1
# imaplib reads no line above 1 MB, and a search answers in one line.
_MAILS_IN_A_SEARCH = 5000
# Servers limit the length of a command, some to 8,000 bytes.
_MAILS_IN_A_COMMAND = 500
_THROTTLED = re.compile(
    r"throttl|too many|rate.?limit|bandwidth|\[(LIMIT|OVERQUOTA)\]"
    r"|not authenticated|token.?expired",
    re.IGNORECASE,
)


class MailRefused(OSError):
    """The server does not hand over one mail, but the connection still works."""


class Throttled(OSError):
    """The server serves the office no further for now. That is no fault of any mail."""


class Mail(NamedTuple):
    """A fetched mail. Of one that is `cut`, `raw` is the header alone.

    `dated` is the server's time of receipt, if it gave one. The `fingerprint` tells this mail from
    another that later has the same UID.
    """

    raw: bytes
    cut: bool
    dated: datetime | None
    fingerprint: str


class Folder:
    """The selected folder of a session. `validity` is its UIDVALIDITY, or 0 if it has none."""

    def __init__(self, client: IMAPClient, name: str) -> None:
        self.client = client
        self.read_only = False
        try:
            selected = client.select_folder(name)
        except imaplib.IMAP4.readonly:
            selected = client.select_folder(name, readonly=True)
            self.read_only = True
        self.validity = int(selected.get(b"UIDVALIDITY", 0))
        self._count = int(selected.get(b"EXISTS", 0))

    def uids_after(self, last: int) -> Iterator[int]:
        """The UIDs above `last`, in rising order. A large folder is searched range by range."""
        # UIDs may have gaps of any size, so each range ends at the UID of every 5,000th mail.
        positions = range(_MAILS_IN_A_SEARCH, self._count, _MAILS_IN_A_SEARCH)
        ends = self.client.search([_listed(positions)]) if positions else []
        for end in sorted(ends):
            if end > last:
                yield from sorted(self.client.search(["UID", f"{last + 1}:{end}"]))
                last = end
        # `n:*` also finds the highest UID when that is below n.
        yield from sorted(uid for uid in self.client.search(["UID", f"{last + 1}:*"]) if uid > last)

    def present(self, uids: Sequence[int]) -> set[int]:
        """Those of these UIDs that the folder has."""
        found: set[int] = set()
        for some in _in_portions(uids):
            found.update(self.client.search(["UID", _listed(some)]))
        return found & set(uids)

    def fetch(self, uid: int, max_bytes: int) -> Mail:
        """Fetch a mail without flagging it, or only its header if it is above `max_bytes`."""
        facts = self._fetch(uid, "INTERNALDATE", "RFC822.SIZE")
        size = facts.get(b"RFC822.SIZE")
        cut = isinstance(size, int) and size > max_bytes
        raw = _body(self._fetch(uid, "BODY.PEEK[HEADER]" if cut else "BODY.PEEK[]"))
        if not raw and size != 0:
            raise MailRefused("the server gives no content for it")
        return Mail(raw, cut, _dated(facts), _fingerprint(facts, raw))

    def fingerprint(self, uid: int) -> str:
        facts = self._fetch(uid, "INTERNALDATE", "RFC822.SIZE", "BODY.PEEK[HEADER]")
        return _fingerprint(facts, _body(facts))

    def _fetch(self, uid: int, *items: str) -> dict[bytes, Any]:
        try:
            return dict(self.client.fetch([uid], list(items)).get(uid, {}))
        except IMAPClientError as error:
            if _THROTTLED.search(str(error)):
                raise Throttled(str(error)) from None
            if isinstance(error, IMAPClientAbortError):
                raise ConnectionError(str(error)) from None
            raise MailRefused(str(error)) from None
        except (ValueError, LookupError, TypeError, AttributeError, AssertionError):
            raise MailRefused("the server's answer is malformed") from None

    def flag_as_seen(self, uids: Sequence[int]) -> bool:
        """Return whether the server has set the flags. It need not allow that."""
        try:
            for some in _in_portions(uids):
                self.client.add_flags(some, [SEEN], silent=True)
        except IMAPClientAbortError:
            raise
        except IMAPClientError:
            return False
        return True

    def prepare_move(self, target: str) -> None:
        """Make sure that mail can leave this folder, and that the folder `target` exists."""
        if self.read_only:
            raise OSError("the folder is read-only, so no mail can be moved out of it")
        if not self.client.folder_exists(target):
            self.client.create_folder(target)

    def move(self, uids: Sequence[int], target: str) -> None:
        for some in _in_portions(uids):
            if self.client.has_capability("MOVE"):
                self.client.move(some, target)
            else:
                self._copy_and_delete(some, target)

    def _copy_and_delete(self, uids: Sequence[int], target: str) -> None:
        deleted = set(self.client.search(["DELETED"]))
        # One that is flagged as deleted was copied by an earlier try, which then broke off.
        if uncopied := [uid for uid in uids if uid not in deleted]:
            self.client.copy(uncopied, target)
            self.client.add_flags(uncopied, [DELETED], silent=True)
        if self.client.has_capability("UIDPLUS"):
            self.client.uid_expunge(uids)
        elif deleted <= set(uids):
            self.client.expunge()
        else:
            raise OSError("the server would also erase other mail that is flagged as deleted")


@contextmanager
def session(config: Config, settings: Imap, get_secret: login.Secret) -> Iterator[Folder]:
    """Log in, and select the office's folder. Every failure is an OSError."""
    context, secret = login.tls_context(config, settings), get_secret()
    try:
        client = IMAPClient(
            settings.host,
            settings.port,
            ssl=settings.tls == "implicit",
            ssl_context=context,
            timeout=settings.timeout_seconds,
        )
        try:
            if settings.tls == "starttls":
                client.starttls(context)
            _log_in(client, settings, secret)
            # Otherwise INTERNALDATE is naive, and wrong across a clock change.
            client.normalise_times = False
            yield Folder(client, settings.folder)
        finally:
            _hang_up(client)
    except IMAPClientError as error:
        raise OSError(login.without(str(error), secret)) from None
    except ssl.SSLError:
        raise
    except (ValueError, LookupError) as error:  # their texts may quote the password
        raise OSError(f"{type(error).__name__}; check user, password and folder") from None


def watch(
    config: Config,
    settings: Imap,
    get_secret: login.Secret,
    hint: Callable[[], None],
    stopping: threading.Event,
) -> None:
    """IDLE only hints that it is time to collect, which also reports what is wrong."""
    pause = 1
    while not stopping.is_set():
        with suppress(OSError), session(config, settings, get_secret) as folder:
            if not folder.client.has_capability("IDLE"):
                return
            while not stopping.is_set():
                folder.client.idle()
                pause = 1
                hint()
                # After a disconnect this returns at once, and ending the IDLE then fails.
                folder.client.idle_check(_IDLE_SECONDS)
                folder.client.idle_done()
                stopping.wait(0.05)
        stopping.wait(pause)
        pause = min(2 * pause, _IDLE_SECONDS)


def _log_in(client: IMAPClient, settings: Imap, secret: str) -> None:
    if settings.oauth2:
        client.oauth2_login(settings.user, secret)
    elif f"{settings.user}{secret}".isascii() and not client.has_capability("LOGINDISABLED"):
        client.login(settings.user, secret)
    elif settings.tls == "none" and client.has_capability("LOGINDISABLED"):
        raise OSError("the server allows no login without TLS; set tls")
    else:
        client.plain_login(settings.user, secret)


def _hang_up(client: IMAPClient) -> None:
    try:
        client.socket().settimeout(_LOGOUT_SECONDS)  # a server that stalls costs no second timeout
        client.logout()
    except (OSError, IMAPClientError):
        with suppress(OSError):
            client.shutdown()


def _listed(numbers: Sequence[int]) -> str:
    return ",".join(map(str, numbers))


def _in_portions(uids: Sequence[int]) -> Iterator[Sequence[int]]:
    for start in range(0, len(uids), _MAILS_IN_A_COMMAND):
        yield uids[start : start + _MAILS_IN_A_COMMAND]


def _body(answer: dict[bytes, Any]) -> bytes:
    for item, value in answer.items():
        if item.startswith(b"BODY[") and isinstance(value, bytes):
            return value
    return b""


def _dated(facts: dict[bytes, Any]) -> datetime | None:
    dated = facts.get(b"INTERNALDATE")
    if not isinstance(dated, datetime) or dated.tzinfo is None:
        return None
    try:
        return dated.astimezone(UTC)
    except (OverflowError, ValueError):
        return None


def _fingerprint(facts: dict[bytes, Any], raw: bytes) -> str:
    """A digest of a mail's time, size and Message-ID. Without that id, its whole header counts."""
    header = re.split(rb"\r?\n\r?\n", raw, maxsplit=1)[0]
    message_id = BytesHeaderParser().parsebytes(header).get("Message-ID")
    name = str(message_id).split() if message_id else header.split()
    return sha256(ascii((_dated(facts), facts.get(b"RFC822.SIZE"), name)).encode()).hexdigest()[:24]
