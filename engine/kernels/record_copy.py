"""Copying records in bulk. Numba compiles `a[i] = b[j]` on records into a slow copy of single bytes."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from engine.basics.arrays import Records
from engine.kernels.jit import INLINED


def copy_records(target: Records, to: int, source: Records, start: int, count: int) -> None:
    """Copy `count` records from `source[start]` on to `target[to]` on. The two ranges may overlap."""
    target[to : to + count] = source[start : start + count].copy()


@overload(copy_records, jit_options=INLINED, strict=False)
def _compiled(*_: Any) -> Any:
    def move(target: Records, to: int, source: Records, start: int, count: int) -> None:
        # Reading the last records lets NUMBA_BOUNDSCHECK see an overrun. Otherwise it is optimised away.
        _ = target[to + count - 1], source[start + count - 1]
        _memmove(target[to], source[start], count)

    return move


@intrinsic
def _memmove(_: Any, target: Any, source: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        cgutils.raw_memmove(builder, args[0], args[1], args[2], source.size)

    return types.void(target, source, types.int64), generate
