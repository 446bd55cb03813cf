"""Plane meshes: what they hold, how they are made, refined and searched."""
