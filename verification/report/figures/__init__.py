"""Figures. Each module loads matplotlib, so import it where it is used."""
