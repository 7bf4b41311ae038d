"""From a sent form to a step that is done, in review, or waiting for a second operator."""

import json
import secrets
from hashlib import sha256

from fastapi import HTTPException, Request, Response
from pydantic import ValidationError

from gateway.engine.command import Command
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.views.types import User
from gateway.service import desk_steps
from gateway.service.desk_steps import DeskStep, StepState
from gateway.web import access
from gateway.web.blocks import Link
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.catalogue import ACTIONS
from gateway.web.desk.forms.typed import Typed
from gateway.web.desk.steps import panels, review, running, wording
from gateway.web.desk.steps.running import Check, EffectChanged, Overtaken
from gateway.web.forms import Form, Invalid
from gateway.web.pages import Page, redirect, render
from gateway.web.site import Site


def _name_of(step: Step, action: Action, about: str) -> str:
    try:
        return action.on.name(step, about)
    except Refusal as refusal:
        raise HTTPException(404, wording.for_the_desk(str(refusal))) from None


def form_page(
    request: Request, site: Site, action: Action, about: str, typed: Form | None = None
) -> Response:
    """A page with this form alone."""
    with site.reading() as step:
        name = _name_of(step, action, about)
        shown = panels.filled(step, action, about, typed)
    back = [Link("Back", action.on.page(about))]
    status = 422 if shown.form.failed else 200
    blocks = [panels.Panel("", [shown])]
    return render(
        request,
        Page(action.title, blocks, name, links=back, status=status, under=action.menu_entry),
    )


def _key(user: User, action: Action, about: str, form: Form) -> str:
    """The same for a second click or a reload. Going back and changing a value makes a new one."""
    once = form["once"] or secrets.token_hex(16)
    sent = json.dumps([once, user.login, action.key, about, sorted(form.values.items())])
    return sha256(sent.encode() + (form.file[1] if form.file else b"")).hexdigest()[:32]


def _in_words(typed: Typed) -> list[tuple[str, str]]:
    """What was typed, by label. Of a form that edits, only what has changed."""
    facts = []
    for each in typed.fields:
        text = typed.form[each.name]
        if f"was.{each.name}" in typed.form.values and not typed.changed(each.name):
            continue
        if each.kind == "file":
            text = typed.form.file[0] if typed.form.file else ""
        elif each.kind == "checkbox":
            text = "yes" if text else "no"
        elif each.kind == "datetime-local":
            text = text.replace("T", " ")
        elif each.options:
            text = each.options.get(text, text)
        if f"was.{each.name}" in typed.form.values and not (
            each.options or each.kind == "checkbox"
        ):
            text = f"{text or 'none'}, in place of {each.value or 'none'}"
        facts.append((each.label, text))
    return facts


def _command(action: Action, typed: Typed) -> Command:
    try:
        command = action.command(typed)
    except ValidationError as error:
        if not typed.form.failed:
            typed.form.problems += [f"{e['loc'][-1]}: {e['msg']}." for e in error.errors()]
        raise Invalid from None
    typed.form.check()
    return command


def _new_step(
    key: str, user: User, action: Action, typed: Typed, name: str, command: Command
) -> DeskStep:
    content = desk_steps.as_content(command) | {
        "name": name,
        "facts": [] if action.holds_bids else _in_words(typed),
        "typed": typed.form.values,
        "warnings": typed.warnings,
        "page": action.leads_to(command) if action.leads_to else action.on.page(typed.about),
    }
    return DeskStep(
        key=key,
        action=action.key,
        about=typed.about,
        state=StepState.IN_REVIEW,
        author=user.login,
        at=typed.step.at,
        content=content,
    )


def _to_where_it_stands(site: Site, key: str) -> Response:
    with site.reading() as step:
        taken = desk_steps.named(step.db, key)
    assert taken is not None, "a step that has left its review is never removed"
    return redirect(review.address(taken))


def send(
    request: Request,
    site: Site,
    user: User,
    action: Action,
    about: str,
    form: Form,
    *,
    reviewed: bool = False,
    check: Check = lambda _: None,
) -> Response:
    """Take a form. With `reviewed`, it skips the review, but never a second operator's approval."""
    access.require(user, action.role)
    key = _key(user, action, about, form)
    with site.reading() as step:
        earlier = desk_steps.named(step.db, key)
        if earlier and earlier.state != StepState.IN_REVIEW:
            return redirect(review.address(earlier))
        name = _name_of(step, action, about)
        typed = Typed(step, site.runner.config, about, form, action.fields_for(step, about))
        try:
            command = _command(action, typed)
            taken = _new_step(key, user, action, typed, name, command)
        except Invalid:
            pass
        except Refusal as refusal:
            wording.show_refusal(action, typed, refusal)
    if form.failed:
        return form_page(request, site, action, about, form)

    moves = action.moves or action.moves_if(command)
    try:
        if moves and not reviewed:
            tried = running.trial(site, taken, check)
            return review.page(request, site, user, running.move_on(site, taken), tried)
        if moves and site.runner.config.file.desk.second_approval:
            tried = running.trial(site, taken, check)
            running.move_on(site, taken, state=StepState.WAITING, effect=tried.digest)
        else:
            report = running.carry_out(site, taken, seen=None, check=check)
            if action.holds_bids and report is not None:
                raise Refusal(f"{report}\nThe attempt is in the journal, and the party is told.")
    except Overtaken:
        pass
    except Refusal as refusal:
        wording.show_refusal(action, typed, refusal)
        return form_page(request, site, action, about, form)
    return _to_where_it_stands(site, key)


def step_named(site: Site, user: User, key: str) -> DeskStep:
    """A step that this operator may see. One in review is its author's alone."""
    with site.reading() as step:
        taken = desk_steps.named(step.db, key)
    if taken is None or (taken.state == StepState.IN_REVIEW and taken.author != user.login):
        raise HTTPException(404, "There is no such step. A review is kept for a week.")
    return taken


def decide(request: Request, site: Site, user: User, key: str, form: Form) -> Response:
    """Take the answer to a review: its author's confirmation, or a second operator's decision."""
    taken = step_named(site, user, key)
    access.require(user, ACTIONS[taken.action].role)
    is_own, seen = taken.author == user.login, form["effect"]
    try:
        if taken.state != form["state"] or taken.state in (StepState.DONE, StepState.DECLINED):
            raise Overtaken
        if form["do"] == "decline":
            why = "It is withdrawn." if is_own else f"It is declined. {form['why'][:350]}"
            ended = {"decided_by": user.login, "outcome": why, "at": site.runner.clock.now()}
            running.move_on(site, taken, state=StepState.DECLINED, **ended)
        elif taken.state == StepState.WAITING:
            if is_own:
                raise HTTPException(403, "Another operator must approve what you have asked for.")
            running.carry_out(site, taken, seen=seen, approver=user.login)
        elif site.runner.config.file.desk.second_approval:
            now = site.runner.clock.now()
            running.move_on(site, taken, state=StepState.WAITING, effect=seen, at=now)
        else:
            running.carry_out(site, taken, seen=seen)
    except Overtaken:
        pass
    except EffectChanged:
        return review.page(request, site, user, taken, problem=review.CHANGED)
    except Refusal as refusal:
        return review.page(request, site, user, taken, problem=f"Nothing was done. {refusal}")
    return _to_where_it_stands(site, key)
