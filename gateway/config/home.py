"""The layout of an office's folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Home:
    root: Path

    @property
    def config(self) -> Path:
        return self.root / "config" / "office.toml"

    def rulebook(self, name: str) -> Path:
        return self.root / "config" / "rulebooks" / f"{name}.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def outbox(self) -> Path:
        return self.root / "outbox"

    @property
    def data(self) -> Path:
        return self.root / "data"

    @property
    def database(self) -> Path:
        return self.data / "office.db"

    @property
    def host_key(self) -> Path:
        return self.data / "ssh_host_ed25519_key"

    @property
    def client_key(self) -> Path:
        return self.data / "ssh_client_ed25519_key"

    def lock(self, name: str) -> Path:
        return self.data / "locks" / name
