"""What all other folders use, and import from here: errors, findings, progress, limits, safe writing and text."""

from .errors import Cancelled, EnigmaError, FieldError, LimitError, NeedsQgis, NewerFormat, naming
from .findings import ERROR, INFO, WARNING, Ending, Finding, Remark, Topic
from .labels import field_label, label, refused
from .origins import IN_THE_FILE, Origin, Place, PlaceOfRow, Provenance, Remedy, at_byte, at_line, on_card, whole
from .progress import Progress, in_bulk
from .report import Report, counted, listed, quoted
from .text import as_text, decode_file, key_of

__all__ = [
    "Cancelled", "ERROR", "Ending", "EnigmaError", "FieldError", "Finding", "INFO", "IN_THE_FILE", "LimitError",
    "NeedsQgis", "NewerFormat", "Origin", "Place", "PlaceOfRow", "Progress", "Provenance", "Remark", "Remedy",
    "Report", "Topic", "WARNING", "as_text", "at_byte", "at_line", "counted", "decode_file", "field_label",
    "in_bulk", "key_of", "label", "listed", "naming", "on_card", "quoted", "refused", "whole",
]  # fmt: skip
