"""Describes every command, argument and option of a Typer app, from its help texts."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from enum import Enum

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from tools.reference.markdown import Page, first_sentence, link_to

Command = TyperCommand | TyperGroup
Parameter = TyperArgument | TyperOption


def describe_app(page: Page, app: typer.Typer) -> None:
    root = typer.main.get_command(app)
    assert isinstance(root, TyperGroup)
    page.add("## Options before the command")
    _describe_parameters(page, "gateway", root)
    page.add("## All commands")
    _describe_group(page, "gateway", root, level=2)


def _members(call: str, group: TyperGroup) -> Iterator[tuple[str, Command]]:
    """The group's commands in alphabetical order, each with the words that call it."""
    for name, command in sorted(group.commands.items()):
        assert isinstance(command, Command)
        if not command.hidden:
            yield f"{call} {name}", command


def _describe_group(page: Page, call: str, group: TyperGroup, level: int) -> None:
    overview = [
        [link_to(f"`{member}`"), first_sentence(_prose(command.help))]
        for member, command in _members(call, group)
    ]
    page.add_table(["command", "what it is for"], overview)
    for member, command in _members(call, group):
        page.add(f"{'#' * level} `{member}`")
        page.add(page.require(_prose(command.help), f"the command `{member}`"))
        if isinstance(command, TyperGroup):
            _describe_parameters(page, member, command)
            _describe_group(page, member, command, level + 1)
        else:
            page.add(f"```text\n{_usage(member, command)}\n```")
            _describe_parameters(page, member, command)
            page.add(_examples(command.epilog))


def _parameters(command: Command) -> list[Parameter]:
    return [each for each in command.params if isinstance(each, Parameter) and not each.hidden]


def _usage(call: str, command: Command) -> str:
    """The call with all that it needs, such as `gateway bank debit --out FILE [OPTIONS]`."""
    arguments, options, has_optional = [], [], False
    for parameter in _parameters(command):
        written = _written(command, parameter)
        if isinstance(parameter, TyperArgument):
            arguments.append(written if parameter.required else f"[{written}]")
        elif parameter.required:
            options.append(written)
        else:
            has_optional = True
    return " ".join([call, *arguments, *options, *(["[OPTIONS]"] if has_optional else [])])


def _describe_parameters(page: Page, call: str, command: Command) -> None:
    rows = []
    for parameter in _parameters(command):
        written = _written(command, parameter)
        meaning = page.require(_prose(parameter.help), f"`{written}` of `{call}`")
        rows.append([f"`{written}`", " ".join([meaning, *_notes(parameter, meaning)])])
    page.add_table(["argument or option", "meaning"], rows)


def _written(command: Command, parameter: Parameter) -> str:
    """The parameter as `--help` writes it, such as `FILE` or `--out FILE`."""
    if isinstance(parameter, TyperArgument):
        return parameter.metavar or str(parameter.name).upper()
    record = parameter.get_help_record(typer.Context(command))
    assert record is not None
    return record[0]


def _notes(parameter: Parameter, meaning: str) -> Iterator[str]:
    """What the parameter's declaration says beyond its help text."""
    if parameter.required:
        yield "Required."
    if parameter.multiple and "repeat" not in meaning.lower():
        yield "May be repeated."
    if parameter.min is not None and parameter.max is not None:
        yield f"From {parameter.min:,} to {parameter.max:,}."
    elif parameter.min is not None:
        yield f"At least {parameter.min:,}."
    elif parameter.max is not None:
        yield f"At most {parameter.max:,}."
    if parameter.envvar:
        yield f"Environment variable: `{parameter.envvar}`."
    default = parameter.default
    if default is not None and default is not False and default not in ("", [], ()):
        yield f"Default: `{default.value if isinstance(default, Enum) else default}`."


def _prose(help_text: str | None) -> str:
    """A help text as Markdown, in which `<EIC>` and `*` outside backticks would be markup."""
    parts = inspect.cleandoc(help_text or "").replace("\b\n", "").split("`")
    for outside in range(0, len(parts), 2):
        parts[outside] = re.sub(r"([<*])", r"\\\1", parts[outside])
    return "`".join(parts)


def _examples(epilog: str | None) -> str:
    before, _, calls = (epilog or "").partition("\b\nExamples:\n")
    if not calls:
        return _prose(before)
    return f"{_prose(before)}\n\nFor example:\n\n```sh\n{textwrap.dedent(calls)}\n```"
