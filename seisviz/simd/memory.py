"""How kernels reach memory: through plain pointers, with no bounds checks and no reference counts.

`pointer[n]` reads or writes an element and `pointer + n` moves on. A whole vector is read even
where only its first lanes are wanted, so whatever a kernel loads from must come from `padded`.
"""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import NativeValue, intrinsic, lower_builtin, unbox
from numba.np.numpy_support import from_dtype
from numpy.typing import NDArray

from seisviz.survey.volume import Floats

from .compiler import inlined
from .lanes import (
    LANES,
    VECTOR,
    Lanes,
    broadcast,
    call_llvm,
    lane,
    lane_numbers,
    lanes_type,
    shuffled,
    spread,
    where,
)

Pointer = Any
SINC_TAPS = 8
_MARGIN = 4 * LANES
_POINTER_TYPES = {
    np.dtype(kind): types.CPointer(from_dtype(np.dtype(kind))) for kind in (np.float32, np.int64)
}
_LANES_POINTER = types.CPointer(lanes_type)


class _Address:
    """A kernel argument that arrives as a pointer, and keeps its array alive meanwhile."""

    def __init__(self, array: NDArray[Any], kind: Any) -> None:
        self.array, self.address, self._numba_type_ = array, array.__array_interface__["data"][0], kind


@unbox(types.CPointer)
def _unbox_address(kind: Any, argument: Any, unboxer: Any) -> Any:
    address = unboxer.pyapi.object_getattr_string(argument, "address")
    pointer = unboxer.builder.bitcast(
        unboxer.pyapi.long_as_voidptr(address), unboxer.context.get_value_type(kind)
    )
    unboxer.pyapi.decref(address)
    return NativeValue(pointer)


def pointer(array: NDArray[Any]) -> Pointer:
    """To the first element of a float32 or int64 array."""
    if not array.flags.c_contiguous:
        raise ValueError("Kernels take contiguous arrays.")
    return _Address(array, _POINTER_TYPES[array.dtype])


def integers(values: Any) -> Pointer:
    return pointer(np.array(values, np.int64, order="C"))


def floats(values: Any) -> Pointer:
    return pointer(np.array(values, np.float32, order="C"))


def padded(shape: Sequence[int]) -> Floats:
    """An unfilled array that starts on a cache line, with a few vectors of zeros at both ends."""
    size = math.prod(shape)
    store = np.empty(size + 2 * _MARGIN + LANES, np.float32)
    start = _MARGIN + -store.__array_interface__["data"][0] // 4 % LANES
    store[:start] = store[start + size :] = 0
    return store[start : start + size].reshape(shape)


def padded_copy(values: Floats) -> Floats:
    copy = padded(values.shape)
    copy[...] = values
    return copy


def vectors(count: int) -> Pointer:
    """Working space whose elements are whole vectors."""
    return _Address(padded((count, LANES)), _LANES_POINTER)


def zeroed_vectors(count: int, margin: int = 0) -> Pointer:
    """Working space that may be read before it is written, when stray denormal numbers would be slow.

    It has a `margin` of further vectors at both ends.
    """
    space = vectors(count + 2 * margin)
    space.address += margin * space.array.strides[0]
    space.array[...] = 0
    return space


@infer_global(operator.add)
@infer_global(operator.sub)
class _PointerArithmetic(AbstractTemplate):
    def generic(self, operands: Any, keywords: Any) -> Any:
        start, count = operands
        valid = isinstance(start, types.CPointer) and isinstance(count, types.Integer)
        return start(start, types.intp) if valid else None


@lower_builtin(operator.add, types.CPointer, types.Integer)
def _forward(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [values[1]])


@lower_builtin(operator.sub, types.CPointer, types.Integer)
def _back(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [builder.neg(values[1])])


def _vector_at(builder: Any, start: Any, index: Any) -> Any:
    numbers = builder.bitcast(start, ir.FloatType().as_pointer())
    return builder.bitcast(builder.gep(numbers, [index]), VECTOR.as_pointer())


@intrinsic
def numbers(typing: Any, start: Any) -> Any:
    """A pointer to vectors, as a pointer to their single numbers."""
    kind = types.CPointer(types.float32)
    return kind(start), lambda context, builder, _, values: builder.bitcast(
        values[0], context.get_value_type(kind)
    )


@intrinsic
def load(typing: Any, start: Any, index: Any) -> Any:
    """The sixteen numbers from the `index`th on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_vector_at(builder, *values), align=4)

    return lanes_type(start, types.intp), generate


@intrinsic
def store(typing: Any, start: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _vector_at(builder, *values[:2]), align=4)

    return types.void(start, types.intp, lanes_type), generate


@inlined
def load_first(start: Pointer, index: int, count: int) -> Lanes:
    """As `load`, but of no more than `count` numbers; the other lanes are zero."""
    if count >= LANES:
        return load(start, index)
    values = spread(0)
    for number in range(count):
        values = where(lane_numbers() == number, start[index + number], values)
    return values


@inlined
def store_first(start: Pointer, index: int, value: Lanes, count: int) -> None:
    """As `store`, but of no more than `count` lanes."""
    if count >= LANES:
        store(start, index, value)
    else:
        for number in range(count):
            start[index + number] = lane(value, number)


@intrinsic
def gather(typing: Any, start: Any, indices: Any) -> Any:
    """`start[index]` for the whole number in each lane of `indices`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = builder.fptosi(values[1], ir.VectorType(ir.IntType(32), LANES))
        result = ir.Constant(VECTOR, ir.Undefined)
        for number in map(ir.IntType(32), range(LANES)):
            element = builder.load(builder.gep(values[0], [builder.extract_element(whole, number)]))
            result = builder.insert_element(result, element, number)
        return result

    return lanes_type(types.CPointer(types.float32), lanes_type), generate


@intrinsic
def interpolate(typing: Any, start: Any, index: Any, taps: Any) -> Any:
    """Sixteen samples, each a fraction past the `index`th and its successors, by eight sinc `taps`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start, index, taps = values

        def loaded(offset: int) -> Any:
            place = builder.add(index, index.type(1 - SINC_TAPS // 2 + offset))
            return builder.load(_vector_at(builder, start, place), align=4)

        # With AVX-512, two loads and seven shuffles beat eight loads that each straddle a cache line.
        pair = (loaded(0), loaded(LANES)) if "+avx512f" in context.codegen().magic_tuple()[2] else None
        total = None
        for tap in range(SINC_TAPS):
            samples = shuffled(builder, *pair, range(tap, tap + LANES)) if pair else loaded(tap)
            weight = broadcast(builder, builder.load(builder.gep(taps, [index.type(tap)])))
            total = (
                call_llvm(builder, "fmuladd", samples, weight, total)
                if tap
                else builder.fmul(samples, weight)
            )
        return total

    return lanes_type(start, types.intp, taps), generate
