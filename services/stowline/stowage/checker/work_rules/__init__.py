"""The discharge and load lists, replayed move by move."""
