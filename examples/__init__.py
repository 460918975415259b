"""The worked examples and the starters, which ``femcore new`` hands out."""
