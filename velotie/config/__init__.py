"""The field file: its keys, their defaults and their validation."""
