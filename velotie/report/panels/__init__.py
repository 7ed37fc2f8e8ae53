"""The sections of a well's page. Each module has `panel(well)`, which is None without its data."""
