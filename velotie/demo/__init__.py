"""A seeded synthetic field, written as the files that a user would have."""

from velotie.demo.field import write_demo

__all__ = ["write_demo"]
