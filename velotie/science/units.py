"""Logs and several published relations are in feet, and everything else is in metres."""

FOOT_M = 0.3048
US_PER_FT = 304_800.0
"""Over a slowness in us/ft, it gives the velocity in m/s; over that velocity, the slowness."""
