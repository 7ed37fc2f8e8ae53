import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def data():
    """The folder of public fields and cases, which is not part of the repository."""
    folder = Path(os.environ.get("VELOTIE_DATA", ROOT.parent / "shared")).resolve()
    if not (folder / "fields").is_dir():
        reason = f"no public data in {folder}: set VELOTIE_DATA"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    os.environ["VELOTIE_DATA"] = str(folder)
    return folder
