"""The kinds of page on which the desk's forms stand."""

from gateway.engine import failures
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.views import auctions, bank_files, desk_lists, money, orders
from gateway.office.views.lookup import Record, known_party
from gateway.web.desk.forms.action import Subject
from gateway.web.pages import href


def whole_page(address: str, title: str) -> Subject:
    return Subject(lambda _: address, lambda _step, _about: title)


def number(about: str) -> int:
    if not (about.isascii() and about.isdigit() and len(about) < 10):
        raise Refusal(f"{about!r} is no number.")
    return int(about)


def order_id(about: str) -> tuple[str, str]:
    """An order's id and its TSO. Two TSOs may use one id, so the TSO's EIC stands in front."""
    tso, _, order = about.partition(" ")
    return order, tso


def order_page(about: str) -> str:
    order, tso = order_id(about)
    return href("/desk/order", id=order, tso=tso)


def invoice_page(name: str) -> str:
    return href("/desk/invoices", name, "details")


def bank_line(step: Step, about: str) -> Record:
    return desk_lists.bank_line(step.db, number(about))


def _invoice_name(step: Step, about: str) -> str:
    invoice = money.invoice(step.db, about)
    return f"{invoice['number']}, {known_party(step.db, invoice['party']).name}"


def _line_name(step: Step, about: str) -> str:
    line = bank_line(step, about)
    return f"{line['amount']} EUR of {line['day']}, {line['name']}: {line['reference']}"


def _file_name(step: Step, about: str) -> str:
    if all(each["id"] != about for each in bank_files.files(step.db)):
        raise Refusal(f"There is no bank file {about}.")
    return about


def _deadline_name(step: Step, about: str) -> str:
    deadline = failures.named(step.db, number(about)).deadline
    return f"{deadline.event.replace('-', ' ')} {deadline.subject}, {deadline.border}"


PARTY = Subject(
    lambda eic: href("/desk/parties", eic), lambda step, eic: known_party(step.db, eic).name
)
AUCTION = Subject(
    lambda name: href("/desk/auctions", name),
    lambda step, name: auctions.known_auction(step.db, name).id,
)
RIGHT = Subject(
    lambda cai: href("/desk/rights", cai), lambda step, cai: desk_lists.right(step.db, cai).cai
)
ORDER = Subject(
    order_page, lambda step, about: f"Order {orders.details(step.db, *order_id(about))['id']}"
)
INVOICE = Subject(invoice_page, _invoice_name)
BANK_LINE = Subject(lambda _: "/desk/bank", _line_name)
BANK_FILE = Subject(lambda _: "/desk/bank", _file_name)
FAILED_DEADLINE = Subject(lambda _: "/desk/deadlines", _deadline_name)

PARTIES = whole_page("/desk/parties", "Parties")
AUCTIONS = whole_page("/desk/auctions", "Auctions")
CAPACITY = whole_page("/desk/capacity", "Capacity")
ORDERS = whole_page("/desk/curtail", "Curtailment")
INVOICES = whole_page("/desk/invoices", "Invoices")
BANK = whole_page("/desk/bank", "Bank")
DEADLINES = whole_page("/desk/deadlines", "Deadlines")
ANNOUNCEMENTS = whole_page("/desk/announcements", "Announcements")
