"""Announcing and withdrawing a version of a rulebook: the files and the journal change together."""

from dataclasses import replace
from datetime import date, datetime
from itertools import count
from pathlib import Path

import tomlkit

from gateway.config import office as office_config
from gateway.config import rulebooks
from gateway.errors import Refusal
from gateway.files import read_text
from gateway.market.rulebook import Gate, Rulebook, versions
from gateway.market.time import DAY, show
from gateway.office.common.settings import settings_in_force
from gateway.office.workflows import settings_change
from gateway.service.rulebook_upgrade import write_like
from gateway.service.runner import Runner


def announce(runner: Runner, source: Path, first_day: date) -> str:
    """Add a border's next version. Returns the name of the office's copy."""
    rules, text = rulebooks.load(source)
    texts = _texts(runner)
    name, latest = _latest(texts, rules.border)
    if latest.valid_from and first_day <= latest.valid_from:
        raise Refusal(
            f"A version from {first_day} would overlap with {name} ({versions.days_of(latest)}). "
            "Choose a later day, or first use `gateway rulebook withdraw`."
        )
    _check_day_is_open(runner.clock.now(), first_day, [latest, rules])
    copy = _free_name(runner, texts, source, rules.name, first_day)
    texts[name] = _dated(texts[name], valid_until=first_day - DAY)
    texts[copy] = _dated(text, valid_from=first_day, valid_until=None)
    _adopt(runner, texts)
    return copy


def withdraw(runner: Runner, name: str) -> Rulebook:
    """Take back a version that has not begun, and return it. The one before it runs on."""
    texts = _texts(runner)
    if name not in texts:
        raise Refusal(f"This office has no rulebook {name!r}. It has {', '.join(texts)}.")
    rules = rulebooks.from_text(texts.pop(name))
    if rules.valid_from is None:
        raise Refusal(f"{name} is the first version for {rules.border}, and cannot be withdrawn.")
    for earlier_name, text in texts.items():
        earlier = rulebooks.from_text(text)
        if (earlier.border, earlier.valid_until) == (rules.border, rules.valid_from - DAY):
            _check_day_is_open(runner.clock.now(), rules.valid_from, [earlier, rules])
            texts[earlier_name] = _dated(text, valid_until=rules.valid_until)
            break
    _adopt(runner, texts)
    return rules


def _texts(runner: Runner) -> dict[str, str]:
    config = runner.config
    return dict(zip(config.file.office.rulebooks, config.rulebook_texts, strict=True))


def _latest(texts: dict[str, str], border: str) -> tuple[str, Rulebook]:
    for name, text in texts.items():
        rules = rulebooks.from_text(text)
        if rules.border == border and rules.valid_until is None:
            return name, rules
    raise Refusal(
        f"This office does not serve {border}, so this is no new version. To add the border, name "
        "its rulebook in office.toml."
    )


def _check_day_is_open(now: datetime, day: date, books: list[Rulebook]) -> None:
    """A day's rules cannot change once its first nomination gate has fallen under either."""
    first_gate = min(
        rules.nomination.closes(Gate.LONG_TERM, day, direction, rules.zones)
        for rules in books
        for direction in rules.directions
    )
    if first_gate <= now:
        raise Refusal(
            f"The rules for {day} cannot change any more: its first gate was {show(first_gate)}. "
            "Announce a version for a later day."
        )


def _free_name(runner: Runner, texts: dict[str, str], source: Path, name: str, day: date) -> str:
    """A name for the copy that overwrites no other file. A file in the right folder stays there."""
    home = runner.home
    if source.stem not in texts and source.resolve() == home.rulebook(source.stem).resolve():
        return source.stem
    found, numbers = name, count(2)
    if home.rulebook(found).exists():
        found = f"{name}-from-{day}"
    while home.rulebook(found).exists():
        found = f"{name}-from-{day}-{next(numbers)}"
    return found


def _dated(text: str, **days: date | None) -> str:
    """A rulebook's text with these keys set or removed. All else stays as it is written."""
    file = tomlkit.parse(text)
    for key, day in days.items():
        if day is None:
            file.pop(key, None)
        else:
            file[key] = day
    return tomlkit.dumps(file)


def _adopt(runner: Runner, texts: dict[str, str]) -> None:
    """Make these the office's rulebooks. If the journal does not take them, nothing changes."""
    home, config = runner.home, runner.config
    office_config.check_rulebooks(home, config.file, texts)
    wanted = settings_change.from_config(replace(config, rulebook_texts=tuple(texts.values())))
    office_file = tomlkit.parse(read_text(home.config))
    office_file["office"]["rulebooks"] = list(texts)
    before = _texts(runner)
    new = {home.rulebook(name): text for name, text in texts.items() if text != before.get(name)}
    new[home.config] = tomlkit.dumps(office_file)
    old = {path: path.read_bytes() if path.exists() else None for path in new}
    model = home.rulebook(next(iter(before)))

    def write(path: Path, content: bytes) -> None:
        write_like(path if path.exists() else model, path.resolve(), content)

    def write_all(_: object) -> None:
        for path, text in new.items():
            write(path, text.encode())

    try:
        runner.command(wanted, first=write_all)
    except BaseException:
        with runner.database.reading() as db:
            adopted = settings_in_force(db) == wanted
        if not adopted:
            for path, content in old.items():
                if content is None:
                    path.unlink(missing_ok=True)
                elif path.read_bytes() != content:
                    write(path, content)
        raise
