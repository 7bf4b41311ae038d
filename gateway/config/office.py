"""`office.toml`: who the office is, and how it reaches the outside."""

import os
import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from gateway.config import rulebooks, toml
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.files import read_text
from gateway.market.banking import AddressLine, Bic, CreditorId, Iban, VatId
from gateway.market.rulebook import Eic, Percent, Section, Zone


def mail_address(text: str) -> str:
    if not re.fullmatch(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+", text, re.ASCII):
        raise ValueError(f"{text!r} is not a mail address such as desk@example.com")
    return text


def _host(text: str) -> str:
    if not re.fullmatch(r"[\w:%-]{1,63}(\.[\w-]{1,63})*\.?", text, re.ASCII):
        raise ValueError(f"{text!r} is not a host such as 127.0.0.1 or mail.example.com")
    return text


Host = Annotated[str, AfterValidator(_host)]
Port = Annotated[int, Field(ge=0, le=65535)]


class Identity(Section):
    eic: Eic
    name: str = Field(min_length=1, max_length=150)
    rulebooks: tuple[str, ...] = Field(min_length=1)


class Documents(Section):
    max_file_mb: int = Field(default=20, ge=1, le=500)
    official_schemas: str | None = None

    @property
    def max_bytes(self) -> int:
        return self.max_file_mb * 1_000_000


class Schedules(Section):
    remind_minutes_before_gate: int | None = Field(default=None, ge=1, le=1440)


class Folder(Section):
    settle_ms: int = Field(default=1000, ge=0)


class Listener(Section):
    host: Host = "127.0.0.1"
    port: Port | None = None


class MailServer(Section):
    host: Host
    port: Port
    tls: Literal["implicit", "starttls", "none"] = "implicit"
    ca_file: str | None = None
    user: str | None = None
    password_env: str | None = None
    timeout_seconds: int = Field(default=20, ge=1)

    @model_validator(mode="after")
    def _login_is_whole(self) -> Self:
        if (self.user is None) != (self.password_env is None):
            raise ValueError("set user and password_env together")
        return self

    def password(self) -> str:
        """The secret, from the environment variable that the configuration names."""
        if self.password_env not in os.environ:
            raise OSError(f"the environment variable {self.password_env} (password_env) is not set")
        return os.environ[str(self.password_env)]


class Imap(MailServer):
    user: str
    password_env: str
    folder: str = "INBOX"
    poll_seconds: int = Field(default=10, ge=1)
    gate_wait_seconds: int = Field(default=600, ge=0)


class Smtp(MailServer):
    sender: Annotated[str, AfterValidator(mail_address)]


class VatRate(Section):
    country: Zone
    since: date
    percent: Percent


class InterestRate(Section):
    index: str
    since: date
    percent: Decimal = Field(ge=-10, le=100)


class Payee(Section):
    """A collecting TSO, as invoices and bank files name it."""

    tso: Eic
    name: str | None = Field(default=None, min_length=1, max_length=150)
    address: tuple[AddressLine, ...] = Field(default=(), max_length=6)
    vat_id: VatId | None = None
    iban: Iban | None = None
    bic: Bic | None = None
    creditor_id: CreditorId | None = None


class OfficeFile(Section):
    office: Identity
    documents: Documents = Field(default_factory=Documents)
    schedules: Schedules = Field(default_factory=Schedules)
    folder: Folder = Field(default_factory=Folder)
    sftp: Listener = Field(default_factory=Listener)
    http: Listener = Field(default_factory=Listener)
    imap: Imap | None = None
    smtp: Smtp | None = None
    vat: tuple[VatRate, ...] = ()
    interest: tuple[InterestRate, ...] = ()
    payee: tuple[Payee, ...] = ()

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


def load(home: Home) -> Config:
    file = toml.parse(OfficeFile, read_text(home.config), home.config)
    texts, borders = [], set()
    for name in file.office.rulebooks:
        if not home.rulebook(name).is_file():
            raise Refusal(
                f"{home.config}: office.rulebooks names {name!r}, but {home.rulebook(name)} "
                "does not exist. Correct the name, or put the rulebook there."
            )
        rules, text = rulebooks.load(home.rulebook(name))
        if rules.border in borders:
            raise Refusal(
                f"{home.config}: office.rulebooks has two rulebooks for {rules.border}. Keep one."
            )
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
        borders.add(rules.border)
        texts.append(text)
    config = Config(home, file, tuple(texts))
    for key, setting in (
        ("documents.official_schemas", file.documents.official_schemas),
        ("imap.ca_file", file.imap.ca_file if file.imap else None),
        ("smtp.ca_file", file.smtp.ca_file if file.smtp else None),
    ):
        if (path := config.path(setting)) and not path.exists():
            raise Refusal(f"{home.config}: {key} names {path}, which does not exist. Correct it.")
    return config
