"""The planning library. It knows no broker, database or web framework."""
