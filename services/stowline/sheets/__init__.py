"""Spreadsheets: cargo lists in, as people save them, and work lists out."""
