"""Seeded damage to valid files gives a result or our own refusal, and nothing else."""

import io
import os
import random

import numpy as np
import openpyxl
import pytest

from velotie.errors import FileError
from velotie.formats.describe import describe
from velotie.formats.logs import Curve, LogOptions, write_las
from velotie.formats.segy import write_segy

ROUNDS = int(os.environ.get("VELOTIE_DAMAGE_ROUNDS", 120))
PIECES = [
    b"\n",
    b"~A",
    b"~C\n",
    b",",
    b";",
    b'"',
    b"#",
    b".",
    b"-",
    b" ",
    b"\0",
    b"\xff",
    b"1e999",
    b"nan",
    b":",
]


def workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["Well", "Top", "MD"], ["A", "Red", 100], ["A", "Blue", 200]):
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


CURVES = {"DT": Curve(np.linspace(80, 90, 12), "us/ft"), "NEU": Curve(np.linspace(9, 30, 12))}
VALID = {
    "a.las": write_las(np.arange(12) + 100, CURVES, well="A", parameters={"BS": (8.5, "in", "")}),
    "logs.csv": b"Well,Depth,DT,GR\n,m,us/ft,API\nA,1,80,40\nA,2,81,\nA,3,82,44\n",
    "tops.csv": b"Title\nWell,Top,MD (m),TVDSS,Group\nA,Red,100,-75,G\nB,Blue,200,-175,\n",
    "wide_tops.csv": b"Well,Red,Blue\nA,100,200\nB,,210\n",
    "shots.txt": b"# MD(m) TVDSS(m) OWT(s)\n225 200 0.11\n525 500 0.27\n825 800 0.41\n",
    "survey.txt": b"Well: A\nMD   Inc  Azi\n---- ---- ----\n0    0    0\n100  2    45\n",
    "petrel.txt": b'BEGIN HEADER\nZ\nMD\nSurface\nEND HEADER\n-75 100 "Red"\n-175 200 "Blue"\n',
    "headers.csv": b"Name;X;Y;KB\nA;435000,5;6478000;25\n",
    "tops.xlsx": workbook(),
    "a.sgy": write_segy(np.ones((3, 10)), 4, x=[1, 2, 3], y=[1, 2, 3]),
}


def damaged(content, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        stop = at + rng.choice([0, 1, 1, 5, 40, len(content)])
        lost = content[at:stop]
        piece = rng.choice([b"", rng.choice(PIECES), lost * 2, rng.randbytes(len(lost))])
        content = content[:at] + piece + content[stop:]
    return content


def survive(path, content, rounds):
    path.write_bytes(content)
    assert describe(path, None, LogOptions()).csv()
    rng, refused = random.Random(path.name), 0
    for _ in range(rounds):
        path.write_bytes(damaged(content, rng))
        try:
            describe(path, None, LogOptions()).csv()
        except FileError as error:
            refused += error.path == path
    assert refused


@pytest.mark.parametrize("name", VALID)
def test_damage(tmp_path, name):
    survive(tmp_path / name, VALID[name], ROUNDS)


def test_damage_to_dlis(tmp_path, data):
    content = next((data / "fields/volve/logs/15_9-F-4").iterdir()).read_bytes()
    (tmp_path / "a.dlis").write_bytes(content[: len(content) // 2])
    with pytest.raises(FileError, match="cut-off DLIS"):
        describe(tmp_path / "a.dlis", None, LogOptions())
