"""The blocks in which the desk's forms are shown, and the notice of what a form has done."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from fastapi import Request, Response

from gateway.office.common.step import Step
from gateway.office.views.types import User
from gateway.service import desk_steps
from gateway.web import permissions
from gateway.web.blocks import Block, Field
from gateway.web.desk.forms.action import Action
from gateway.web.forms import Form
from gateway.web.pages import Page, render
from gateway.web.site import site_of


@dataclass
class FilledForm:
    """A form as it is shown: with its first values, or with what was typed."""

    action: Action
    address: str
    fields: Sequence[Field]
    form: Form
    is_open: bool = False


@dataclass
class Panel(Block):
    """Forms that fold away under their titles. A panel without a title shows one form, unfolded."""

    forms: Sequence[FilledForm]
    template: ClassVar[str] = "desk_forms.html"


@dataclass
class Notice(Block):
    """`tone` is good, warn or bad."""

    tone: str
    template: ClassVar[str] = "desk_notice.html"


@dataclass
class Decision(Block):
    """The buttons of a review, by their `do`. The first one goes on with the step."""

    address: str
    hidden: Mapping[str, str]
    buttons: Mapping[str, str]
    is_final: bool = False
    asks_why: bool = False
    template: ClassVar[str] = "desk_decision.html"


def filled(step: Step, action: Action, about: str, typed: Form | None = None) -> FilledForm:
    """Each showing has a new `once`, by which the same sending is recognised."""
    asked = action.fields_for(step, about)
    form = typed or Form({each.name: each.value for each in asked})
    hidden = {"once": secrets.token_urlsafe(16)}
    if action.edits:
        hidden |= {f"was.{e.name}": form.values.get(f"was.{e.name}", e.value) for e in asked}
    form.values |= hidden
    fields = [*asked, *(Field(name, kind="hidden") for name in hidden)]
    return FilledForm(action, action.posts_to(about), fields, form)


def may_use(user: User, action: Action) -> bool:
    return permissions.may_post(user, action.path)


def panel(
    step: Step,
    user: User,
    title: str,
    actions: Sequence[Action],
    about: str = "",
    *,
    unfolded: Action | None = None,
) -> list[Block]:
    """A card with those of these forms that the operator may use. Without any, there is none."""
    usable = {each.key: each for each in actions if may_use(user, each)}
    forms = [replace(filled(step, e, about), is_open=e is unfolded) for e in usable.values()]
    return [Panel(title, forms)] if forms else []


def show(request: Request, page: Page) -> Response:
    """Render a page of the desk. If a step has led here, the page first says what that has done."""
    key = request.query_params.get("step")
    if key:
        with site_of(request).reading() as step:
            taken = desk_steps.named(step.db, key)
        if taken and taken.state == desk_steps.StepState.DONE:
            page = replace(page, blocks=[Notice(taken.outcome, "good"), *page.blocks])
    return render(request, page)
