"""Scanned sheets: finding the ink, recovering curves, and laying ours over a figure."""
