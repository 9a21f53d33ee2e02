"""A hint to the processor, for kernels that wait on memory."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from graphalike.runtime.jit import inner_by_type

NAME = "llvm.prefetch.p0"


def prefetch(array: Any, index: Any) -> None:
    """Inside a kernel, start loading a contiguous array's element, counted flat. It never faults."""


def _instruction(typing_context: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, word = builder.inttoptr(arguments[0], ir.IntType(8).as_pointer()), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        call = builder.module.globals.get(NAME) or ir.Function(builder.module, kind, NAME)
        builder.call(call, [pointer, word(0), word(3), word(1)])  # to read, into every cache, as data

    return numba.void(address), emit


def _in_kernels(array: Any, index: Any) -> Any:
    width = array.dtype.bitwidth // 8
    return lambda array, index: _prefetch(numba.int64(array.ctypes.data) + numba.int64(index) * width)


_prefetch = intrinsic(_instruction)
inner_by_type(prefetch, _in_kernels)
