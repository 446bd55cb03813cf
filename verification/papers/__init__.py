"""The papers' figures, claims and misprints, computed afresh."""
