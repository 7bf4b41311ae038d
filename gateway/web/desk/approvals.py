"""The addresses of the desk's forms and reviews, and the list of steps that wait for approval."""

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.service import desk_steps
from gateway.service.desk_steps import DeskStep
from gateway.web import access
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Badge, Block, Link, Table
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.catalogue import ACTIONS
from gateway.web.desk.steps import review, sending
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, href, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/desk")


def _action(role: str, key: str) -> Action:
    if key not in ACTIONS or ACTIONS[key].role != role:
        raise HTTPException(404, "There is no such form.")
    return ACTIONS[key]


@router.get("/do/{role}/{key}")
def form(request: Request, site: Here, visitor: Operator, role: str, key: str) -> Response:
    """`like` names a step in review, whose values the form starts with."""
    action, query = _action(role, key), request.query_params
    access.require(visitor.user, action.role)
    typed = None
    if "like" in query:
        earlier = sending.step_named(site, visitor.user, query["like"])
        typed = Form(dict(earlier.content["typed"])) if "typed" in earlier.content else None
    return sending.form_page(request, site, action, query.get("about", ""), typed)


@router.post("/do/{role}/{key}")
def send(
    request: Request, site: Here, visitor: Operator, form: Posted, role: str, key: str
) -> Response:
    action, about = _action(role, key), request.query_params.get("about", "")
    if not form["once"]:  # a missing field would read as emptied, or as not ticked
        raise HTTPException(400, "The form is incomplete, and nothing was done. Open it again.")
    return sending.send(request, site, visitor.user, action, about, form)


def _row(taken: DeskStep) -> Record:
    return {
        "Step": Link(ACTIONS[taken.action].title, href("/desk/steps", taken.key)),
        "For": taken.content["name"],
        "Asked by": taken.author,
        "When": taken.at,
    }


@router.get("/steps")
def listed(request: Request, site: Here) -> Response:
    rows = window(request)
    with site.reading() as step:
        waiting = [_row(each) for each in desk_steps.waiting(step.db)]
        ended = [
            _row(each) | {"State": Badge(each.state), "Decided by": each.decided_by}
            for each in desk_steps.ended(step.db, rows)
        ]
    blocks: list[Block] = [Table("Earlier", "steps", ended, "No form has been sent yet.", rows)]
    lead = "This office needs no second operator's approval."
    if site.runner.config.file.desk.second_approval:
        lead = "A step that moves MW or money needs the approval of a second operator."
    if waiting or site.runner.config.file.desk.second_approval:
        blocks.insert(0, Table("Waiting for approval", "waiting", waiting, "Nothing waits."))
    return render(request, Page("Steps", blocks, lead))


@router.get("/steps/{key}")
def show(request: Request, site: Here, visitor: Operator, key: str) -> Response:
    return review.page(request, site, visitor.user, sending.step_named(site, visitor.user, key))


@router.post("/steps/{key}")
def decide(request: Request, site: Here, visitor: Operator, form: Posted, key: str) -> Response:
    return sending.decide(request, site, visitor.user, key, form)
