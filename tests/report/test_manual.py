from pathlib import Path

from velotie.science.qc.flags import Flag
from velotie.storage.schema.sonic import SOURCES


def test_every_code_and_flag_is_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "curves.md").read_text("utf-8")
    for name, code in (SOURCES | {flag.name.lower(): flag.value for flag in Flag}).items():
        assert f"| {code} | {name} " in manual
