"""What every form of the desk consists of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gateway.config.office import Config
from gateway.engine.command import Command
from gateway.office.common.step import Step
from gateway.office.parties.roles import Role
from gateway.office.views.types import Connection
from gateway.web.blocks import Block
from gateway.web.desk.forms.typed import Ask, Typed
from gateway.web.pages import href


@dataclass(frozen=True)
class Subject:
    """A kind of page on which forms stand. Both functions take the id of the page's thing.

    `name` refuses an id that does not exist.
    """

    page: Callable[[str], str]
    name: Callable[[Step, str], str]


@dataclass(frozen=True, kw_only=True)
class Action:
    """A form, and the command that it gives. `cli` names the same on the command line.

    One that `moves` MW or money is reviewed first, and may need a second operator. `undo` says how
    it is taken back, and `no_undo` why it cannot be. `done` and `foresees` put the command's report
    into words, after the real run and after a trial.
    """

    key: str
    title: str
    explains: str
    cli: tuple[str, ...]
    role: Role
    on: Subject
    fields: Sequence[Ask] | Callable[[Step, str], Sequence[Ask]]
    command: Callable[[Typed], Command]
    done: str | Callable[[Any], str]
    submit: str = ""
    moves: bool = False
    undo: str = ""
    no_undo: str = ""
    foresees: Callable[[Step, Any, Any], Sequence[Block]] | None = None

    at_fault: Mapping[str, str] = field(default_factory=dict)
    """For words of a refusal, the field that they concern."""

    moves_if: Callable[[Any], bool] = lambda _: False
    """For a form that moves money only with some values: whether this command does."""

    edits: bool = False
    """The fields show what is stored, and only changed ones go into the command."""

    tried: bool = True
    """False where a trial would work with sealed bids. The review then has only words."""

    holds_bids: bool = False
    """Nothing that was typed is kept, and a report is a refusal that stays in the journal."""

    check: Callable[[Connection, str], object] | None = None
    """Refuses, in the command's transaction, if the form's subject has changed meanwhile."""

    afterwards: Callable[[Config], object] | None = None
    leads_to: Callable[[Any], str] | None = None
    """The page to show afterwards, from the command. By default it is the form's own."""

    released_at: Callable[[str], str] | None = None
    confirmed_at: str | None = None
    """Where the form and its review are posted, if they have addresses of their own."""

    @property
    def path(self) -> str:
        return f"/desk/do/{self.role}/{self.key}"

    @property
    def menu_entry(self) -> str:
        return self.on.page("").partition("?")[0].replace("/desk/order", "/desk/curtail")

    def form_page(self, about: object = "", **start_with: object) -> str:
        """The address of a page that has only this form."""
        return href(self.path, about=about, **start_with)

    def posts_to(self, about: str) -> str:
        return self.released_at(about) if self.released_at else self.form_page(about)

    def fields_for(self, step: Step, about: str) -> Sequence[Ask]:
        return self.fields(step, about) if callable(self.fields) else self.fields
