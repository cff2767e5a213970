"""Ships, voyages, plans and events: validated data with no I/O."""
