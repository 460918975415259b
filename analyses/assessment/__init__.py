"""The rules of each building code edition, one module each."""
