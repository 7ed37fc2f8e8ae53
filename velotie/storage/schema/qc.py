"""What `qc` found in a well, and the field's reference."""

from pydantic import BaseModel


class FlaggedInterval(BaseModel):
    flag: str
    curve: str  # CALI for flags of the hole
    top_m: float
    base_m: float


class QcDetails(BaseModel):
    intervals: list[FlaggedInterval] = []
    inferred_bit_sizes_in: list[float] = []
    burial_datum: str = ""  # what BURIAL is measured from


class QcReference(BaseModel):
    """Medians over the wells that train a model."""

    gr_clean: float | None = None
    gr_shale: float | None = None
    water_depth_m: float | None = None
    thickness_m: dict[str, float] = {}  # vertical, by formation
