"""The price of a right after its default is undone: the buyer pays for all but the MW it lacks."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from gateway.market import billing, money
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.time import DeliveryPeriod, day_of
from gateway.office.accounts import charges, credits
from gateway.office.accounts.charges import CAPACITY, FORFEITURE
from gateway.office.common.step import Step
from gateway.office.settlement import corrections, invoicing
from gateway.office.settlement.lost_mw import Loss
from gateway.store import rights
from gateway.store.invoices import CHARGES, Charge
from gateway.store.ledger import BOOKINGS
from gateway.store.rights import AUCTIONED, FORFEITED, Right

_WHY = "Default undone"


def charge_again(step: Step, loss: Loss, ran_after: int) -> None:
    """Take back what the default and later auctions have changed in a right's price."""
    right = loss.right
    claims = CHARGES.all(step.db, cai=right.cai, kind=charges.REAUCTION)
    corrections.reduce(step, corrections.standing(step, claims), None, _WHY)
    _restore_compensation(step, right, ran_after)

    corrected = []
    for month, price, awarded in _months(step, right):
        lost = rights.held(step.db, right.cai, FORFEITED, month.interval)
        lost -= loss.back.within(month.interval)
        off_invoices = _credited(step, right, month)
        off_instalment = _missing_instalment(step, right, month, price)
        too_much = off_invoices + off_instalment - _share(price, lost, awarded)
        if min(too_much, off_instalment) > 0:
            _restore_instalment(step, right, month, min(too_much, off_instalment), awarded - lost)
        if too_much > off_instalment:
            corrected.append(_take_back_credit(step, right, month, too_much - off_instalment))
    for line in corrected:
        invoicing.issue(step, [line])


def refund_what_is_gone(step: Step, loss: Loss) -> None:
    """Credit the price of MW that do not come back, as far as the buyer is still charged it."""
    right = loss.right
    reductions = []
    for month, price, awarded in _months(step, right):
        gone = loss.gone.within(month.interval)
        if not gone:
            continue
        lost = rights.held(step.db, right.cai, FORFEITED, month.interval)
        taken_off = _credited(step, right, month) + _missing_instalment(step, right, month, price)
        due = min(_share(price, lost, awarded) - taken_off, _share(price, gone, awarded))
        for line, left in corrections.standing(step, _prices(step, right, month)):
            if (part := min(due, left)) > 0:
                reductions.append((line, part))
                due -= part
    corrections.reduce(step, reductions, FORFEITURE, "Not given back")


def _months(step: Step, right: Right) -> Iterator[tuple[DeliveryPeriod, Decimal, Profile]]:
    """Each month of a right, with the price that it had at the award, and the MW awarded."""
    awarded = -rights.held(step.db, right.cai, AUCTIONED, right.interval)
    if not awarded:  # the auction is cancelled
        return
    whole = -credits.total(
        BOOKINGS.all(step.db, auction=right.auction, cai=right.cai, kind=CAPACITY)
    )
    months = right.interval.months()
    parts = [awarded.within(month.interval) for month in months]
    prices = billing.split(whole, [mw.mwh for mw in parts])
    for month, price, mw in zip(months, prices, parts, strict=True):
        if price:
            yield month, price, mw


def _share(price: Decimal, part: Profile, whole: Profile) -> Decimal:
    return money.to_cents(Fraction(price) * Fraction(part.mwh) / Fraction(whole.mwh))


def _prices(step: Step, right: Right, month: DeliveryPeriod) -> list[Charge]:
    return CHARGES.all(step.db, cai=right.cai, kind=CAPACITY, month=month.first_day, corrects=None)


def _forfeitures(step: Step, right: Right, month: DeliveryPeriod) -> list[Charge]:
    return CHARGES.all(step.db, cai=right.cai, kind=FORFEITURE, month=month.first_day)


def _credited(step: Step, right: Right, month: DeliveryPeriod) -> Decimal:
    """What credit notes take off a month's invoiced price for forfeited MW."""
    return -sum((line.net for line in _forfeitures(step, right, month)), ZERO)


def _missing_instalment(step: Step, right: Right, month: DeliveryPeriod, price: Decimal) -> Decimal:
    """What a forfeit has taken off a month's price before that was invoiced."""
    missing = price - sum((line.net for line in _prices(step, right, month)), ZERO)
    booked = credits.total(BOOKINGS.all(step.db, party=right.buyer, cai=right.cai, kind=FORFEITURE))
    on_notes = -sum((c.net for c in CHARGES.all(step.db, cai=right.cai, kind=FORFEITURE)), ZERO)
    return max(min(missing, booked - on_notes), ZERO)


def _draft(step: Step, right: Right, month: DeliveryPeriod) -> Charge:
    rules = step.rules_of(step.auction(right.auction))
    terms = billing.terms_for(rules, right.direction, right.horizon)
    first_month = day_of(right.start).replace(day=1)
    bill_on = billing.invoice_day(terms, first_month, month.first_day, day_of(step.at))
    draft = charges.draft(step, right, right.buyer, CAPACITY, terms.article, month.first_day)
    return replace(draft, bill_on=bill_on)


def _restore_instalment(
    step: Step, right: Right, month: DeliveryPeriod, amount: Decimal, mw: Profile
) -> None:
    """Add an amount to a month's instalment, which is invoiced on its usual day."""
    text = f"Capacity {right.direction} {month}, {plain(mw.mwh)} MWh"
    line = replace(_draft(step, right, month), net=amount, mwh=mw.mwh, text=text)
    booking = charges.book(step, replace(line, kind=FORFEITURE, text=f"{_WHY}: {text}"))
    for earlier in _prices(step, right, month):
        if earlier.invoice is None:
            CHARGES.remove(step.db, earlier)
            line = replace(line, net=line.net + earlier.net)
        else:
            line = replace(line, mwh=mw.mwh - (earlier.mwh or ZERO), text=f"{_WHY}: {text}")
    charges.queue(step, line, booking)
    charges.bill_on(step, right.direction.border, line.bill_on)


def _take_back_credit(step: Step, right: Right, month: DeliveryPeriod, amount: Decimal) -> Charge:
    credit = [line for line in _forfeitures(step, right, month) if line.net < 0][-1]
    line = replace(
        credit,
        net=amount,
        mwh=credit.mwh and round(credit.mwh * amount / credit.net, 3),
        text=f"{_WHY}: {credit.text}",
        invoice=None,
        bill_on=day_of(step.at),
    )
    return charges.arise(step, line)


def _restore_compensation(step: Step, right: Right, ran_after: int) -> None:
    """A forfeit takes back the compensation for MW that are no longer charged."""
    since = BOOKINGS.c.id > ran_after
    for entry in BOOKINGS.all(step.db, since, party=right.buyer, cai=right.cai, kind="curtailment"):
        if entry.text.startswith("Forfeited: "):
            text = f"{_WHY}: {entry.text.removeprefix('Forfeited: ')}"
            credits.reduce(step, entry, credits.total([entry]), text, entry.article)
