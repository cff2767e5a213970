"""Stowage planning for Ro-Ro ships."""
