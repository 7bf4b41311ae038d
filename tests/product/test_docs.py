"""The manual's links lead somewhere, and the commands that it shows exist."""

import os
import re

import pytest
import typer

from gateway.cli.app import app
from tests.support.manual import DOCS, ManualPage, all_pages
from tests.support.oracle import ROOT

COMMANDS = typer.main.get_command(app)


def broken_links(page):
    broken = []
    for file, anchor in page.links:
        if not file.exists():
            broken.append(os.path.relpath(file, page.path.parent))
        elif anchor and file.suffix == ".md" and anchor not in ManualPage(file).anchors:
            broken.append(f"{file.name}#{anchor}")
    return broken


def calls_in(code):
    """The words after `gateway` in each call, up to a comment, a pipe or a redirection."""
    code = re.sub(r'"[^"\n]*"', "TEXT", code.replace("\\\n", " "))
    calls = re.findall(r"(?:^\s*|\$ |bin/|&& |; |\| |\$\()gateway +([^\n#|;&>)]*)", code, re.M)
    return [call.split() for call in calls]


def unknown_word(call):
    """The first command or option of a call that the command line does not have, if any."""
    command, words = COMMANDS, iter(call)
    for word in words:
        subcommands = getattr(command, "commands", {})
        if option := re.match(r"\[?(--?[a-z][a-z-]*)(=?)", word):
            name, has_value = option.groups()
            known = [each for each in command.params if name in each.opts + each.secondary_opts]
            if not known and name not in ("--help", "-h"):
                return name
            if known and not known[0].is_flag and not has_value:
                next(words, None)
        elif word in subcommands:
            command = subcommands[word]
        elif subcommands and word[0].islower():  # a placeholder, such as COMMAND, is in capitals
            return word
    return None


def test_every_link_leads_to_a_file_and_its_anchor_to_a_heading():
    broken = [
        f"{page.path.relative_to(ROOT)}: {link}"
        for page in all_pages()
        for link in broken_links(page)
    ]
    assert not broken, "\n".join(broken)


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The `office.toml` file\n```sh\n# Comment\n```\n"
        "[a](#the-officetoml-file) [b](page.md#comment) ![c](gone.png) [d](https://example.com/#x)"
    )
    assert broken_links(ManualPage(page)) == ["page.md#comment", "gone.png"]


def test_every_page_can_be_reached_from_the_index():
    reached, waiting = set(), [DOCS / "README.md"]
    while waiting:
        path = waiting.pop()
        if path not in reached and path.suffix == ".md" and path.is_file():
            reached.add(path)
            waiting += [file for file, _ in ManualPage(path).links]
    assert set(DOCS.rglob("*.md")) - reached == set()


def test_every_command_and_option_in_the_manual_exists():
    calls = [
        (page.path.name, call)
        for page in all_pages()
        for code in page.code
        for call in calls_in(code)
    ]
    assert ("first-auction.md", ["audit", "verify"]) in calls
    assert [(name, " ".join(call)) for name, call in calls if unknown_word(call)] == []


@pytest.mark.parametrize(
    ("code", "unknown"),
    [
        ("gateway --home trial --now 2027-03-09T07:00 run --once  # and --then", None),
        ('gateway auction answer ID --dismissed --reason "see --this" | less -S', None),
        ("gateway auctions list", "auctions"),
        ("$ gateway party ad EIC", "ad"),
        ("gateway run --now 2027-03-09T07:00", "--now"),
        ("cd x && .venv/bin/gateway party add EIC \\\n    --admitted --nmae N", "--nmae"),
    ],
)
def test_a_wrong_command_or_option_is_noticed(code, unknown):
    assert [unknown_word(call) for call in calls_in(code)] == [unknown]


def test_the_example_calendar_loads(office):
    office.do("calendar", "load", DOCS / "examples/calendar.csv")
    assert [each["offered"] for each in office.json("auction", "list")] == [[200], [300], [], [100]]
