"""A field's stored results in other formats, units and selections."""

from velotie.report.export.writing import Exported, export

__all__ = ["Exported", "export"]
