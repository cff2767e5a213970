"""The work at a call: which job waits for which, an order that keeps the ship upright, and how long it takes."""
