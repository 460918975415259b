"""Compiled element routines, one kind per file. Nothing here knows about names or solvers."""
