"""`gateway rulebook diff` and `upgrade`: taking up the corrections of a new release."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Json
from gateway.cli.common.output import Record, print_json
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.service.rulebook_upgrade import Upgrade

app = typer.Typer()

_NOT_SHIPPED = "does not ship with Tieline, so there is nothing to compare"
_COMPLETE = "has every correction of this release"
# These say when a copy holds. They are no edit of its rules.
_DAYS_OF_A_VERSION = ("valid_from", "valid_until")
_HEADINGS = {
    "corrections": "Corrections that your copy lacks",
    "conflicts": "Conflicts: corrections of what you have edited",
    "own_edits": "Your own edits, which an upgrade keeps",
}
_WHAT_STAYS = (
    "Auctions that have opened keep their text, and so do the invoices, defaults and compensation "
    "of the rights that they sell or have sold. Planned auctions take the new text when they open. "
    "Admission, nominations, trades and the order of cuts follow it at once, for all rights."
)


@app.command(epilog=examples("rulebook diff", "rulebook diff at-si-2010 --json"))
def diff(
    context: typer.Context,
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[NAME]", help="One of the office's rulebooks, or a .toml file; by default all."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the corrections that the office's rulebooks lack.

    Compares each copy with the file that this release ships, key by key. Lists the corrections,
    your own edits, and the conflicts between the two. Changes nothing.
    """
    if name and name.lower().endswith(".toml"):
        files = {Path(name).stem: Path(name)}
    else:
        files = _copies(Home(context.obj.home), name)
    reports = [_report(rulebook, file) for rulebook, file in files.items()]
    if as_json:
        print_json(reports)
        return
    for report in reports:
        _print_report(report)


@app.command(
    epilog=examples("rulebook upgrade --dry-run", "rulebook upgrade fr-de --keep payment.due_days")
)
def upgrade(
    context: typer.Context,
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="One of the office's rulebooks; by default all."),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY",
            help="Leave this key as it is in your copy. From then on it counts as your own edit.",
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be corrected, and change nothing.")
    ] = False,
) -> None:
    """Bring this release's corrections into the office's rulebooks.

    Your own edits and comments stay. If you have edited what the release corrects, the command
    names the key and changes nothing. The new text enters the journal, and is in force at once.
    Auctions that have opened keep their text, also for their invoices and compensation.

    Each old file is kept beside the new one. To undo the upgrade, move it back.
    """
    from gateway.config.corrections.comparison import compare
    from gateway.service import rulebook_upgrade

    home = Home(context.obj.home)
    comparisons = {}
    for rulebook, file in _copies(home, name).items():
        comparison = compare(file)
        if comparison is None:
            print(f"{rulebook} {_NOT_SHIPPED}.")
            continue
        comparisons[rulebook] = comparison
        if not comparison.lacking:
            print(f"{rulebook} {_COMPLETE}.")
    upgrades = rulebook_upgrade.plan(home, comparisons, keep or [])
    if not upgrades:
        return
    if not dry_run:
        with open_office(context) as runner:
            rulebook_upgrade.carry_out(runner, upgrades)
    for each in upgrades:
        _print_upgrade(each, dry_run)
    print(_WHAT_STAYS)


def _copies(home: Home, name: str | None) -> dict[str, Path]:
    """The file of each of the office's rulebooks, or of the one with this name."""
    from gateway.config import office

    office.require_office(home)
    names = office.load(home).file.office.rulebooks
    if name is not None and name not in names:
        raise Refusal(f"This office has no rulebook {name!r}. It has {', '.join(names)}.")
    return {each: home.rulebook(each) for each in names if name in (None, each)}


def _report(name: str, file: Path) -> Record:
    from gateway.config.corrections.comparison import compare
    from gateway.config.corrections.differences import Kind
    from gateway.config.corrections.wording import describe

    comparison = compare(file)

    def described(kind: Kind) -> list[Record]:
        if comparison is None:
            return []
        found = [each for each in comparison.of_kind(kind) if each.key not in _DAYS_OF_A_VERSION]
        return [describe(comparison, each) for each in found]

    return {
        "rulebook": name,
        "ships": comparison is not None,
        "corrections": described(Kind.CORRECTION),
        "conflicts": described(Kind.CONFLICT),
        "own_edits": described(Kind.OWN_EDIT),
    }


def _print_report(report: Record) -> None:
    name = report["rulebook"]
    lacking = len(report["corrections"]) + len(report["conflicts"])
    if not report["ships"]:
        print(f"{name} {_NOT_SHIPPED}.")
    elif lacking:
        print(f"{name} lacks {lacking} correction(s). See `gateway rulebook upgrade --help`.")
    else:
        print(f"{name} {_COMPLETE}.")
    for kind, heading in _HEADINGS.items():
        if report[kind]:
            print(f"\n{heading}\n")
        for difference in report[kind]:
            _print_difference(difference, with_base=kind == "conflicts")


def _print_difference(difference: Record, *, with_base: bool) -> None:
    article = f" ({difference['article']})" if difference["article"] else ""
    lines = [f"  {difference['key']}{article}"]
    lines += [f"    {line}" for line in textwrap.wrap(difference["meaning"] or "", 92)]
    if with_base:
        lines.append(f"    as it came:   {difference['base'] or 'not set'}")
    lines.append(f"    your copy:    {difference['copy'] or 'not set'}")
    lines.append(f"    this release: {difference['shipped'] or 'not set'}")
    print("\n".join(printable(line) for line in lines), end="\n\n")


def _print_upgrade(upgrade: "Upgrade", dry_run: bool) -> None:
    done = "Dry run, nothing is changed: it would apply" if dry_run else "Applied"
    print(f"{done} {len(upgrade.applied)} correction(s) to {upgrade.name}.")
    for correction in upgrade.applied:
        print(f"  {correction.key}")
    for correction in upgrade.declined:
        print(f"  {printable(correction.key)} stays as you have it")
    if not dry_run:
        print(f"To undo it, move {upgrade.backup} back over {upgrade.file.name}.")
