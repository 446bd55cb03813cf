"""Plane stress and plane strain: problem, assembly and solution."""
