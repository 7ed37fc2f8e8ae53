"""One array as Zarr v3 objects, and back.

A result is written whole and read whole, so its chunks go straight through the codecs.
zarr-python's own arrays cost about 5 ms each to create or open, which would be most of a well's
time. The tests read what this writes with zarr-python and xarray.
"""

import json
from collections.abc import Mapping

import numpy as np
import xarray as xr
from numcodecs import Blosc, VLenUTF8, blosc

METADATA = "zarr.json"

_MAX_CHUNK_BYTES = 2**28
_BLOSC = {"cname": "lz4", "clevel": 5, "blocksize": 0}

blosc.use_threads = False  # threads order the blocks by chance, and digests follow the bytes


def encode_array(name: str, variable: xr.Variable) -> dict[str, bytes]:
    values = variable.values
    text = values.dtype.kind in "OUT"
    values = values.astype(object if text else values.dtype.newbyteorder("<"), copy=False)
    chunk = [max(size, 1) for size in values.shape]
    chunk[:1] = [-(-rows // (1 + values.nbytes // _MAX_CHUNK_BYTES)) for rows in chunk[:1]]
    packing = _BLOSC | {"shuffle": "shuffle", "typesize": values.itemsize}
    numeric = [
        {"name": "bytes", "configuration": {"endian": "little"}},
        {"name": "blosc", "configuration": packing},
    ]
    metadata = {
        "zarr_format": 3,
        "node_type": "array",
        "shape": values.shape,
        "data_type": "string" if text else values.dtype.name,
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": chunk}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}},
        "fill_value": "" if text else _fill_value(values.dtype),
        "codecs": [{"name": "vlen-utf8", "configuration": {}}] if text else numeric,
        "dimension_names": variable.dims,
        "attributes": variable.attrs,
    }
    objects = {f"{name}/{METADATA}": json.dumps(metadata, default=np.generic.item).encode()}
    codec = VLenUTF8() if text else Blosc(**_BLOSC, shuffle=Blosc.SHUFFLE)
    for index, key in enumerate(_chunk_keys(name, values.shape, chunk)):
        piece = values[index * chunk[0] :][: chunk[0]] if chunk else values
        whole = piece if list(piece.shape) == chunk else np.resize(piece, chunk)  # Zarr pads
        objects[key] = bytes(codec.encode(whole.ravel()))
    return objects


def decode_array(name: str, objects: Mapping[str, bytes]) -> xr.Variable:
    metadata = json.loads(objects[f"{name}/{METADATA}"])
    shape, chunk = metadata["shape"], metadata["chunk_grid"]["configuration"]["chunk_shape"]
    text = metadata["data_type"] == "string"
    keys = _chunk_keys(name, shape, chunk)
    pieces = np.empty((len(keys), int(np.prod(chunk))), object if text else metadata["data_type"])
    for piece, key in zip(pieces, keys, strict=True):
        (VLenUTF8() if text else Blosc()).decode(objects[key], out=piece)
    values = pieces.ravel()[: int(np.prod(shape))].reshape(shape)
    return xr.Variable(metadata["dimension_names"], values, metadata["attributes"], fastpath=True)


def _chunk_keys(name: str, shape: tuple[int, ...], chunk: list[int]) -> list[str]:
    if not shape:
        return [f"{name}/c"]
    count = -(-shape[0] // chunk[0]) if all(shape) else 0
    return [f"{name}/c.{index}{'.0' * (len(shape) - 1)}" for index in range(count)]


def _fill_value(dtype: np.dtype) -> object:
    return {"f": "NaN", "c": ["NaN", "NaN"], "b": False, "i": 0, "u": 0}[dtype.kind]
