"""Which units are aboard, and whether each may stand where it does."""
