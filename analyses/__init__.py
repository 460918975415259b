"""The analyses. Each takes a workspace and its record, returns a result, and leaves the model untouched."""
