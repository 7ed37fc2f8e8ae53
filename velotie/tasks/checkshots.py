"""A well's check shots, wherever they came from."""

from typing import Any

from velotie.storage.schema.ingest import CheckShots
from velotie.storage.schema.vsp import Vsp
from velotie.tasks.context import Well


def checkshots_of(well: Well[Any]) -> CheckShots | None:
    """The well's own table, else its VSP's. The stage must use `vsp`."""
    if well.info.checkshots:
        return well.info.checkshots
    vsp = well.find("vsp")
    return vsp.details_as(Vsp).checkshots if vsp else None
