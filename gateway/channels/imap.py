"""Mail in: reading the office's mailbox."""

import ssl
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC
from typing import NamedTuple

from imapclient import SEEN, IMAPClient
from imapclient.exceptions import IMAPClientError

from gateway.arrival import Arrival, Receive
from gateway.channels import login, mime, smime
from gateway.config.office import Config, Imap

_IDLE_SECONDS = 120
_LARGEST_MAIL_IN_FILES = 5


class Cursor(NamedTuple):
    """The folder's UIDVALIDITY, the last UID seen, and since when some could not be fetched."""

    validity: int = 0
    last: int = 0
    unfetched: Mapping[str, float] = {}


class _Unfetched(OSError):
    pass


class Mailbox:
    def __init__(self, config: Config, settings: Imap) -> None:
        self._config, self._settings = config, settings
        self.name = f"{settings.user} at {settings.host}:{settings.port}/{settings.folder}"

    @contextmanager
    def session(self) -> Iterator[tuple[IMAPClient, int]]:
        """The open folder and its UIDVALIDITY. Every failure is an OSError."""
        settings, context = self._settings, login.tls_context(self._config, self._settings)
        secret = login.secret(self._config, settings)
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
                if settings.oauth2:
                    client.oauth2_login(settings.user, secret)
                elif f"{settings.user}{secret}".isascii():
                    client.login(settings.user, secret)
                else:
                    client.plain_login(settings.user, secret)
                # Otherwise INTERNALDATE is naive, and wrong across a clock change.
                client.normalise_times = False
                yield client, int(client.select_folder(settings.folder)[b"UIDVALIDITY"])
            finally:
                _hang_up(client)
        except IMAPClientError as error:
            raise OSError(login.without(str(error), secret)) from None
        except ssl.SSLError:
            raise
        except (ValueError, LookupError) as error:  # their texts may quote the password
            raise OSError(f"{type(error).__name__}; check user, password and folder") from None

    def collect(self, receive: Receive, cursor: Cursor, keys: Callable[[], smime.Keys]) -> Cursor:
        """Hand over all mail after the cursor, read or not. One that fails holds up no other."""
        failed: dict[str, float] = {}
        while True:
            with suppress(_Unfetched), self.session() as (client, validity):
                if validity != cursor.validity:
                    cursor, failed = Cursor(validity), {}
                # `n:*` also returns the highest UID when that is below n.
                found = client.search(
                    ["UID", ",".join([*cursor.unfetched, f"{cursor.last + 1}:*"])]
                )
                wanted = sorted(
                    uid
                    for uid in found
                    if str(uid) not in failed
                    and (uid > cursor.last or str(uid) in cursor.unfetched)
                )
                known = keys() if wanted else smime.Keys()
                for uid in wanted:
                    failed[str(uid)] = cursor.unfetched.get(str(uid), time.time())
                    cursor = cursor._replace(last=max(cursor.last, uid))
                    receive(self._fetch(client, uid, known))
                    client.add_flags([uid], [SEEN], silent=True)
                    del failed[str(uid)]
                return cursor._replace(unfetched=failed)

    def _fetch(self, client: IMAPClient, uid: int, keys: smime.Keys) -> list[Arrival]:
        limit = self._config.file.documents.max_bytes
        try:
            facts = client.fetch([uid], ["INTERNALDATE", "RFC822.SIZE"])[uid]
            cut = facts[b"RFC822.SIZE"] > _LARGEST_MAIL_IN_FILES * limit
            part, received_at = "HEADER" if cut else "", facts[b"INTERNALDATE"].astimezone(UTC)
            raw = bytes(client.fetch([uid], [f"BODY.PEEK[{part}]"])[uid][f"BODY[{part}]".encode()])
        except (OSError, IMAPClientError, LookupError, TypeError, AttributeError):
            raise _Unfetched from None
        return mime.arrivals(raw, received_at, limit, keys, cut=cut)

    def watch(self, hint: Callable[[], None], stopping: threading.Event) -> None:
        """IDLE only hints that it is time to collect, which also reports what is wrong."""
        pause = 1
        while not stopping.is_set():
            with suppress(OSError), self.session() as (client, _):
                if not client.has_capability("IDLE"):
                    return
                while not stopping.is_set():
                    client.idle()
                    pause = 1
                    hint()
                    # After a disconnect this returns at once, and ending the IDLE then fails.
                    client.idle_check(_IDLE_SECONDS)
                    client.idle_done()
                    stopping.wait(0.05)
            stopping.wait(pause)
            pause = min(2 * pause, _IDLE_SECONDS)


def _hang_up(client: IMAPClient) -> None:
    try:
        client.logout()
    except (OSError, IMAPClientError):
        with suppress(OSError):
            client.shutdown()
