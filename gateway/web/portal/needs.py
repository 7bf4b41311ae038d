"""The list at the top of the first page: what costs the party MW or money unless it acts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar, Literal

from gateway.documents.invoice_words import euro
from gateway.market.profile import plain
from gateway.market.time import DAY, day_of
from gateway.office.common.step import Step
from gateway.office.parties.roles import READS_MONEY
from gateway.office.views import attention
from gateway.office.views.outlook import Outlook, State
from gateway.web import words
from gateway.web.access import Visitor
from gateway.web.blocks import Block, Link
from gateway.web.pages import href
from gateway.web.portal import outlooks

Tone = Literal["bad", "warn", "good", "plain"]
_DUE_SOON = 3 * DAY


@dataclass(frozen=True)
class Need:
    """One matter. `until` is when it is too late."""

    tone: Tone
    label: str
    subject: Link
    text: str
    until: datetime | None = None


@dataclass
class Needs(Block):
    items: Sequence[Need]
    empty: str
    template: ClassVar[str] = "needs.html"


def of(step: Step, visitor: Visitor, ahead: Sequence[Outlook]) -> list[Need]:
    """What has gone wrong comes before what is still to do, and each by its deadline."""
    found = [*_bars(step, visitor.eic), *_schedules(step, visitor.eic, ahead)]
    if visitor.has(*READS_MONEY):
        found += _debts(step, visitor.eic)
    found += _curtailments(step, visitor.eic)
    never = step.at + 9999 * DAY
    return sorted(found, key=lambda need: (need.tone != "bad", need.until or never))


def _bars(step: Step, eic: str) -> Iterator[Need]:
    for border, standing in attention.bars(step, eic).items():
        notices = href("/portal/messages", box="in", kind="notice")
        text = f"Your company is {standing} on this border, and cannot bid. A notice says why."
        yield Need("bad", standing, Link(words.border(border), notices), text)


def of_outlook(step: Step, eic: str, outlook: Outlook) -> Need:
    """What the gate will make of one holding."""
    subject, text = outlooks.link(step, eic, outlook), words.sentence(step, outlook.text)
    if outlook.state is State.CLOSED:
        return Need("plain", "closed", subject, text)
    if outlook.state is State.WAITING:
        return Need("warn", "to nominate", subject, text, outlook.closes)
    tone: Tone = "bad" if outlook.needs_action else "good"
    return Need(tone, outlooks.label(step, eic, outlook), subject, text, outlook.closes)


def _schedules(step: Step, eic: str, ahead: Sequence[Outlook]) -> Iterator[Need]:
    """A right without a schedule is listed for its next gate only, a faulty schedule for each."""
    seen = set()
    for outlook in ahead:
        holding = outlook.right.cai, outlook.holder
        faulty = outlook.state in (State.ONE_SIDED, State.MISMATCH, State.OVERRUN)
        if outlook.needs_action and (faulty or holding not in seen):
            yield of_outlook(step, eic, outlook)
        seen.add(holding)


def _debts(step: Step, eic: str) -> Iterator[Need]:
    today = day_of(step.at)
    for debt in attention.debts(step, eic):
        invoice = debt.invoice
        if debt.disputed or invoice.due > today + _DUE_SOON:
            continue
        text = (
            f"{euro(debt.open)} EUR to {words.party(step, invoice.book)} "
            f"{'were' if debt.overdue else 'are'} due on {words.day(invoice.due, today)}."
        )
        if invoice.defaulted:
            text += " The invoice is in default."
        elif debt.overdue and debt.defaults_at:
            text += f" The time to pay ends {words.soon(debt.defaults_at, step.at)}."
        subject = Link(f"Invoice {invoice.number}", href("/portal/invoices", invoice.id, "page"))
        if debt.overdue:
            yield Need("bad", "overdue", subject, text, debt.defaults_at)
        else:
            yield Need("warn", "to pay", subject, text)


def _curtailments(step: Step, eic: str) -> Iterator[Need]:
    today = day_of(step.at)
    for cut in attention.curtailments(step, eic):
        span = cut.mw.span
        steady = len({run.mw for run in cut.mw.runs}) == 1
        text = (
            f"{'' if steady else 'Up to '}{plain(cut.mw.peak)} MW are cut, {plain(cut.mw.mwh)} MWh "
            f"in all. The cause is {cut.cause.replace('-', ' ')}."
        )
        title = f"{words.direction(cut.direction)}, {words.span(span, today)}"
        address = href("/portal/rights", day=max(day_of(span.start), today))
        yield Need("bad", "curtailed", Link(title, address, cut.cai), text)
