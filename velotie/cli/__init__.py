"""The `velotie` command: one module for each subcommand."""
