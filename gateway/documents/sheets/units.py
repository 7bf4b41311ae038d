"""The units that a sheet may state in, under or above a heading."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto


class Measure(Enum):
    POWER = auto()
    ENERGY = auto()
    MONEY = auto()
    ZONE = auto()
    DATE_FORM = auto()
    REMARK = auto()  # such as "optional" or "hh:mm", which changes no value


@dataclass(frozen=True)
class Unit:
    """`factor` turns a value into MW, MWh or EUR.

    `detail` is what a price is for ("MW" or "MWh"), "Z" for UTC, or a date's order such as "dmy".
    """

    measure: Measure
    factor: Decimal = Decimal(1)
    detail: str = ""


_PREFIXES = {"k": Decimal("0.001"), "m": Decimal(1), "g": Decimal(1000)}
_CURRENCIES = {
    **dict.fromkeys(("eur", "euro", "euros", "€"), Decimal(1)),
    **dict.fromkeys(("keur", "k€", "teur", "t€"), Decimal(1000)),
    **dict.fromkeys(("meur", "m€", "mioeur", "mio€"), Decimal(1_000_000)),
}
_CENTS = ("ct", "cts", "cent", "cents", "centimes", "c€", "€ct", "eurct", "eurocent")
_MARKET_TIME = re.compile(
    r"(ces?t|mes?z|hec)(/(ces?t|mes?z))?|local(time)?|markettime|ortszeit|heurelocale"
    r"|europe/(amsterdam|berlin|brussels|ljubljana|paris|prague|vienna|zurich)"
)
_REMARK = re.compile(
    r"optional|facultatif|yes/no|ja/nein|oui/non|h|std|hour|nr|no|#|[-\u2013]|1-\d+|hh:mm(:ss)?"
    r"|eic|text|iso(8601)?"
)
_DATE_FORMS = {
    "dmy": r"(dd|tt|jj)[/-]?mm[/-]?[yja]{2,4}",
    "mdy": r"mm[/-]?(dd|tt|jj)[/-]?[yja]{2,4}",
    "ymd": r"([yja]{4}|yy)[/-]?mm([/-]?(dd|tt|jj))?",
}


def folded(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def parse(text: str) -> Unit | None:
    """The unit that a text such as "kW", "[ct/kWh]" or "in UTC" names, if it is a known one."""
    text = re.sub(r"^(in|en) ", "", folded(text[:60]).strip("()[] "))
    text = re.sub(r"[ .*·()]", "", re.sub(r" (per|pro|par|je) ", "/", text))
    text = {"maw": "mw", "megawatt": "mw", "kilowatt": "kw"}.get(text.removesuffix("s"), text)
    if power := re.fullmatch(r"([kmg])w(h)?(/h)?", text):
        if power[3] and not power[2]:
            return None
        is_energy = power[2] and not power[3]
        return Unit(Measure.ENERGY if is_energy else Measure.POWER, _PREFIXES[power[1]])
    if text in ("utc", "gmt", "z", "utc+0"):
        return Unit(Measure.ZONE, detail="Z")
    if _MARKET_TIME.fullmatch(text):
        return Unit(Measure.ZONE)
    if _REMARK.fullmatch(text):
        return Unit(Measure.REMARK)
    for order, form in _DATE_FORMS.items():
        if re.fullmatch(f"{form}(t?hh:mm(:ss)?)?", text):
            return Unit(Measure.DATE_FORM, detail=order)
    return _money(text)


def _money(text: str) -> Unit | None:
    """Cents alone are no unit, since they could be for a kWh or for a MWh."""
    if text in _CURRENCIES:
        return Unit(Measure.MONEY, _CURRENCIES[text])
    price = re.fullmatch(r"([^/]+)/([kmg])w(/?h)?", text)
    if price is None or price[1] not in (*_CURRENCIES, *_CENTS):
        return None
    euros = _CURRENCIES.get(price[1], Decimal("0.01"))
    return Unit(Measure.MONEY, euros / _PREFIXES[price[2]], "MWh" if price[3] else "MW")
