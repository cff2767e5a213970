"""The words of cargo lists, kept as data beside this file."""
