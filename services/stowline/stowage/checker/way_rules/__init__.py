"""Whether each unit can reach the quay past the cargo that stays aboard."""
