"""Trying a step, and carrying it out once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from gateway.office.common.step import Step
from gateway.office.views.effects import Effect, Watch
from gateway.office.views.lookup import present
from gateway.office.views.types import Connection
from gateway.service import desk_steps
from gateway.service.desk_steps import DeskStep, StepState
from gateway.web.blocks import Block, Text
from gateway.web.desk.forms.catalogue import ACTIONS
from gateway.web.desk.steps import effect_tables, wording
from gateway.web.site import Site

Check = Callable[[Connection], object]
_NOTHING_MOVES = "No right changes hands and nothing is booked at this moment."
_NOT_TRIED = "It depends on sealed bids, so it cannot be shown beforehand."


class Overtaken(Exception):
    """Another request has already dealt with this step."""


class EffectChanged(Exception):
    """The step would now do something else than its review has shown."""


@dataclass(frozen=True)
class Trial:
    """What a step would do. `digest` is equal for trials that would do the same."""

    blocks: list[Block]
    digest: str


def _digest(effect: Effect, taken: DeskStep, step: Step, report: Any) -> tuple[list[Block], str]:
    """The form's own account of the effect, and a digest of all that a review shows."""
    action = ACTIONS[taken.action]
    own: list[Block] = []
    if action.foresees and not effect.clears:
        own += action.foresees(step, desk_steps.command_of(taken), report)
    return own, effect.digest(repr(own))


def _run(
    site: Site,
    taken: DeskStep,
    operator: str,
    first: Check,
    last: Callable[[Step, Effect, Any], None],
    *,
    dry_run: bool = False,
) -> Any:
    action, watches = ACTIONS[taken.action], []

    def before(db: Connection) -> None:
        first(db)
        if action.check:
            action.check(db, taken.about)
        watches.append(Watch(db))

    def after(db: Connection, report: Any) -> None:
        last(present(db), watches[0].effect(), report)

    command = desk_steps.command_of(taken)
    try:
        return site.runner.command(
            command, operator=operator, dry_run=dry_run, first=before, last=after
        )
    finally:
        site.wake()


def trial(site: Site, taken: DeskStep, check: Check = lambda _: None) -> Trial:
    """Run the step and roll it back. It is refused as the real run would be."""
    if not ACTIONS[taken.action].tried:
        return Trial([Text("Effect", [("", _NOT_TRIED)])], "")
    trials = []

    def describe(step: Step, effect: Effect, report: Any) -> None:
        own, digest = _digest(effect, taken, step, report)
        blocks = [*own, *effect_tables.blocks(step, effect)]
        trials.append(Trial(blocks or [Text("Effect", [("", _NOTHING_MOVES)])], digest))

    _run(site, taken, taken.author, check, describe, dry_run=True)
    return trials[0]


def _refuse_if_overtaken(db: Connection, taken: DeskStep) -> None:
    stored = desk_steps.named(db, taken.key)
    if stored and stored.state != taken.state:
        raise Overtaken


def move_on(site: Site, taken: DeskStep, **changes: Any) -> DeskStep:
    """Store a step with these changes, without running it."""
    changed = replace(taken, **changes)
    with site.runner.database.writing() as db:
        _refuse_if_overtaken(db, taken)
        desk_steps.keep(db, changed)
    return changed


def carry_out(
    site: Site,
    taken: DeskStep,
    *,
    seen: str | None,
    approver: str | None = None,
    check: Check = lambda _: None,
) -> Any:
    """Run the step, and mark it as done in the same transaction. Returns its command's report.

    `seen` is the digest of the trial that was confirmed, if there was one.
    """
    action = ACTIONS[taken.action]

    def first(db: Connection) -> None:
        _refuse_if_overtaken(db, taken)
        check(db)

    def finish(step: Step, effect: Effect, report: Any) -> None:
        if seen is not None and action.tried and _digest(effect, taken, step, report)[1] != seen:
            raise EffectChanged
        state = StepState.DONE
        outcome = action.done if isinstance(action.done, str) else action.done(report)
        if action.holds_bids and report is not None:
            state, outcome = StepState.DECLINED, "The bids are refused, and the party is told."
        ended = replace(
            taken,
            state=state,
            at=step.at,
            content={name: taken.content[name] for name in ("name", "facts", "page")},
            decided_by=approver,
            outcome=wording.for_the_desk(outcome),
        )
        desk_steps.keep(step.db, ended)

    operator = f"{taken.author}, approved by {approver}" if approver else taken.author
    report = _run(site, taken, operator, first, finish)
    if action.afterwards:
        action.afterwards(site.runner.config)
    return report
