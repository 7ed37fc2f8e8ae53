"""Learned models of one log from others: trees, a network, a Gaussian process and NARX."""

__all__: list[str] = []
