"""`office.toml`: who the office is, and how it reaches the outside."""

import ipaddress
import os
import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from gateway.arrival import MAX_BYTES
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


def host_name(text: str) -> str:
    if not re.fullmatch(r"[\w:%-]{1,63}(\.[\w-]{1,63})*\.?", text, re.ASCII):
        raise ValueError(f"{text!r} is not a host such as 127.0.0.1 or mail.example.com")
    return text


Host = Annotated[str, AfterValidator(host_name)]
Port = Annotated[int, Field(ge=0, le=65535)]


class Identity(Section):
    eic: Eic
    name: str = Field(min_length=1, max_length=150)
    rulebooks: tuple[str, ...] = Field(min_length=1)


class Documents(Section):
    max_file_mb: int = Field(default=MAX_BYTES // 1_000_000, ge=1, le=500)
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


class Sftp(Listener):
    max_connections: int = Field(default=500, ge=1)
    max_connections_per_party: int = Field(default=64, ge=1)
    max_logins_per_address: int = Field(default=250, ge=1)
    max_failed_logins: int = Field(default=10, ge=1)
    max_files_per_minute: int = Field(default=6000, ge=1)
    max_mb_per_minute: int = Field(default=500, ge=1)


def _web_address(text: str) -> str:
    if not re.fullmatch(r"https?://[\w.-]+(:\d{1,5})?(/[!-~]*)?", text, re.ASCII):
        raise ValueError(f"{text!r} is not an address such as https://auctions.example.com")
    return text


def _network(text: str) -> str:
    return str(ipaddress.ip_network(text))


WebAddress = Annotated[str, AfterValidator(_web_address)]


class Http(Listener):
    public_url: WebAddress | None = None
    trusted_proxies: tuple[Annotated[str, AfterValidator(_network)], ...] = ("127.0.0.1/32",)
    max_files_per_minute: int = Field(default=600, ge=1)
    max_mb_per_minute: int = Field(default=500, ge=1)


class Contact(Section):
    name: str
    role: str = ""
    email: Annotated[str, AfterValidator(mail_address)] | None = None
    phone: str = ""
    fax: str = ""


class Question(Section):
    question: str
    answer: str


class Reference(Section):
    title: str
    url: WebAddress


class SftpClient(Section):
    poll_seconds: int = Field(default=30, ge=1)
    timeout_seconds: int = Field(default=20, ge=1)


class Delivery(Section):
    fallback_after_seconds: int = Field(default=120, ge=0)
    longest_pause_seconds: int = Field(default=300, ge=1)


class WithPassword(Section):
    password_env: str | None = None
    password_file: str | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.password_env and self.password_file:
            raise ValueError("set password_env or password_file, not both")
        return self


class Storage(WithPassword):
    """Without an address, the office is the SQLite file in its own folder."""

    url: str | None = None

    @model_validator(mode="after")
    def _is_postgres(self) -> Self:
        if self.url and not re.match(r"postgres(ql)?(\+psycopg)?://", self.url):
            raise ValueError("url must be like postgresql://tieline@db.example.com/tieline")
        return self


def _token_url(text: str) -> str:
    if not re.fullmatch(
        r"(https://[\w.-]+|http://127\.0\.0\.1)(:\d{1,5})?(/[!-~]*)?", text, re.ASCII
    ):
        raise ValueError("it must be an https address, since the secret is sent there")
    return text


class OAuth2(Section):
    """The client credentials grant."""

    token_url: Annotated[str, AfterValidator(_token_url)]
    client_id: str
    scope: str | None = None


class MailServer(WithPassword):
    host: Host
    port: Port
    tls: Literal["implicit", "starttls", "none"] = "implicit"
    ca_file: str | None = None
    user: str | None = None
    oauth2: OAuth2 | None = None
    timeout_seconds: int = Field(default=20, ge=1)

    @model_validator(mode="after")
    def _login_is_whole(self) -> Self:
        if (self.user is None) == bool(self.password_env or self.password_file) or (
            self.oauth2 and not self.user
        ):
            raise ValueError("set user and password_env together, or user and password_file")
        return self


class Imap(MailServer):
    user: str
    folder: str = "INBOX"
    idle: bool = True
    poll_seconds: int = Field(default=10, ge=1)
    gate_wait_seconds: int = Field(default=600, ge=0)


class SmimeKey(WithPassword):
    certificate: str
    key: str


class Smime(Section):
    """The first valid key signs, and every key decrypts."""

    keys: tuple[SmimeKey, ...] = ()
    signature: Literal["rsa-pss", "rsa-pkcs1"] = "rsa-pss"
    key_transport: Literal["rsa-oaep", "rsa-pkcs1"] = "rsa-oaep"
    cipher: Literal["aes-cbc", "aes-gcm"] = "aes-cbc"
    warn_days: int = Field(default=30, ge=1, le=3650)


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
    database: Storage = Field(default_factory=Storage)
    metrics: Listener = Field(default_factory=Listener)
    documents: Documents = Field(default_factory=Documents)
    schedules: Schedules = Field(default_factory=Schedules)
    folder: Folder = Field(default_factory=Folder)
    sftp: Sftp = Field(default_factory=Sftp)
    sftp_client: SftpClient = Field(default_factory=SftpClient)
    delivery: Delivery = Field(default_factory=Delivery)
    smime: Smime = Field(default_factory=Smime)
    http: Http = Field(default_factory=Http)
    contact: tuple[Contact, ...] = ()
    faq: tuple[Question, ...] = ()
    link: tuple[Reference, ...] = ()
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
