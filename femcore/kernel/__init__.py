"""Model to arrays: numbering, constraints, assembly, solvers and the nonlinear step."""
