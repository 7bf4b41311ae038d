"""Forms for running the office: outages, failing deadlines, and announcements."""

from collections.abc import Sequence

from gateway.engine import failures
from gateway.office.outages.commands import ResumeAfterOutage
from gateway.office.parties.commands import Announce
from gateway.office.parties.roles import Role
from gateway.office.views.types import Auction
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed

_FOR_JOURNAL = fields.reason("The journal keeps it.")


def _resumed(closed: Sequence[Auction]) -> str:
    return "\n".join(f"{each.id} is {each.stage}." for each in closed) or "Nothing was waiting."


RESUME = Action(
    key="resume",
    title="Clear the auctions that wait",
    explains="Each clears with the bids that had come before its gate. First postpone or cancel "
    "any that must not clear.",
    cli=("outage resume",),
    role=Role.OPERATOR,
    on=subjects.DEADLINES,
    fields=(_FOR_JOURNAL,),
    command=lambda typed: ResumeAfterOutage(reason=typed.reason()),
    moves=True,
    tried=False,
    no_undo="The results are published. You can only cancel an auction, or hold it again.",
    done=_resumed,
)


def _set_aside(typed: Typed) -> failures.SetDeadlineAside:
    deadline = failures.named(typed.step.db, subjects.number(typed.about)).deadline
    return failures.SetDeadlineAside(
        border=deadline.border,
        event=deadline.event,
        subject=deadline.subject,
        reason=typed.reason(),
    )


SET_ASIDE = Action(
    key="set-deadline-aside",
    title="Set aside",
    explains="The deadline counts as done, so that what waits for it can go on. It has had no "
    "effect and has sent nothing: do its work by the rulebook's fallback procedure.",
    cli=("deadline set-aside",),
    role=Role.OPERATOR,
    on=subjects.FAILED_DEADLINE,
    fields=(_FOR_JOURNAL,),
    command=_set_aside,
    moves=True,
    check=lambda db, about: failures.named(db, subjects.number(about)),
    no_undo="The deadline never runs.",
    done="The deadline is set aside.",
)
ANNOUNCE = Action(
    key="announce",
    title="New announcement",
    explains="It appears on the public pages at once. You can withdraw it below.",
    cli=("announce",),
    role=Role.OPERATOR,
    on=subjects.ANNOUNCEMENTS,
    fields=(Ask("title", "Title"), Ask("text", "Text", "textarea")),
    command=lambda typed: Announce(
        title=typed.text("title"), text=typed.read("text", lambda _: typed.form.values["text"])
    ),
    submit="Publish",
    done="The announcement is published.",
    released_at=lambda _: "/desk/announcements",
)
