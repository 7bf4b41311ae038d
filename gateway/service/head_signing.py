"""Signing the head of the journal each day, and at each auction's gate."""

from datetime import datetime

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import load_ssh_private_key
from sqlalchemy import Connection, or_

from gateway.channels.ssh_keys import create_key_pair
from gateway.config.home import Home
from gateway.engine import heads
from gateway.engine.loop import Engine
from gateway.market.time import day_of
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.handlers import HANDLERS
from gateway.office.outages.commands import ResumeAfterOutage
from gateway.office.workflows import journal_head
from gateway.store import alerts, journal
from gateway.store.auctions import AUCTIONS, Auction
from gateway.store.heads import HEADS, SignedHead, latest, latest_daily
from gateway.store.journal import JOURNAL, Entry

_NO_KEY = "signing key"
_GATE_EVENTS = (AuctionEvent.BIDDING_CLOSES, AuctionEvent.AUCTION_CLEARS)
# A quick sieve over the entries' bodies. `_auctions_closed_by` decides.
_MAY_CLOSE_AN_AUCTION = or_(
    *(JOURNAL.c.body.contains(f'"{name}"') for name in (*_GATE_EVENTS, ResumeAfterOutage.__name__))
)

# The entry to sign, and the auction whose gate it is
Due = list[tuple[Entry, Auction | None]]


def signing_key(home: Home) -> Ed25519PrivateKey | None:
    """The SFTP host key, if it can sign. All nodes share it, and partners already know it."""
    try:
        key = load_ssh_private_key(home.host_key.read_bytes(), password=None)
    except (OSError, ValueError, TypeError, UnsupportedAlgorithm):
        return None
    return key if isinstance(key, Ed25519PrivateKey) else None


class HeadSigning:
    def __init__(self, home: Home, engine: Engine) -> None:
        self._home, self._database, self._clock = home, engine.database, engine.clock
        self._searched_up_to = 0  # no gate up to this entry lacks its head
        self._lacks_key = False

    def sign_what_is_due(self) -> None:
        """Sign the gates that have closed, and the head of the journal if a new day has begun."""
        if self._clock.jump():
            return
        now = self._clock.now()
        with self._database.reading() as db:
            last_entry, _ = journal.head(db)
            due = self._due(db, now)
        if not due:
            self._searched_up_to = last_entry
            return
        key = self._key_or_alert(now)
        if key:
            with self._database.writing() as db:
                alerts.resolve(db, _NO_KEY)
                _sign(db, key, self._due(db, now), now)  # another node may have been quicker

    def unsent(self) -> journal_head.SendHead | None:
        """The command that sends the latest daily head, unless the TSOs have that."""
        with self._database.reading() as db:
            head = latest_daily(db)
            if head is None or journal_head.is_sent(db, head.text):
                return None
        return journal_head.SendHead(text=head.text)

    def _due(self, db: Connection, now: datetime) -> Due:
        last = latest(db)
        unsearched = JOURNAL.c.seq > max(self._searched_up_to, last.entry if last else 0)
        due: Due = []
        for entry in JOURNAL.all(db, unsearched, _MAY_CLOSE_AN_AUCTION):
            due += [(entry, auction) for auction in _auctions_closed_by(db, entry)]
        daily = latest_daily(db)
        if day_of(now) > day_of(daily.signed_at if daily else JOURNAL.one(db, seq=1).at):
            due.append((JOURNAL.one(db, seq=journal.head(db)[0]), None))
        return due

    def _key_or_alert(self, now: datetime) -> Ed25519PrivateKey | None:
        path = self._home.host_key
        if not path.exists():
            with self._database.lock("host-key"):
                if not path.exists():
                    create_key_pair(path)
        key = signing_key(self._home)
        if key is None and not self._lacks_key:
            text = f"No head of the journal is signed, as {path.name} is no readable Ed25519 key."
            with self._database.writing() as db:
                alerts.alert(db, now, _NO_KEY, text)
        self._lacks_key = key is None
        return key


def _auctions_closed_by(db: Connection, entry: Entry) -> list[Auction]:
    facts = entry.facts
    if entry.kind == "deadline" and facts["event"] in _GATE_EVENTS:
        return AUCTIONS.all(db, id=facts["subject"])
    if entry.kind == "command" and facts["command"] == ResumeAfterOutage.__name__:
        return _cleared_since_their_heads(db)
    return []


def _cleared_since_their_heads(db: Connection) -> list[Auction]:
    """The auctions that an outage held at their gate, so that no head names their result yet."""
    without_result = set()
    for stored in HEADS.all(db, HEADS.c.auction.is_not(None)):
        if "\npublication: " in stored.text:
            without_result.discard(stored.auction)
        else:
            without_result.add(stored.auction)
    auctions = [AUCTIONS.one(db, id=name) for name in sorted(filter(None, without_result))]
    return [auction for auction in auctions if auction.publication]


def _sign(db: Connection, key: Ed25519PrivateKey, due: Due, now: datetime) -> None:
    """Store the heads. If the last one no longer fits the journal, the operator must know."""
    last = latest(db)
    problem = heads.contradiction_of_text(db, last.text) if last else None
    if problem:
        alerts.alert(db, now, "journal", f"{problem} Run `gateway audit verify`.")
    office = HANDLERS.step(db, now, 0).own_eic
    for entry, auction in due:
        name, publication = (auction.id, auction.publication) if auction else (None, None)
        text = heads.write(key, office, entry, now, name, publication)
        HEADS.add(db, SignedHead(HEADS.next(db), entry.seq, now, name, text))
