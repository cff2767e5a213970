"""The anytime method: SCIP chooses panels, lanes and mix, and the kernel anneals a stow that follows them."""
