"""What undoing mistakes, unattended operation and partners' systems need stored."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Each subject has a function of its own, which runs on SQLite and on PostgreSQL."""
