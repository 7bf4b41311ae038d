"""A step's own page: what is asked, what it would do, and who may let it go on."""

from fastapi import Request, Response

from gateway.errors import Refusal
from gateway.office.views.types import User
from gateway.service.desk_steps import DeskStep, StepState
from gateway.web.blocks import Badge, Block, Facts, Link
from gateway.web.desk.forms.catalogue import ACTIONS
from gateway.web.desk.steps import running, wording
from gateway.web.desk.steps.panels import Decision, Notice, may_use
from gateway.web.desk.steps.running import Trial
from gateway.web.pages import Page, href, render
from gateway.web.site import Site

CHANGED = "Things have changed since you saw this, so nothing was done. This is its effect now."


def address(taken: DeskStep) -> str:
    """Where a step is seen: on its own page, or once it is done on the page that it concerns."""
    if taken.state != StepState.DONE:
        return href("/desk/steps", taken.key)
    page = taken.content["page"]
    return f"{page}{'&' if '?' in page else '?'}step={taken.key}"


def page(
    request: Request,
    site: Site,
    user: User,
    taken: DeskStep,
    tried: Trial | None = None,
    problem: str = "",
) -> Response:
    """With a `problem`, the request has failed for that reason."""
    action, status = ACTIONS[taken.action], 409 if problem else 200
    is_open = taken.state in (StepState.IN_REVIEW, StepState.WAITING)
    if is_open and tried is None and may_use(user, action):
        try:
            tried = running.trial(site, taken)
        except Refusal as refusal:
            problem = f"This can no longer be done. {refusal}"

    blocks: list[Block] = [Notice(wording.for_the_desk(problem), "bad")] if problem else []
    blocks += _notices(taken, tried)
    facts = {"For": Link(taken.content["name"], action.on.page(taken.about))} if taken.about else {}
    blocks.append(Facts("What is asked", facts | dict(taken.content["facts"]) | _history(taken)))
    blocks += tried.blocks if tried else []
    if is_open and may_use(user, action):
        blocks += _decision(site, user, taken, tried)
    lead = "Nothing is done yet. " * is_open + action.explains
    return render(request, Page(action.title, blocks, lead, status=status, under=action.menu_entry))


def _notices(taken: DeskStep, tried: Trial | None) -> list[Block]:
    notices: list[Block] = [Notice(text, "warn") for text in taken.content.get("warnings", ())]
    if taken.outcome:
        notices.append(Notice(taken.outcome, "good" if taken.state == StepState.DONE else "warn"))
    if taken.state == StepState.WAITING:
        notices.append(Notice("This waits for the approval of a second operator.", "warn"))
        if tried and taken.effect and tried.digest != taken.effect:
            notices.append(Notice(f"Its effect has changed since {taken.author} saw it.", "warn"))
    return notices


def _history(taken: DeskStep) -> dict[str, object]:
    if taken.state == StepState.IN_REVIEW:
        return {}
    decider = "Declined by" if taken.state == StepState.DECLINED else "Approved by"
    return {
        "State": Badge(taken.state),
        "Since": taken.at,
        "Asked by": taken.author,
        decider: taken.decided_by,
    }


def _decision(site: Site, user: User, taken: DeskStep, tried: Trial | None) -> list[Block]:
    action, is_own = ACTIONS[taken.action], user.login == taken.author
    note = f"This has no undo. {action.no_undo}" if action.no_undo else f"To undo it: {action.undo}"
    links, target = [], href("/desk/steps", taken.key)
    if taken.state == StepState.IN_REVIEW:
        needs_approval = site.runner.config.file.desk.second_approval
        title, buttons = "Confirm", {"confirm": "Ask for approval" if needs_approval else "Confirm"}
        links.append(Link("Change", action.form_page(taken.about, like=taken.key)))
        links.append(Link("Leave it", action.on.page(taken.about)))
        target = action.confirmed_at or target
    elif is_own:
        title, buttons, note = "Your request", {"decline": "Withdraw it"}, ""
    else:
        title, buttons = "Your decision", {"confirm": "Approve", "decline": "Decline"}
    if tried is None:
        buttons.pop("confirm", None)
    hidden = {"step": taken.key, "state": taken.state, "effect": tried.digest if tried else ""}
    is_final = bool(action.no_undo)
    return [Decision(title, target, hidden, buttons, is_final, not is_own, note=note, links=links)]
