"""LAS, DLIS, tables and SEG-Y, in and out; the names and units that they use."""
