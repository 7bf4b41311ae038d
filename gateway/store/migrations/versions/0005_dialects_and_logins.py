"""Each party's dialect."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("parties", sa.Column("dialect", sa.Text(), nullable=False, server_default="cim"))
