"""One module for each stage: read from the store, call the science, return a result."""
