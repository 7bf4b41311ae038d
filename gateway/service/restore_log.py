"""A list of an office's restores, kept in the folder of its backups.

A backup cannot know that it has been restored before. Without this list, two offices that are
restored from it within an hour would skip the same numbers, and then give out the same ones.
"""

from datetime import datetime
from pathlib import Path

from gateway.errors import Refusal
from gateway.files import read_text, sync


class RestoreLog:
    """Each line has the time of one restore, and the name of its backup."""

    def __init__(self, backup: Path, eic: str) -> None:
        self._backup = backup
        self.path = backup.with_name(f"restores-of-{eic}.txt")

    def count_since(self, made: datetime) -> int:
        """How often the office was restored, from any backup, since this one was `made`."""
        count = 0
        for line in read_text(self.path).splitlines() if self.path.exists() else []:
            try:
                if line.strip() and datetime.fromisoformat(line.split()[0]) >= made:
                    count += 1
            except (ValueError, TypeError):
                raise Refusal(
                    f"{self.path} is damaged. Remove it, and give --earlier-restores."
                ) from None
        return count

    def add(self, now: datetime, times: int) -> None:
        with self.path.open("a", encoding="ascii") as file:
            file.write(f"{now.isoformat()} {self._backup.name!a}\n" * times)
        sync(self.path)
