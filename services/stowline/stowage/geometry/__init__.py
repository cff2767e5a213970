"""Shapes on a deck, for the solver."""
