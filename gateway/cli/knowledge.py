"""What a sheet may leave out: known from the office if there is one, else from the rulebooks."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer

from gateway.cli.options import reading
from gateway.config import rulebooks
from gateway.config.home import Home
from gateway.config.office import is_office
from gateway.documents.sheets.known import Known


@contextmanager
def knowledge(context: typer.Context) -> Iterator[Known]:
    if not is_office(Home(context.obj.home)):
        yield Known([rulebooks.load(path)[0] for path in rulebooks.shipped().values()])
        return
    from gateway.office.views.known import KnownInOffice

    with reading(context) as db:
        yield KnownInOffice(db)
