"""The runbook's table of undos, held against the commands and their help texts."""

import re

import typer

from gateway.cli.app import app
from tests.support import oracle

# A new command goes into the table in docs/operator/how-to/runbook.md or, if it only reads, here.
READING_VERBS = {"list", "show", "check", "diff", "verify", "export", "status"}
CHANGE_NO_OFFICE = {
    *("send", "fetch", "audit head"),
    *("init", "demo", "restore", "backup", "doctor", "convert", "template", "clear", "explain"),
    *("statement", "cover", "rights", "audit replay", "auction publication", "bank files"),
    *("calendar holidays", "party requirements", "party default-nominations", "outbox ecp"),
    "rulebook versions",
}


def help_texts(command, *path):
    if not hasattr(command, "commands"):
        return {" ".join(path): " ".join(command.help.split())}
    found = {}
    for name, each in command.commands.items():
        found |= help_texts(each, *path, name)
    return found


def commands_in(cell):
    return [words.split(" --")[0] for words in re.findall(r"`([a-z][^`]*)`", cell)]


def test_every_changing_command_has_an_undo_or_says_that_it_has_none():
    helps = help_texts(typer.main.get_command(app))
    runbook = (oracle.ROOT / "docs/operator/how-to/runbook.md").read_text()
    table = runbook.split("| command | undo |")[1].split("\n\n")[0]
    rows = [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]
    changing = {
        name
        for name in helps
        if name.split()[-1] not in READING_VERBS and not name.startswith("report ")
    } - CHANGE_NO_OFFICE
    listed = {name for commands, _, _ in rows for name in commands_in(commands)}
    assert (sorted(changing - listed), sorted(listed - changing)) == ([], [])

    for commands, undo, _ in rows:
        assert set(commands_in(undo)) <= helps.keys(), undo
        if undo.startswith("None"):
            assert [name for name in commands_in(commands) if "no undo" not in helps[name]] == []
