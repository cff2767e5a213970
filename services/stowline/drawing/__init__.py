"""Deck drawings. One layout, in `decks` and `sheet`, is painted as SVG, as PDF and on the board's canvas."""
