"""Where `convert` and `template` find the values that a sheet leaves out."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer

from gateway.cli.common.office import reading
from gateway.config import rulebooks
from gateway.config.home import Home
from gateway.config.office import is_office
from gateway.documents.sheets.known import Known


@contextmanager
def sheet_defaults(context: typer.Context) -> Iterator[Known]:
    """Take the defaults from the office if --home is one, and else from the shipped rulebooks."""
    if not is_office(Home(context.obj.home)):
        known = Known([rulebooks.load(path)[0] for path in rulebooks.shipped().values()])
        known.advice = "; or name the office's folder, as in `gateway --home office ...`"
        yield known
        return
    from gateway.office.views.known import KnownInOffice

    with reading(context) as db:
        yield KnownInOffice(db)
