"""Readers for the profile files that users bring.

    bytes → tables of named columns → a height and a value → records → a profile

`reader` is the way in. In the order of the pipeline:

- `formats` unpacks a file and tells its kind. Each kind has a reader, which gives `raw_tables`:
  `delimited` (with `cells`, `text_blocks` and `transposed`), `workbook`, `nested`, `netcdf`,
  `hdf5`, `saved_arrays`, `iri` and `ionosondes`.
- `words` and `units` take a heading apart, and `quantities` scores it.
- `column_choice` picks the two columns, and `column_units` settles their units.
- `records` parts the profiles in them, with `sweeps` for those that share two plain columns.
- `rows` converts and checks the one that is wanted, and `trimming` cuts it.
"""
