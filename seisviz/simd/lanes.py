"""Sixteen float32 values that kernels treat as one number.

The vectors are explicit, so the hot loops do not hang on the moods of an auto-vectoriser, and each
lane gets the same arithmetic wherever a tile was cut. LLVM maps them to one AVX-512 register, two
of AVX2 or four of NEON. Arithmetic and comparisons work as operators, and accept plain numbers.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from .compiler import inlined

LANES = 16
Lanes = Any
Mask = Any
"""A truth value per lane."""

_INT = ir.IntType(32)
VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Vector(types.Type):
    def __init__(self, name: str, bits: int) -> None:
        super().__init__(name)
        self.bits = bits


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        element = ir.FloatType() if kind.bits == 32 else ir.IntType(1)
        super().__init__(manager, kind, ir.VectorType(element, LANES))


lanes_type, mask_type = _Vector("lanes", 32), _Vector("mask", 1)


def shuffled(builder: Any, first: Any, second: Any, order: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT, LANES), list(order)))


def broadcast(builder: Any, number: Any) -> Any:
    single = builder.insert_element(ir.Constant(VECTOR, ir.Undefined), number, _INT(0))
    return shuffled(builder, single, single, [0] * LANES)


def call_llvm(builder: Any, name: str, *vectors: Any) -> Any:
    kind = ir.FunctionType(VECTOR, [VECTOR] * len(vectors))
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v16f32"), vectors)


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code generation by `emit(builder, *operands)`, with plain numbers spread over the lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            value
            if isinstance(kind, _Vector)
            else broadcast(builder, context.cast(builder, value, kind, types.float32))
            for value, kind in zip(values, signature.args, strict=True)
        ]
        return emit(builder, *operands)

    return generate


def _define(function: Any, emit: Callable[..., Any], result: Any = lanes_type, on: Any = lanes_type) -> None:
    class Typing(AbstractTemplate):
        def generic(self, operands: Any, keywords: Any) -> Any:
            return result(*map(types.unliteral, operands)) if on in operands else None

    infer_global(function)(Typing)
    for operands in [(on,), (on, on), (on, types.Number), (types.Number, on)]:
        lower_builtin(function, *operands)(_lowering(emit))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


for _name, _emit in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), getattr(ir.IRBuilder, _emit))
    _define(getattr(operator, f"i{_name}"), getattr(ir.IRBuilder, _emit))
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _comparison(_symbol), mask_type)
_define(operator.neg, ir.IRBuilder.fneg)
_define(abs, lambda builder, value: call_llvm(builder, "fabs", value))
_define(operator.and_, ir.IRBuilder.and_, mask_type, mask_type)
_define(operator.or_, ir.IRBuilder.or_, mask_type, mask_type)
_define(
    operator.invert, lambda builder, mask: builder.xor(mask, mask.type([1] * LANES)), mask_type, mask_type
)


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """`number` in every lane."""
    return lanes_type(number), _lowering(lambda builder, value: value)


@intrinsic
def lane_numbers(typing: Any) -> Any:
    return lanes_type(), _lowering(lambda builder: VECTOR([float(lane) for lane in range(LANES)]))


@intrinsic
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, in one instruction where there is one."""
    return lanes_type(a, b, c), _lowering(lambda builder, *values: call_llvm(builder, "fmuladd", *values))


@intrinsic
def sqrt(typing: Any, value: Any) -> Any:
    return lanes_type(value), _lowering(lambda builder, value: call_llvm(builder, "sqrt", value))


@intrinsic
def floor(typing: Any, value: Any) -> Any:
    return lanes_type(value), _lowering(lambda builder, value: call_llvm(builder, "floor", value))


@intrinsic
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    return lanes_type(mask, chosen, otherwise), _lowering(ir.IRBuilder.select)


@intrinsic
def larger(typing: Any, value: Any, bound: Any) -> Any:
    """The larger of the two; `bound` where either is NaN."""
    emit = _lowering(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
    return lanes_type(value, bound), emit


@intrinsic
def smaller(typing: Any, value: Any, bound: Any) -> Any:
    """The smaller of the two; `bound` where either is NaN."""
    emit = _lowering(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
    return lanes_type(value, bound), emit


@intrinsic
def known(typing: Any, value: Any) -> Any:
    """Where `value` is not NaN."""
    return mask_type(value), _lowering(lambda builder, value: builder.fcmp_ordered("ord", value, value))


@inlined
def limited(value: Lanes, limit: float) -> Lanes:
    """Clipped to within `limit` of zero; zero where it is NaN."""
    return where(known(value), larger(smaller(value, limit), -limit), 0)


@intrinsic
def anywhere(typing: Any, mask: Any) -> Any:
    def emit(builder: Any, mask: Any) -> Any:
        bits = builder.bitcast(mask, ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), _lowering(emit)


@intrinsic
def lane(typing: Any, value: Any, number: Any) -> Any:
    return types.float32(value, types.intp), lambda _, builder, __, values: builder.extract_element(*values)


@intrinsic(prefer_literal=True)
def slide(typing: Any, first: Any, second: Any, by: Any) -> Any:
    """Of the 32 values in `first` then `second`, the 16 that start at the constant `by`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return shuffled(builder, values[0], values[1], range(by.literal_value, by.literal_value + LANES))

    return (lanes_type(first, second, by), generate) if isinstance(by, types.IntegerLiteral) else None
