"""Nonlinear static analysis: one push, or the set that a code asks for. ``runs`` is the way in."""
