"""Net pay in thin beds by three routes: from an image, from electrofacies, and conventionally."""

from velotie.tasks.thin_beds.stage import apply

__all__ = ["apply"]
