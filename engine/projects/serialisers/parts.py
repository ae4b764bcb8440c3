"""The inside of a project file: gzipped parts, each named after its content.

Scenarios that share a sheet or a result share its parts. An object is packed once in its life, so saving after a
small change only copies bytes.
"""

import gzip
import hashlib
import json
import zlib
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import NDArray

T = TypeVar("T")
Json = Any

_TYPES = {"bool": "?", "int32": "<i4", "int64": "<i8", "float32": "<f4", "float64": "<f8", "seconds": "<M8[s]"}
_TYPE_NAMES = {np.dtype(code): name for name, code in _TYPES.items()}
_JSON_WEIGHT = 6
"""JSON takes up to this many times the memory of its text while it is parsed, besides what its marks stand for."""
_MARK_WEIGHTS = {b"[": 80, b"{": 200, b'"': 30, b":": 40, b",": 30}
"""The bytes of the list, dict, half a string, entry or number that each mark announces."""

_packed: WeakKeyDictionary[Any, tuple[str, dict[str, bytes]]] = WeakKeyDictionary()
"""For each object that was packed or unpacked: the name of its part, and all the parts that it needs."""


class TooLarge(Exception):
    """The parts need more memory than was allowed."""


class Newer(Exception):
    """The file holds something that only a later version knows."""


class Packer:
    """Collects `parts`. Each method returns JSON from which its twin in `Unpacker` restores the value."""

    def __init__(self) -> None:
        self.parts: dict[str, bytes] = {}

    def shared(self, value: T | None, describe: Callable[["Packer", T], Json]) -> str | None:
        """Pack an immutable object that compares by identity."""
        if value is None:
            return None
        if value not in _packed:
            own = Packer()
            _packed[value] = own.json(describe(own, value)), own.parts
        name, parts = _packed[value]
        self.parts |= parts
        return name

    def json(self, value: Json) -> str:
        return self.raw(json.dumps(value, separators=(",", ":")).encode())

    def array(self, values: NDArray[Any]) -> Json:
        if values.dtype.kind == "M":
            values = values.astype(_TYPES["seconds"])
        return {"type": _TYPE_NAMES[values.dtype], "shape": values.shape, "part": self.raw(values.tobytes())}

    def table(self, table: pd.DataFrame | None) -> Json:
        if table is None:
            return None
        return {
            "index": self._column(table.index),
            "columns": [[name, self._column(column)] for name, column in table.items()],
        }

    def _column(self, column: pd.Series | pd.Index) -> Json:
        if column.dtype.kind in "bifM":
            return self.array(column.to_numpy())
        return {"type": "text", "part": self.json(column.astype("str").fillna("").tolist())}

    def raw(self, data: bytes) -> str:
        name = hashlib.sha256(data).hexdigest()[:32]
        if name not in self.parts:
            self.parts[name] = gzip.compress(data, compresslevel=3, mtime=0)
        return name


class Unpacker:
    """Restores values from the parts that `fetch` returns by name, within about `room` bytes of memory."""

    def __init__(self, fetch: Callable[[str], bytes], room: int) -> None:
        self._fetch = fetch
        self._room = room
        self._restored: dict[tuple[str, object], Any] = {}
        self._used: dict[str, bytes] = {}

    def shared(self, name: str | None, restore: Callable[["Unpacker", Json], T]) -> T | None:
        """Restore an object. Whatever shared it before the save shares it again."""
        return None if name is None else self.required(name, restore)

    def required(self, name: str, restore: Callable[["Unpacker", Json], T]) -> T:
        if (name, restore) not in self._restored:
            outer, self._used = self._used, {}
            restored = self._restored[name, restore] = restore(self, self.json(name))
            _packed[restored], self._used = (name, self._used), outer
        value: T = self._restored[name, restore]
        self._used |= _packed[value][1]
        return value

    def json(self, name: str) -> Json:
        text = self.raw(name, _JSON_WEIGHT)
        self._room -= sum(text.count(mark) * weight for mark, weight in _MARK_WEIGHTS.items())
        if self._room < 0:
            raise TooLarge
        return json.loads(text)

    def array(self, about: Json) -> NDArray[Any]:
        return np.frombuffer(self.raw(about["part"]), _TYPES[about["type"]]).reshape(about["shape"])

    def table(self, about: Json, needs: str = "") -> pd.DataFrame:
        """`needs` lists, with spaces between, the columns without which the table is of no use."""
        columns = {str(name): self._column(column) for name, column in about["columns"]}
        if missing := set(needs.split()) - set(columns):
            raise ValueError(f"A table lacks the columns {sorted(missing)}.")
        return pd.DataFrame(columns, index=pd.Index(self._column(about["index"])))

    def _column(self, about: Json) -> Any:
        return pd.array(self.json(about["part"]), "str") if about["type"] == "text" else self.array(about)

    def raw(self, name: str, weight: int = 1) -> bytes:
        packed = self._used[name] = self._fetch(name)
        stream = zlib.decompressobj(wbits=31)
        data = stream.decompress(packed, self._room // weight + 1)
        self._room -= len(packed) + len(data) * weight
        if self._room < 0:
            raise TooLarge
        if not stream.eof:
            raise ValueError(f"Part {name} is cut short.")
        return data
