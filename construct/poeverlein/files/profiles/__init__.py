"""Readers for the profile files that users bring. `reader` tells the kinds apart."""
