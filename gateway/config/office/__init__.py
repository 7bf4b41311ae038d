"""`office.toml`: who the office is, and how it reaches the outside.

The string under each key is its text in the manual; `make reference` writes that page.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from gateway.arrival import MAX_BYTES
from gateway.config import rulebooks, toml
from gateway.config.home import Home
from gateway.config.office.accounting import Bank, InterestRate, Invoices, Ledger, Payee, VatRate
from gateway.config.office.channels import Delivery, Folder, Sftp, SftpClient
from gateway.config.office.ecp import Ecp
from gateway.config.office.limits import Intake, Limits
from gateway.config.office.mail import Imap, MailServer, Smime, Smtp
from gateway.config.office.monitoring import Audit, Health, OnCall, Outbox
from gateway.config.office.outages import Outages
from gateway.config.office.values import Listener, WithPassword, host_name, mail_address
from gateway.config.office.website import Contact, Desk, Http, Question, Reference
from gateway.errors import Refusal
from gateway.files import read_text
from gateway.market.rulebook import Eic, Section, versions

__all__ = [
    "Config",
    "Ecp",
    "Imap",
    "Intake",
    "InterestRate",
    "Limits",
    "MailServer",
    "OfficeFile",
    "OnCall",
    "Outages",
    "Payee",
    "Sftp",
    "Smime",
    "Smtp",
    "VatRate",
    "host_name",
    "is_office",
    "load",
    "mail_address",
]


class Identity(Section):
    eic: Eic
    """The office's own EIC. It cannot change once the office is made."""

    name: str = Field(min_length=1, max_length=150)
    """The office's name, as people see it."""

    rulebooks: tuple[str, ...] = Field(min_length=1)
    """The rulebooks in force, one for each border and delivery day. Each is the name of a file in
    `config/rulebooks/`, without `.toml`. `gateway rulebook announce` adds a later version.
    """


class Documents(Section):
    max_file_mb: int = Field(default=MAX_BYTES // 1_000_000, ge=1, le=500)
    """The largest file that the office takes, in MB of 1,000,000 bytes. A larger file is rejected.
    If it came by folder, it is kept in `data/oversize/`. Over SFTP its upload fails. A mail of more
    than five times this size is not fetched.
    """

    official_schemas: str | None = None
    """A folder with ENTSO-E's own package of XSD files. For each version of a document that the
    package has, the office validates with it in place of Tieline's schemas.

    `gateway audit replay` and `gateway restore` need this folder unchanged and at the same path.
    Put a new package into a new folder.
    """

    @property
    def max_bytes(self) -> int:
        return self.max_file_mb * 1_000_000


class Schedules(Section):
    remind_minutes_before_gate: int | None = Field(default=None, ge=1, le=1440)
    """Holders and their nominators that have sent no valid schedule get a warning this many minutes
    before the long-term gate and before the daily gate. Without this key, nobody is reminded.
    """


class Storage(WithPassword):
    """The office's database."""

    url: str | None = None
    """The address of a PostgreSQL database, such as
    `"postgresql://tieline@db.example.com/tieline"`. Without it, the office is the SQLite file
    `data/office.db`.
    """

    @model_validator(mode="after")
    def _is_postgres(self) -> Self:
        if self.url and not re.match(r"postgres(ql)?(\+psycopg)?://", self.url):
            raise ValueError("url must be like postgresql://tieline@db.example.com/tieline")
        return self


class OfficeFile(Section):
    office: Identity
    """Who the office is, and which borders it serves. `gateway init` fills in `eic` and
    `rulebooks`.
    """

    database: Storage = Field(default_factory=Storage)
    """Where the office keeps its data."""

    metrics: Listener = Field(default_factory=Listener)
    """The server that answers `/metrics` for Prometheus, and `/healthz`. It is apart from the
    website and has no login. It runs only when a port is set, here or with
    `gateway serve --metrics-port`.
    """

    health: Health = Field(default_factory=Health)
    """When a job, a deadline or a node counts as stuck."""

    audit: Audit = Field(default_factory=Audit)
    """Who gets the signed heads of the journal."""

    on_call: OnCall | None = None
    """Who gets urgent alerts by mail. It needs `[smtp]`. Without this table, none is mailed."""

    documents: Documents = Field(default_factory=Documents)
    """How incoming files are checked, on every channel."""

    limits: Limits = Field(default_factory=Limits)
    """How much one party may have standing, or ask for in one document. A document beyond a limit
    is rejected with the reason. What is already accepted stands if a limit is lowered.
    """

    intake: Intake = Field(default_factory=Intake)
    """How much one party may send to `gateway serve`, on all channels together. A file beyond a
    limit is stored with its time of receipt, and rejected unread with the reason. A key that is
    missing sets no limit, and TSOs have none.
    """

    schedules: Schedules = Field(default_factory=Schedules)
    """Reminders before the nomination gates."""

    outage: Outages = Field(default_factory=Outages)
    """What happens after the office has not run for a while, or its clock has jumped. An office on
    a simulated clock has neither.
    """

    folder: Folder = Field(default_factory=Folder)
    """The folder channel, `inbox/<EIC>/`."""

    sftp: Sftp = Field(default_factory=Sftp)
    """The office's own SFTP server. It runs only when a port is set, here or with
    `gateway serve --sftp-port`. If an office has several nodes, each counts these limits for
    itself.
    """

    sftp_client: SftpClient = Field(default_factory=SftpClient)
    """How the office reaches the parties' own SFTP servers."""

    delivery: Delivery = Field(default_factory=Delivery)
    """What happens when an outgoing document cannot be delivered."""

    outbox: Outbox = Field(default_factory=Outbox)
    """How long collected files stay in the outbox folders."""

    smime: Smime = Field(default_factory=Smime)
    """How mail is signed and encrypted."""

    http: Http = Field(default_factory=Http)
    """The website, with the portal and the API. It runs only when a port is set, here or with
    `gateway serve --http-port`. It speaks plain HTTP, so leave it on loopback behind a TLS proxy.
    """

    desk: Desk = Field(default_factory=Desk)
    """The operators' part of the website."""

    contact: tuple[Contact, ...] = ()
    """A contact that the website's help pages show."""

    faq: tuple[Question, ...] = ()
    """A question with its answer, which the website's help pages show."""

    link: tuple[Reference, ...] = ()
    """A link that the website shows, such as to the legal text of the rules or to a form."""

    imap: Imap | None = None
    """The mailbox from which the office reads incoming mail. Give the office a mailbox of its own.
    Without this table, no mail is read.
    """

    smtp: Smtp | None = None
    """The server through which the office sends mail. Without this table, no mail is sent."""

    ecp: Ecp | None = None
    """The office's own ECP endpoint. It needs Tieline's extra `ecp`. Without this table, the office
    does not use ECP.
    """

    vat: tuple[VatRate, ...] = ()
    """A VAT rate. An invoice bears the rate that holds in the collecting TSO's country on the day
    of issue. Before the earliest `since`, the earliest rate holds.

    Each country in which a rulebook invoices needs a rate. `gateway init` writes rates for AT, DE,
    FR, SI and SK. Check them against the law before you invoice.
    """

    interest: tuple[InterestRate, ...] = ()
    """A base rate for the interest on late payments. Before the earliest `since`, the earliest rate
    holds.

    Each index that a rulebook names needs a rate. `gateway init` writes one for `ecb` and one for
    `bgb`. Add each new rate as it is announced.
    """

    bank: Bank = Field(default_factory=Bank)
    """How bank statements come in by themselves."""

    payee: tuple[Payee, ...] = ()
    """What invoices and bank files say of a TSO that collects money. Fill it in before
    you invoice.
    """

    invoices: Invoices = Field(default_factory=Invoices)
    """The warning of missing billing details."""

    ledger: tuple[Ledger, ...] = ()
    """The account numbers and VAT codes that `gateway report` prints."""

    @model_validator(mode="after")
    def _on_call_can_be_mailed(self) -> Self:
        if self.on_call and not self.smtp:
            raise ValueError("[on_call] needs an [smtp] table, to send its mail through")
        return self

    @model_validator(mode="after")
    def _payees_differ(self) -> Self:
        for key in ("tso", "iban"):
            values = [value for each in self.payee if (value := getattr(each, key))]
            if len(set(values)) < len(values):
                raise ValueError(f"two [[payee]] tables have the same {key}")
        return self


@dataclass(frozen=True)
class Config:
    """An office's configuration as it stands on disk, with the text of each rulebook."""

    home: Home
    file: OfficeFile
    rulebook_texts: tuple[str, ...]

    def path(self, setting: str | None) -> Path | None:
        """A path from the configuration; a relative one counts from the office's folder."""
        return None if setting is None else (self.home.root / setting).resolve()

    def password(self, of: WithPassword) -> str | None:
        """Read anew each time, so a secret in a file can change while the office runs."""
        if path := self.path(of.password_file):
            try:
                return read_text(path).rstrip("\n")
            except Refusal as refusal:
                raise OSError(f"password_file: {refusal}") from None
        if of.password_env and of.password_env not in os.environ:
            raise OSError(f"the environment variable {of.password_env} (password_env) is not set")
        return of.password_env and os.environ[of.password_env]


def is_office(home: Home) -> bool:
    """A further node of a PostgreSQL office has nothing but the configuration."""
    if home.database.is_file() or not home.config.is_file():
        return home.database.is_file()
    return (
        re.search(r"^[^#\n]*url\s*=\s*.postgres", read_text(home.config), re.MULTILINE) is not None
    )


def require_office(home: Home) -> None:
    """Refuse a folder that is no office."""
    if not is_office(home):
        raise Refusal(
            f"{home.root.resolve()} is not an office. "
            "Name one with --home, or make one with `gateway init`."
        )


def _check_bank_folder(config: Config) -> None:
    """Every file in the bank folder is moved away, and whoever can write there can book money."""
    folder, home = config.path(config.file.bank.folder), config.home
    if folder is None:
        return
    for own in (home.config.parent, home.data, home.inbox, home.outbox):
        if folder.is_relative_to(own.resolve()) or own.resolve().is_relative_to(folder):
            raise Refusal(
                f"{home.config}: bank.folder overlaps with {own}. "
                'Give the statements a folder of their own, such as "bank".'
            )


def check_rulebooks(home: Home, file: OfficeFile, texts: Mapping[str, str]) -> None:
    """Refuse rulebooks whose days overlap or leave a gap, or whose rates office.toml lacks."""
    books = {name: rulebooks.from_text(text) for name, text in texts.items()}
    for of_border in versions.by_border(books.values()).values():
        for problem in versions.problems(of_border):
            raise Refusal(f"{home.config}: office.rulebooks: {problem}")
    for name, rules in books.items():
        for zone in {rules.collector(direction).zone for direction in rules.directions}:
            if not any(rate.country == zone for rate in file.vat):
                raise Refusal(
                    f"{home.config}: vat has no rate for {zone}, where {name} invoices. "
                    "Add a [[vat]] table with country, since and percent."
                )
        for index in {terms.interest.index for terms in rules.payment.terms if terms.interest}:
            if not any(rate.index == index for rate in file.interest):
                raise Refusal(
                    f"{home.config}: interest has no rate for {index!r}, which {name} charges. "
                    "Add an [[interest]] table with index, since and percent."
                )


def load(home: Home, new_texts: Mapping[str, str] | None = None) -> Config:
    """Read and check the configuration. `new_texts` stand in for the rulebooks of their names."""
    file = toml.parse(OfficeFile, read_text(home.config), home.config)
    texts: dict[str, str] = {}
    for name in file.office.rulebooks:
        if not home.rulebook(name).is_file():
            raise Refusal(
                f"{home.config}: office.rulebooks names {name!r}, but {home.rulebook(name)} "
                "does not exist. Correct the name, or put the rulebook there."
            )
        if name in texts:
            raise Refusal(f"{home.config}: office.rulebooks names {name!r} twice. Keep one.")
        _, text = rulebooks.load(home.rulebook(name))
        texts[name] = (new_texts or {}).get(name, text)
    check_rulebooks(home, file, texts)
    config = Config(home, file, tuple(texts.values()))
    _check_bank_folder(config)
    for key, setting in (
        ("documents.official_schemas", file.documents.official_schemas),
        ("imap.ca_file", file.imap.ca_file if file.imap else None),
        ("ecp.ca_file", file.ecp.ca_file if file.ecp else None),
        ("smtp.ca_file", file.smtp.ca_file if file.smtp else None),
    ):
        if (path := config.path(setting)) and not path.exists():
            raise Refusal(f"{home.config}: {key} names {path}, which does not exist. Correct it.")
    return config
