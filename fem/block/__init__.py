"""Okusa's specimen: a rectangle cut from anywhere in the cross-section of a log."""
