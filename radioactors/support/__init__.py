"""Errors, files and text. Nothing here knows about radios."""
