"""The typed details that each stage stores beside its arrays."""
