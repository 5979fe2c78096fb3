"""Readers for the profile files that users bring.

    bytes → tables of named columns → a height and a value → records → a profile

`reader` tells the containers apart, and each yields `tables`. `chooser` picks the columns and
their units, `records` parts the profiles in them, and `rows` converts the one that is wanted.
"""
