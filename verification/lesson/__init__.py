"""A lesson on the grain of wood for school pupils, as one HTML file."""
