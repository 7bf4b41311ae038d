"""A party's way through a border's register: from its application to its deregistration."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Requirement
from gateway.market.time import YEARS, Interval, at, day_of, show
from gateway.office.auctions import bidding, specification
from gateway.office.commands import Admit, Apply, Bar, Deregister, OnBorders, Readmit, Refuse
from gateway.office.notices import notify
from gateway.office.parties.standing import arrangements, is_balance_group, known, standing_of
from gateway.office.settlement import positions
from gateway.office.step import Step
from gateway.store import deadlines, rights
from gateway.store.auctions import AUCTIONS, BIDS, Stage
from gateway.store.deadlines import Deadline, Event
from gateway.store.parties import ADMISSIONS, BARRED, PARTIES, Admission, Party, Standing

_NEWCOMERS = (Standing.NONE, Standing.APPLIED, Standing.REFUSED, Standing.DEREGISTERED)
_LAST_DAY = date(YEARS[-1], 12, 31)


def _chosen(
    step: Step, command: OnBorders, verb: str, *standings: Standing
) -> tuple[Party, list[Rulebook]]:
    """The borders that are named, or else all on which the party has one of these standings."""
    party = known(step.db, command.eic)
    if party.tso:
        raise Refusal(f"{party.eic} is a TSO of this office and takes no part in auctions.")
    books = [step.rulebook_named(name) for name in dict.fromkeys(command.rulebooks)]
    found = {
        r.name: standing_of(step.db, party, r.border) for r in books or step.rulebooks.values()
    }
    unfit = {name: standing for name, standing in found.items() if standing not in standings}
    if unfit and (books or unfit == found):
        states = ", ".join(f"{standing} under {name}" for name, standing in unfit.items())
        raise Refusal(f"{party.eic} cannot {verb}: its standing is {states}.")
    return party, [step.rulebook_named(name) for name in found if name not in unfit]


def record(
    step: Step,
    party: Party,
    rules: Rulebook,
    standing: Standing,
    text: str,
    *,
    met: Sequence[str] | None = None,
    reason: str | None = None,
    until: datetime | None = None,
) -> None:
    """Store a new standing, tell the party, and open or close its way into the auctions."""
    before = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    admission = Admission(
        party=party.eic,
        border=rules.border,
        standing=standing,
        since=step.at,
        met=before.met if before else (),
        reason=reason,
        until=until,
    )
    ADMISSIONS.remove(step.db, admission)
    ADMISSIONS.add(step.db, admission if met is None else replace(admission, met=tuple(met)))
    deadlines.drop(step.db, rules.border, party.eic, Event.BAR_ENDS)
    if until:
        deadlines.put(step.db, until, rules.border, Event.BAR_ENDS, party.eic)
    text += f" The reason: {reason}" if reason else ""
    notify(step, party.eic, standing, rules.name, text)
    if standing is Standing.ADMITTED:
        specification.send_open(step, party.eic, rules)
    else:
        bidding.void_all(step, party.eic, rules)


def requirements(step: Step, party: Party, rules: Rulebook) -> Iterator[tuple[Requirement, bool]]:
    """Each of the rulebook's requirements, and whether the party meets it."""
    admission = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    joined = arrangements(
        step.db,
        day_of(step.at),
        _LAST_DAY,
        holder=party.eic,
        border=rules.border,
        kind="membership",
    )
    for requirement in rules.parties.requirements:
        met = bool(admission and requirement.key in admission.met)
        if zones := requirement.balance_group_in:
            met = any(is_balance_group(party, zone) for zone in zones)
            met = met or any(membership.zone in zones for membership in joined)
        yield requirement, met or party.admitted


def _shown(step: Step, command: Apply, books: Sequence[Rulebook]) -> dict[str, list[str]]:
    """By border, what the party has shown so far."""
    keys = {r.key: r for rules in books for r in rules.parties.requirements}
    for key in command.meets:
        if key not in keys:
            raise Refusal(f"{key!r} is no requirement. There are: {', '.join(keys) or 'none'}.")
        if keys[key].balance_group_in:
            raise Refusal(f"{key} follows from the register. {_HOW_TO_JOIN}")
    shown = {}
    for rules in books:
        before = ADMISSIONS.first(step.db, party=command.eic, border=rules.border)
        wanted = {*command.meets, *(before.met if before else ())}
        shown[rules.border] = [r.key for r in rules.parties.requirements if r.key in wanted]
    return shown


_HOW_TO_JOIN = "Record a balance group with `party update --balance-group-in` or `party join`."


def _missing(step: Step, party: Party, rules: Rulebook, shown: Sequence[str]) -> list[Requirement]:
    return [r for r, met in requirements(step, party, rules) if not met and r.key not in shown]


def apply(step: Step, command: Apply) -> None:
    party, books = _chosen(step, command, "apply", *_NEWCOMERS)
    shown = _shown(step, command, books)
    for rules in books:
        missing = _missing(step, party, rules, shown[rules.border])
        text = f"Your application for the auctions on {rules.border} is received."
        if missing:
            needs = (f"{each.text} ({rules.cite(each.article)})" for each in missing)
            text += f" The office still needs: {'; '.join(needs)}."
        record(step, party, rules, Standing.APPLIED, text, met=shown[rules.border])


def admit(step: Step, command: Admit) -> None:
    applied = ADMISSIONS.first(step.db, party=command.eic, standing=Standing.APPLIED)
    eligible = (Standing.APPLIED,) if applied and not command.rulebooks else _NEWCOMERS
    party, books = _chosen(step, command, "be admitted", *eligible)
    shown = _shown(step, command, books)
    problems = [
        f"{party.eic} lacks {each.text} ({rules.cite(each.article)}). "
        + (
            _HOW_TO_JOIN
            if each.balance_group_in
            else f"Once it is at hand, add --meets {each.key}."
        )
        for rules in books
        for each in _missing(step, party, rules, shown[rules.border])
    ]
    if problems:
        raise Refusal("\n".join(problems))
    for rules in books:
        text = f"You are admitted to the auctions on {rules.border}."
        record(step, party, rules, Standing.ADMITTED, text, met=shown[rules.border])


def refuse(step: Step, command: Refuse) -> None:
    party, books = _chosen(step, command, "be refused", Standing.APPLIED)
    for rules in books:
        text = f"Your application for the auctions on {rules.border} is refused."
        record(step, party, rules, Standing.REFUSED, text, reason=command.reason)


def bar(step: Step, command: Bar) -> list[Rulebook]:
    """at-ch-2011 7.2: the party keeps its rights and its debts."""
    standing = Standing(command.standing)
    party, books = _chosen(step, command, f"be {standing}", Standing.ADMITTED, Standing.SUSPENDED)
    if command.until and command.until <= step.at:
        raise Refusal(f"--until {show(command.until)} has passed; it is {show(step.at)}.")
    for rules in books:
        article = rules.cite(rules.parties.article)
        needs_approval = standing is Standing.EXCLUDED and rules.parties.exclusion_needs_approval
        if needs_approval and not set(command.approved_by) & set(rules.tsos):
            raise Refusal(
                f"An exclusion needs the approval of the other TSO ({article}). Name it with "
                f"--approved-by {' or '.join(rules.tsos)}, or suspend the party meanwhile."
            )
        until = f" until {show(command.until)}" if command.until else ""
        text = (
            f"You are {standing} from the auctions on {rules.border}{until} ({article}). "
            "Any bids in open auctions are void."
        )
        record(step, party, rules, standing, text, reason=command.reason, until=command.until)
    return books


def _debts(step: Step, party: Party, rules: Rulebook) -> str | None:
    owed = positions.debts_on(step, party.eic, rules.border)
    return f"it owes {euro(owed)} EUR on {rules.border}" if owed > 0 else None


def _kept_out(step: Step, party: Party, rules: Rulebook) -> str | None:
    """at-si-2010 5.2: an excluded party returns only without debts."""
    excluded = standing_of(step.db, party, rules.border) is Standing.EXCLUDED
    admission = ADMISSIONS.first(step.db, party=party.eic, border=rules.border)
    if (
        excluded
        and (rules.parties.readmission_needs_no_debts or (admission and admission.for_debt_to))
        and (debts := _debts(step, party, rules))
    ):
        return (
            f"{party.eic} cannot be readmitted while {debts} ({rules.cite(rules.parties.article)})."
        )
    return None


def readmit(step: Step, command: Readmit) -> None:
    party, books = _chosen(step, command, "be readmitted", *BARRED)
    for rules in books:
        if problem := _kept_out(step, party, rules):
            raise Refusal(problem)
        let_back(step, party, rules)


def end_bar(step: Step, deadline: Deadline) -> None:
    party, rules = PARTIES.one(step.db, eic=deadline.subject), step.rulebooks.get(deadline.border)
    if rules and (problem := _kept_out(step, party, rules)):
        step.alert(f"barred {party.eic} {rules.border}", f"{problem} Readmit it once it has paid.")
    elif rules:
        let_back(step, party, rules)


def let_back(step: Step, party: Party, rules: Rulebook) -> None:
    text = f"You are admitted again to the auctions on {rules.border}."
    record(step, party, rules, Standing.ADMITTED, text)


def deregister(step: Step, command: Deregister) -> None:
    """at-ch-2011 7.1: only without rights or debts."""
    party, books = _chosen(step, command, "deregister", Standing.ADMITTED, Standing.APPLIED)
    ahead = Interval(step.at, at(_LAST_DAY))
    for rules in books:
        held = [
            holding.right.cai
            for direction in rules.directions
            for holding in rights.holdings(step.db, direction, ahead)
            if holding.holder == party.eic and holding.mw
        ]
        closed = (AUCTIONS.c.direction.in_(rules.directions), AUCTIONS.c.closes <= step.at)
        awaited = AUCTIONS.all(step.db, *closed, stage=Stage.OPEN)
        if obstacles := [
            *(
                f"its bids in {a.id} bind it"
                for a in awaited
                if BIDS.first(step.db, auction=a.id, party=party.eic)
            ),
            *([f"it holds {', '.join(held)}"] if held else []),
            *filter(None, [_debts(step, party, rules)]),
        ]:
            raise Refusal(
                f"{party.eic} cannot deregister: {' and '.join(obstacles)} "
                f"({rules.cite(rules.parties.article)})."
            )
        text = f"You are deregistered from the auctions on {rules.border}, and may apply anew."
        record(step, party, rules, Standing.DEREGISTERED, text, met=())
    if all(standing_of(step.db, party, b) is Standing.DEREGISTERED for b in step.rulebooks):
        PARTIES.change(step.db, party, admitted=False)
