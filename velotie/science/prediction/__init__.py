"""The one mechanism by which DT, DTS and RHOB are fitted, scored blind, blended and spliced."""

__all__: list[str] = []
