"""The anytime method: a master problem in SCIP, then ruin and recreate in the kernel, then SCIP on patches."""
