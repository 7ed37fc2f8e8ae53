"""The chain of stages, what is stale in it, and the Prefect flows that run it."""
