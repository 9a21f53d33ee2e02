"""A hint to the processor, for kernels that wait on memory."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import lower_builtin, type_callable

NAME = "llvm.prefetch.p0"


def prefetch(array: Any, index: Any) -> None:
    """Inside a kernel, start loading a contiguous array's element, counted flat. It never faults."""


def _instruction(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Written in place, so that there is no function to compile for each type of array and index."""
    (array_type, index_type), (array, index) = signature.args, arguments
    first = context.make_array(array_type)(context, builder, array).data
    element = builder.gep(first, [context.cast(builder, index, index_type, numba.int64)])
    pointer, word = builder.bitcast(element, ir.IntType(8).as_pointer()), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
    call = builder.module.globals.get(NAME) or ir.Function(builder.module, kind, NAME)
    builder.call(call, [pointer, word(0), word(3), word(1)])  # to read, into every cache, as data
    return context.get_dummy_value()


type_callable(prefetch)(lambda context: lambda array, index: numba.void)
lower_builtin(prefetch, numba.types.Array, numba.types.Integer)(_instruction)
