"""Each plan's lists, each voyage's offer of jobs, and what tells that a voyage is back in an earlier state."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "routes",
        sa.Column("voyage", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("voyage", "digest"),
    )
    op.create_table(
        "offers",
        sa.Column("voyage", sa.Text(), nullable=False),
        sa.Column("plan_version", sa.Integer(), nullable=False),
        sa.Column("state_version", sa.Integer(), nullable=False),
        sa.Column("yard", sa.Integer(), nullable=False),
        sa.Column("minutes", sa.Double(), nullable=False),
        sa.Column("late", sa.Boolean(), nullable=False),
        sa.Column("data", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("voyage"),
    )
    op.add_column("plans", sa.Column("routes", sa.Text()))
    op.add_column("plans", sa.Column("progress", sa.LargeBinary()))
    op.add_column("states", sa.Column("digest", sa.Text()))
    op.add_column("voyages", sa.Column("search_owed", sa.Boolean()))
