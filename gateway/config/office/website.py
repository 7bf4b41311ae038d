"""The tables of `office.toml` on the website."""

import ipaddress
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from gateway.config.office.values import Listener, mail_address
from gateway.market.rulebook import Section


def _web_address(text: str) -> str:
    if not re.fullmatch(r"https?://[\w.-]+(:\d{1,5})?(/[!-~]*)?", text, re.ASCII):
        raise ValueError(f"{text!r} is not an address such as https://auctions.example.com")
    return text


def _network(text: str) -> str:
    return str(ipaddress.ip_network(text))


WebAddress = Annotated[str, AfterValidator(_web_address)]


class Http(Listener):
    public_url: WebAddress | None = None
    """The address under which people reach the website behind a TLS proxy, such as
    `"https://auctions.example.com"`. With an `https:` address, cookies become Secure and HSTS is
    sent.
    """

    trusted_proxies: tuple[Annotated[str, AfterValidator(_network)], ...] = ("127.0.0.1/32",)
    """The IP addresses or networks of your proxies. A visitor's address is read from
    `X-Forwarded-For` only if the proxy is in this list. Otherwise all visitors share the proxy's
    count of failed logins.
    """

    applications: bool = False
    """Whether newcomers can apply for admission at `/apply`. `gateway init` writes `true`."""

    jao_dates: Literal["utc", "delivery-days"] = "delivery-days"
    """How `/OWSMP/getauctions` reads `fromdate` and `todate`. `"utc"` is JAO's reading, which its
    clients expect and `gateway init` writes: they are instants in UTC, between which an auction's
    delivery starts. With `"delivery-days"` they are the first and the last day in CET/CEST.
    """

    max_files_per_minute: int = Field(default=600, ge=1)
    """How many files one party may send in a minute, by portal and API together."""

    max_mb_per_minute: int = Field(default=500, ge=1)
    """How many MB one party may send in a minute, by portal and API together."""


class Desk(Section):
    second_approval: bool = False
    """Whether a step on the desk that moves MW or money waits until a second operator approves it.
    The journal then names both. The command line is not held back.
    """


class Contact(Section):
    name: str
    """The person or desk, such as `"Auction desk"`."""

    role: str = ""
    """What to ask this contact, and when."""

    email: Annotated[str, AfterValidator(mail_address)] | None = None
    """The contact's mail address."""

    phone: str = ""
    """The contact's phone number."""

    fax: str = ""
    """The contact's fax number."""


class Question(Section):
    question: str
    """The question, such as `"How do I register?"`."""

    answer: str
    """The answer that the website shows under it."""


class Reference(Section):
    title: str
    """The text of the link."""

    url: WebAddress
    """The `https:` or `http:` address to which the link leads."""
