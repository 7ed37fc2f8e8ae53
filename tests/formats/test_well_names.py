import pytest

from velotie.formats.well_names import well_key


@pytest.mark.parametrize(
    "names",
    [
        ("NO 15/9-F-1 B", "15_9-F-1B", "no_15/09-f-01 b"),
        ("Poseidon North 1", "PoseidonNorth1", "POSEIDON_NORTH-1"),
        ("49-025-23195", "490252319500", "49025231950003", "490252319500.0"),
        ("05-123-45678", "512345678"),
    ],
)
def test_spellings_of_one_well(names):
    assert len(set(map(well_key, names))) == 1


@pytest.mark.parametrize(
    "names",
    [
        ("15/9-F-1", "15/9-F-1 B", "15/9-F-10", "15/9-F-1 T2"),
        ("1-11", "11-1", "111"),
        ("490251116100", "490251116101"),
        ("Nord 1", "Rd 1", "Å-1", "A-1"),
    ],
)
def test_different_wells(names):
    assert len(set(map(well_key, names))) == len(names)
