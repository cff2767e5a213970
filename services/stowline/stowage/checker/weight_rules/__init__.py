"""What the cargo and the tanks weigh, and how the ship floats with them."""
