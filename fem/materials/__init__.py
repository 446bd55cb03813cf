"""Elastic constants, their rotation, and a library of woods."""
