"""Rows in, text out: the terminal and the file formats."""
