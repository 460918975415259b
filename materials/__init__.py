"""Laws and strength rules. Nothing here knows about nodes or files."""
