"""Upgrading an office's copies of its rulebooks: all of them or none, and through the journal."""

import os
import stat
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from gateway.config import office as office_config
from gateway.config import rulebooks, toml
from gateway.config.corrections import editing
from gateway.config.corrections.comparison import Comparison
from gateway.config.corrections.differences import Difference, Kind
from gateway.config.corrections.wording import as_toml
from gateway.config.home import Home
from gateway.config.office import Config
from gateway.errors import Refusal
from gateway.files import write_whole
from gateway.market.rulebook import Rulebook
from gateway.office.common.settings import settings_in_force
from gateway.office.workflows import settings_change
from gateway.service.runner import Runner


@dataclass(frozen=True)
class Upgrade:
    """What becomes of one copy. `declined` are the corrections that the operator does not want."""

    name: str
    file: Path
    backup: Path
    text: str
    applied: list[Difference]
    declined: list[Difference]


def plan(home: Home, comparisons: dict[str, Comparison], keep: list[str]) -> list[Upgrade]:
    """The upgrade of each copy that lacks a correction. The keys in `keep` stay as they are.

    Nothing is written. A conflict is refused, and so is a result that the office could not use.
    """
    _check_kept_keys(comparisons, keep)
    _check_conflicts(comparisons, keep)
    upgrades = []
    for name, comparison in comparisons.items():
        if not comparison.lacking:
            continue
        applied = [each for each in comparison.lacking if each.key not in keep]
        declined = [each for each in comparison.lacking if each.key in keep]
        try:
            text = editing.corrected(comparison, applied)
            toml.parse(Rulebook, text, "with your edits and the corrections together")
        except Refusal as refusal:
            raise Refusal(
                f"{name}: {refusal}\nNothing is changed. See `gateway rulebook diff {name}`, and "
                "then change your edit, or decline a correction with --keep."
            ) from None
        file = home.rulebook(name)
        upgrades.append(Upgrade(name, file, _free_backup(file, text), text, applied, declined))
    _config_after(home, upgrades)
    return upgrades


def carry_out(runner: Runner, upgrades: list[Upgrade]) -> None:
    """Write the backups and the copies, and adopt them. What was due before runs under the old."""
    wanted = settings_change.from_config(_config_after(runner.home, upgrades))
    try:
        runner.command(wanted, first=lambda _: _write(upgrades))
    except BaseException:
        adopted = False
        try:
            with runner.database.reading() as db:
                adopted = settings_in_force(db) == wanted
        finally:
            if not adopted:
                _put_back(upgrades)
        raise


def _check_kept_keys(comparisons: dict[str, Comparison], keep: list[str]) -> None:
    keys = {each.key for comparison in comparisons.values() for each in comparison.differences}
    for key in keep:
        if key not in keys:
            raise Refusal(f"--keep {key}: `gateway rulebook diff` lists no such key.")


def _check_conflicts(comparisons: dict[str, Comparison], keep: list[str]) -> None:
    lines = []
    for name, comparison in comparisons.items():
        for conflict in comparison.of_kind(Kind.CONFLICT):
            if conflict.key not in keep:
                lines.append(
                    f"{name}: conflict at {conflict.key}. You have {_change(conflict.copy)}, "
                    f"and this release has {_change(conflict.shipped)}. Do the same in your "
                    f"copy, or keep yours with --keep '{conflict.key}'."
                )
    if lines:
        raise Refusal("\n".join([*lines, "Nothing is changed."]))


def _change(value: object) -> str:
    return "removed it" if value is None else f"set it to {as_toml(value)}"


def _config_after(home: Home, upgrades: list[Upgrade]) -> Config:
    return office_config.load(home, {upgrade.name: upgrade.text for upgrade in upgrades})


def _free_backup(file: Path, new_text: str) -> Path:
    """A name such as fr-de.toml.before-0006. No earlier backup is overwritten."""
    name = f"{file.name}.before-{rulebooks.from_text(new_text).edition}"
    backup = file.with_name(name)
    numbers = count(2)
    while backup.exists():
        backup = file.with_name(f"{name}-{next(numbers)}")
    return backup


def _write(upgrades: list[Upgrade]) -> None:
    for upgrade in upgrades:
        write_like(upgrade.file, upgrade.backup, upgrade.file.read_bytes())
    for upgrade in upgrades:
        write_like(upgrade.file, upgrade.file.resolve(), upgrade.text.encode())


def _put_back(upgrades: list[Upgrade]) -> None:
    for upgrade in upgrades:
        if upgrade.backup.exists():
            old = upgrade.backup.read_bytes()
            if upgrade.file.read_bytes() != old:
                write_like(upgrade.file, upgrade.file.resolve(), old)
            upgrade.backup.unlink()


def write_like(original: Path, path: Path, content: bytes) -> None:
    """Write a file with the original's mode and owner, so that the service can still read it."""
    like = original.stat()
    write_whole(path, content, mode=stat.S_IMODE(like.st_mode))
    path.chmod(stat.S_IMODE(like.st_mode))
    with suppress(PermissionError):  # only root may give a file away
        os.chown(path, like.st_uid, like.st_gid)
