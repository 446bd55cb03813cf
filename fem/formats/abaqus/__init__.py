"""Meshes from the input files of Abaqus and CalculiX."""
