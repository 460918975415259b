"""The calculation report, from a result file alone. ``writer`` is the way in."""
