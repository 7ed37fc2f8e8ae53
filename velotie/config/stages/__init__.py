"""One module for each stage, holding its `Settings`."""
