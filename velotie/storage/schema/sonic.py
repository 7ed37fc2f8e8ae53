"""What the final logs of `sonic` and `shear` are made of."""

from pydantic import BaseModel

SOURCES = {
    "measured": 0,
    "mended": 1,
    "faust": 2,
    "regression": 3,
    "learning": 4,
    "blend": 5,
    "poorer_sonic": 6,
    "synthetic": 7,
    "gardner": 10,
    "brocher": 11,
    "lindseth": 12,
    "greenberg_castagna": 20,
    "mudrock": 21,
    "pickett": 22,
    "han": 23,
    "eberhart_phillips": 24,
    "krief": 25,
    "vernik": 26,
    "onalo": 27,
    "biot_gassmann": 28,
    "kuster_toksoz": 29,
}
"""The codes of DT_SOURCE, RHOB_SOURCE and DTS_SOURCE. A code never changes its meaning."""


class FinalLog(BaseModel):
    calibrated: bool
    """Whether blind errors set the weights and P10-P90. Otherwise both are defaults."""
    validation: str | None = None
    source_m: dict[str, float] = {}  # thickness by source
    weights: dict[str, float] = {}  # each method's mean share of the modelled samples
    outside_m: float = 0.0  # modelled from logs beyond the training range


class FinalLogs(BaseModel):
    """The details of `sonic` and of `shear`."""

    logs: dict[str, FinalLog]  # by DT, RHOB or DTS


class BlindSample(BaseModel):
    """A bounded sample of blind predictions of one log, in its own unit."""

    validation: str
    well: list[str]
    measured: list[float]
    predicted: dict[str, list[float | None]]  # by method, with `final`


class BlindFit(BaseModel):
    """What the fits of `sonic` and `shear` keep for the calibration page."""

    blind: dict[str, BlindSample]  # by DT, RHOB or DTS
