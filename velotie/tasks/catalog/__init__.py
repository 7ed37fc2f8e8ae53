"""Which wells a field has, and which files and table rows belong to each."""

from velotie.tasks.catalog.build import build_catalog
from velotie.tasks.catalog.model import Catalog, WellSources

__all__ = ["Catalog", "WellSources", "build_catalog"]
