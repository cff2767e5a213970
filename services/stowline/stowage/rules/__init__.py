"""What the solver knows of each stowage rule."""
