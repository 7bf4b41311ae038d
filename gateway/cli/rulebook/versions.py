"""`gateway rulebook versions`, `announce` and `withdraw`: other rules from a later delivery day."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list
from gateway.cli.common.parsing import calendar_day, parse_option
from gateway.cli.rulebook.files import Name
from gateway.config.home import Home

app = typer.Typer()

_WHAT_STAYS = "Auctions that have opened keep their rules, and so do the terms of their rights."


@app.command("versions", epilog=examples("rulebook versions"))
def list_versions(context: typer.Context, as_json: Json = False) -> None:
    """List the office's rulebooks, each with its delivery days."""
    from gateway.config import office, rulebooks

    home = Home(context.obj.home)
    office.require_office(home)
    config = office.load(home)
    records = []
    for name, text in zip(config.file.office.rulebooks, config.rulebook_texts, strict=True):
        rules = rulebooks.from_text(text)
        records.append(
            {
                "rulebook": name,
                "border": rules.border,
                "from": rules.valid_from and str(rules.valid_from),
                "until": rules.valid_until and str(rules.valid_until),
                "title": rules.title,
            }
        )
    records.sort(key=lambda record: (str(record["border"]), str(record["from"] or "")))
    print_list(records, as_json, "No rulebooks.")


@app.command(epilog=examples("rulebook announce at-ch-2026 --from 2028-01-01"))
def announce(
    context: typer.Context,
    name: Name,
    first: Annotated[str, typer.Option("--from", metavar="DAY", help="The first delivery day.")],
) -> None:
    """Put another rulebook in force for a border, from a later delivery day.

    The office takes a copy, and the border's latest version ends on the day before. The parties get
    a notice. Auctions, nominations, trades and cuts follow the version of their delivery day.
    """
    from gateway.config import rulebooks
    from gateway.service import rulebook_versions

    day = parse_option(calendar_day, first, "--from")
    with open_office(context) as runner:
        copy = rulebook_versions.announce(runner, rulebooks.locate(name), day)
    print(f"{copy} holds for delivery from {day}, and the parties are told. {_WHAT_STAYS}")


@app.command(epilog=examples("rulebook withdraw at-ch-2026"))
def withdraw(
    context: typer.Context,
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="As `gateway rulebook versions` lists it.")
    ],
) -> None:
    """Take back an announced version, before the first gate of its first day.

    The version before it runs on, and the parties get a notice. The file stays in the folder.
    """
    from gateway.service import rulebook_versions

    with open_office(context) as runner:
        rules = rulebook_versions.withdraw(runner, name)
    print(f"{name} from {rules.valid_from} is withdrawn, and the parties are told. {_WHAT_STAYS}")
