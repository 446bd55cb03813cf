"""The verification cases: one file for each family, and one line in `catalogue`."""
