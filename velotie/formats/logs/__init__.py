"""Well logs: LAS, DLIS and spreadsheets in, LAS out."""

from velotie.formats.logs.las_write import write_las
from velotie.formats.logs.model import Curve, Label, Log, LogOptions
from velotie.formats.logs.read import log_format, read_labels, read_log, read_logs
from velotie.formats.logs.splice import splice

__all__ = [
    "Curve",
    "Label",
    "Log",
    "LogOptions",
    "log_format",
    "read_labels",
    "read_log",
    "read_logs",
    "splice",
    "write_las",
]
