"""What a party may do on a border, and who sends its schedules."""

from datetime import date

from sqlalchemy import Connection, or_

from gateway.market.rulebook import Rulebook
from gateway.market.time import MINUTE, Interval, at, day_of
from gateway.store.parties import ADMISSIONS, ARRANGEMENTS, PARTIES, Arrangement, Party, Standing
from gateway.store.rows import given

_START, _END = ARRANGEMENTS.c.start, ARRANGEMENTS.c.end
_IN_FORCE = ARRANGEMENTS.query(
    given(_START, "last") >= _START, or_(_END.is_(None), given(_END, "first") < _END)
)


def _by_default(party: Party) -> Standing:
    return Standing.ADMITTED if party.admitted else Standing.NONE


def standing_of(db: Connection, party: Party, border: str) -> Standing:
    """A party's standing on a border. Without a record for that border, `--admitted` decides."""
    admission = ADMISSIONS.first(db, party=party.eic, border=border)
    return Standing(admission.standing) if admission else _by_default(party)


def admitted(db: Connection, border: str) -> list[str]:
    """The EICs of the parties that are admitted to a border's auctions."""
    own = {each.party: each.standing for each in ADMISSIONS.all(db, border=border)}
    return [p.eic for p in PARTIES.all(db) if own.get(p.eic, _by_default(p)) == Standing.ADMITTED]


def not_admitted(db: Connection, party: Party, border: str) -> str | None:
    """Why the party may not take part in this border's auctions, if so."""
    standing = standing_of(db, party, border)
    if standing is Standing.ADMITTED:
        return None
    if standing in (Standing.NONE, Standing.APPLIED):
        return f"{party.eic} is not admitted on {border}. Ask the auction office for admission."
    return f"{party.eic} is not admitted on {border}: it is {standing}. Ask the auction office."


def is_balance_group(party: Party, zone: str) -> bool:
    """Whether the party is a balance group in this zone. `--admitted` makes it one everywhere."""
    return party.admitted or zone in party.balance_group_in


def arrangements(db: Connection, first: date, last: date, **equal: str) -> list[Arrangement]:
    """The memberships and partnerships that are in force on any of these days."""
    return _IN_FORCE(db, first=first, last=last, **equal)


def nominator(db: Connection, holder: str, border: str, zone: str, day: date) -> str:
    """Who sends the holder's schedule to this side: its balance group, its partner, or itself."""
    found = arrangements(db, day, day, holder=holder, border=border, zone=zone)
    return found[0].nominator if found else holder


def readers(db: Connection, holder: str, rules: Rulebook, span: Interval) -> dict[str, Interval]:
    """Who may see a holding in this time: its holder, the TSOs, and a nominator in its months."""
    first, last = day_of(span.start), day_of(span.end - MINUTE)
    found = dict.fromkeys((holder, *rules.tsos), span)
    for each in arrangements(db, first, last, holder=holder, border=rules.border):
        start = max(span.start, at(each.start))
        end = min(span.end, at(each.end)) if each.end else span.end
        known = found.get(each.nominator, Interval(start, end))
        found[each.nominator] = Interval(min(start, known.start), max(end, known.end))
    return found
