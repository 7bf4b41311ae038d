"""Contesting a result, and the office's answer (at-si-2010 3.3)."""

from datetime import datetime

from gateway.errors import Refusal
from gateway.market import workdays
from gateway.market.rulebook import Rulebook, rule_for
from gateway.market.time import show
from gateway.office.auctions import specification
from gateway.office.auctions.commands import AnswerContest, ContestResult
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store import alerts
from gateway.store.auctions import BIDS, CONTESTS, Auction, Contest, Stage


def _unanswered(step: Step, auction: str, party: str) -> Contest | None:
    return CONTESTS.first(step.db, auction=auction, party=party, answered_at=None)


def answer_due(auction: Auction, rules: Rulebook, received: datetime) -> datetime:
    """By when an objection is answered. Where none can be made, that is its own time."""
    rule = rule_for(rules.contest, auction.direction, auction.period.horizon)
    if rule is None:
        return received
    if rule.answer_from == "result":
        result = specification.results_due(auction, rules)
        from_result = workdays.after(rules.calendar, rule.answer_within, result)
        if from_result > received:
            return from_result
    return workdays.after(rules.calendar, rule.answer_within, received)


def contest(step: Step, command: ContestResult) -> None:
    """Record a bidder's objection to a result, if it is in time, and ask for an answer."""
    auction = step.auction(command.id)
    party = command.party
    rules = step.rules_of(auction)
    received = step.receipt(command.received)
    rule = rule_for(rules.contest, auction.direction, auction.period.horizon)
    if rule is None:
        raise Refusal(f"{rules.name} has no way to contest a {auction.period.horizon} result.")
    if auction.stage != Stage.CLEARED or received < specification.results_due(auction, rules):
        raise Refusal(f"{auction.id} had no result to contest at {show(received)}.")
    if BIDS.first(step.db, auction=auction.id, party=party) is None:
        raise Refusal(f"{party} did not bid in {auction.id}; only a bidder can contest it.")
    deadline = specification.contest_due(auction, rules)
    if received >= deadline:
        raise Refusal(
            f"{auction.id} could be contested until {show(deadline)} "
            f"({rules.cite(rule.article)}), and this was received at {show(received)}."
        )
    if _unanswered(step, auction.id, party):
        raise Refusal(f"{party} already waits for an answer on {auction.id}.")
    due = answer_due(auction, rules, received)
    CONTESTS.add(
        step.db,
        Contest(
            auction=auction.id,
            party=party,
            number=CONTESTS.next(step.db, "number", auction=auction.id, party=party),
            received_at=received,
            reason=command.reason,
            answer_due=due,
        ),
    )
    text = f"Your objection of {show(received)} is recorded. The office answers before {show(due)}."
    notify(step, party, "contest-received", auction.id, text)
    text = (
        f"{party} contests {auction.id}. Answer before {show(due)} with `gateway auction answer`."
    )
    step.alert(f"contest {auction.id} {party}", text)


def answer(step: Step, command: AnswerContest) -> None:
    """Uphold or dismiss an objection, and tell the bidder."""
    found = _unanswered(step, step.auction(command.id).id, command.party)
    if found is None:
        raise Refusal(f"{command.party} waits for no answer on {command.id}.")
    CONTESTS.change(
        step.db, found, answered_at=step.at, upheld=command.upheld, answer=command.reason
    )
    alerts.resolve(step.db, f"contest {found.auction} {found.party}")
    verdict = "upheld" if command.upheld else "dismissed"
    text = f"Your objection of {show(found.received_at)} is {verdict}. The reason: {command.reason}"
    notify(step, found.party, f"contest-{verdict}", found.auction, text)
