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
from gateway.store.ledger import Account
from gateway.store.logins import USERS
from gateway.store.parties import (
    ADMISSIONS,
    ARRANGEMENTS,
    COLLATERAL,
    PARTIES,
    SERVERS,
    Party,
    Standing,
)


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


def parties(db: Connection) -> list[Record]:
    now = present(db)
    return [_summary(now, party) for party in PARTIES.all(db)]


def party(db: Connection, eic: str) -> Record:
    now, found = present(db), known_party(db, eic)
    involved = (ARRANGEMENTS.c.holder == eic) | (ARRANGEMENTS.c.nominator == eic)
    return _summary(now, found) | {
        "email": found.email,
        "unsigned_mail": found.unsigned_mail,
        "fallback": found.fallback,
        "certificates": [sha256(b64decode(each)).hexdigest() for each in found.certificates],
        "server": [
            {k: v for k, v in vars(each).items() if k != "party"}
            for each in SERVERS.all(db, party=eic)
        ],
        "ssh_keys": list(found.ssh_keys),
        "related_to": sorted(register.groups(db)[eic] - {eic}),
        "acts_for": list(found.acts_for),
        "balance_group_in": list(found.balance_group_in),
        "guarantee": euro(found.guarantee),
        "borders": [] if found.tso else _borders(now, found),
        "collateral": [
            {
                "lodged_with": book,
                "guarantee": euro(positions.lodged(now, eic, book).guarantee),
                "deposit": euro(positions.deposit(now, eic, book)),
            }
            for book in sorted(
                {each.book for each in COLLATERAL.all(db, party=eic)}
                | ledger.balances(db, Account.DEPOSIT, "book", party=eic).keys()
            )
        ],
        "billing": [_billing(each) for each in BILLING.all(db, party=eic)],
        "arrangements": [
            {
                "kind": each.kind,
                "border": each.border,
                "zone": each.zone,
                "holder": each.holder,
                "nominator": each.nominator,
                "from": f"{each.start:%Y-%m}",
                "until": each.end and f"{each.end - DAY:%Y-%m}",
            }
            for each in ARRANGEMENTS.all(db, involved)
        ],
    }


def _billing(details: Billing) -> Record:
    signed = details.mandate_signed
    shown = {name: value for name, value in vars(details).items() if name != "party"}
    return shown | {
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


def requirements_of(db: Connection, eic: str | None) -> list[Record]:
    now, party = present(db), known_party(db, eic) if eic else Party("", "")
    return [
        {"rulebook": rules.name, "key": each.key, "article": each.article, "requirement": each.text}
        | ({"met": met} if eic else {})
        for rules in now.rulebooks.values()
        for each, met in checklist(now, party, rules)
    ]


def users(db: Connection, eic: str | None = None) -> list[Record]:
    return [
        {
            "login": user.login,
            "party": user.party,
            "role": "participant" if user.party else "operator",
            "second_factor": user.totp is not None,
            "disabled": user.disabled,
        }
        for user in (USERS.all(db, party=eic) if eic else USERS.all(db))
    ]
