"""The Zarr store: layout, commits, fingerprints and format version."""
