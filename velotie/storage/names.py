"""File names for wells: safe on every system, and never the same for two wells."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def plain_name(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name)
    letters = "".join(c for c in letters if not unicodedata.combining(c))
    plain = re.sub(r"[^A-Za-z0-9-]+", "_", letters)[:60].strip("_-") or "well"
    return f"{plain}_" if _WINDOWS_DEVICES.fullmatch(plain) else plain


def unique_name(name: str) -> str:
    """Depends on this name alone, so a well keeps its place in the store."""
    return f"{plain_name(name)}~{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def file_names(wells: Iterable[str]) -> dict[str, str]:
    """The plain name for each well, unless another shares it when case is ignored."""
    plain = {well: plain_name(well) for well in wells}
    uses = Counter(name.lower() for name in plain.values())
    return {w: name if uses[name.lower()] == 1 else unique_name(w) for w, name in plain.items()}
