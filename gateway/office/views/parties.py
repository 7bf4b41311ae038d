"""The register of parties."""

from base64 import b64decode
from hashlib import sha256

from sqlalchemy import Connection

from gateway.market.money import euro
from gateway.market.time import DAY
from gateway.office.accounts import positions
from gateway.office.common.step import Step
from gateway.office.parties.requirements import checklist
from gateway.office.parties.standing import standing_of
from gateway.office.views.lookup import Record, known_party, present
from gateway.store import ledger
from gateway.store import parties as register
from gateway.store.bank import BILLING, Billing
from gateway.store.ecp import ECP_ADDRESSES
from gateway.store.ledger import Account
from gateway.store.mail_profiles import MAIL_PROFILES
from gateway.store.parties import (
    ADMISSIONS,
    ARRANGEMENTS,
    COLLATERAL,
    PARTIES,
    SERVERS,
    Party,
    Standing,
)


def exists(db: Connection, eic: str) -> bool:
    """Whether a party with this EIC is registered."""
    return PARTIES.first(db, eic=eic) is not None


def name_of(db: Connection, eic: str) -> str:
    """A registered party's name."""
    return PARTIES.one(db, eic=eic).name


def names(db: Connection) -> dict[str, str]:
    """Every party's name, by its EIC."""
    return {party.eic: party.name for party in PARTIES.all(db)}


def dialect_of(db: Connection, eic: str) -> str:
    """The dialect of XML in which a registered party gets its documents."""
    return PARTIES.one(db, eic=eic).dialect


def parties(db: Connection) -> list[Record]:
    """Every party. It counts as admitted if it is so on any border."""
    now = present(db)
    return [_summary(now, party) for party in PARTIES.all(db)]


def party(db: Connection, eic: str) -> Record:
    """All that the register holds of one party."""
    now = present(db)
    found = known_party(db, eic)
    return _summary(now, found) | {
        "email": found.email,
        "unsigned_mail": found.unsigned_mail,
        "fallback": found.fallback,
        "certificates": [sha256(b64decode(each)).hexdigest() for each in found.certificates],
        "server": [_without_party(server) for server in SERVERS.all(db, party=eic)],
        "ecp": [
            {"code": each.code, "message_types": list(each.message_types)}
            for each in ECP_ADDRESSES.all(db, party=eic)
        ],
        "mail_profile": [_without_party(each) for each in MAIL_PROFILES.all(db, party=eic)],
        "ssh_keys": list(found.ssh_keys),
        "related_to": sorted(register.groups(db)[eic] - {eic}),
        "acts_for": list(found.acts_for),
        "balance_group_in": list(found.balance_group_in),
        "guarantee": euro(found.guarantee),
        "borders": [] if found.tso else _borders(now, found),
        "collateral": _collateral(now, eic),
        "billing": [_billing(details) for details in BILLING.all(db, party=eic)],
        "arrangements": _arrangements(db, eic),
    }


def requirements_of(db: Connection, eic: str | None) -> list[Record]:
    """What each rulebook requires for admission. With an EIC, also whether that party meets it."""
    now = present(db)
    party = known_party(db, eic) if eic else Party("", "")
    records = []
    for rules in now.rulebooks.values():
        for requirement, met in checklist(now, party, rules):
            record: Record = {
                "rulebook": rules.name,
                "key": requirement.key,
                "article": requirement.article,
                "requirement": requirement.text,
            }
            if eic:
                record["met"] = met
            records.append(record)
    return records


def _summary(now: Step, party: Party) -> Record:
    standings = (standing_of(now.db, party, border) for border in now.rulebooks)
    return {
        "eic": party.eic,
        "name": party.name,
        "role": "tso" if party.tso else "trader",
        "admitted": Standing.ADMITTED in standings,
        "channel": party.channel,
        "dialect": party.dialect,
    }


def _without_party(row: object) -> Record:
    return {name: value for name, value in vars(row).items() if name != "party"}


def _billing(details: Billing) -> Record:
    signed = details.mandate_signed
    return _without_party(details) | {
        "address": details.address.splitlines(),
        "mandate_signed": signed and f"{signed}",
    }


def _borders(now: Step, party: Party) -> list[Record]:
    records = []
    for border, rules in now.rulebooks.items():
        admission = ADMISSIONS.first(now.db, party=party.eic, border=border)
        records.append(
            {
                "rulebook": rules.name,
                "standing": standing_of(now.db, party, border),
                "since": admission and admission.since,
                "until": admission and admission.until,
                "reason": admission and admission.reason,
                "lacks": [each.key for each, met in checklist(now, party, rules) if not met],
                "owes": euro(positions.debts_on(now, party.eic, rules.border)),
            }
        )
    return records


def _collateral(now: Step, eic: str) -> list[Record]:
    with_guarantee = {each.book for each in COLLATERAL.all(now.db, party=eic)}
    with_deposit = set(ledger.balances(now.db, Account.DEPOSIT, "book", party=eic))
    return [
        {
            "lodged_with": book,
            "guarantee": euro(positions.lodged(now, eic, book).guarantee),
            "deposit": euro(positions.deposit(now, eic, book)),
        }
        for book in sorted(with_guarantee | with_deposit)
    ]


def _arrangements(db: Connection, eic: str) -> list[Record]:
    involved = (ARRANGEMENTS.c.holder == eic) | (ARRANGEMENTS.c.nominator == eic)
    return [
        {
            "kind": each.kind,
            "border": each.border,
            "zone": each.zone,
            "holder": each.holder,
            "nominator": each.nominator,
            "from": f"{each.start:%Y-%m}" if each.start.day == 1 else f"{each.start}",
            "until": each.end and f"{each.end - DAY:%Y-%m}",
        }
        for each in ARRANGEMENTS.all(db, involved)
    ]
