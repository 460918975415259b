"""Many runs of a model, or of many models, collected in one table."""
