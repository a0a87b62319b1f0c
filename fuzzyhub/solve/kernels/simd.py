"""Packs of 16 float32 values for use in kernels. LLVM maps them to whatever vectors the processor has.

Rows here are a few packs long, too short for the compiler's own vectoriser, which spends more on its
checks and remainders than on the work.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 16
_PACK = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)


class PackType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="fuzzyhub.Pack")


@register_model(PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: PackType) -> None:
        super().__init__(manager, numba_type, _PACK)


_pack = PackType()


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), _PACK.as_pointer())


def _is_packable(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _shuffle(builder: Any, pack: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(pack, pack, ir.Constant(ir.VectorType(_INDEX, WIDTH), lanes))


@intrinsic
def load(_typing: Any, array: Any, offset: Any) -> Any:
    """The pack that starts at a flat offset."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=4)

    return (_pack(array, types.intp), emit) if _is_packable(array) else None


@intrinsic
def store(_typing: Any, array: Any, offset: Any, pack: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=4)

    return (types.void(array, types.intp, _pack), emit) if _is_packable(array) else None


@intrinsic
def splat(_typing: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _shuffle(builder, builder.insert_element(cgutils.get_null_value(_PACK), args[0], _INDEX(0)), [0] * WIDTH)

    return _pack(types.float32), emit


@intrinsic
def total(_typing: Any, pack: Any) -> Any:
    """The sum of the lanes, added in pairs."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        sums = args[0]
        for distance in (8, 4, 2, 1):
            sums = builder.fadd(sums, _shuffle(builder, sums, [lane ^ distance for lane in range(WIDTH)]))
        return builder.fpext(builder.extract_element(sums, _INDEX(0)), ir.DoubleType())

    return types.float64(_pack), emit


@intrinsic
def any_less(_typing: Any, left: Any, right: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        lanes = builder.bitcast(builder.fcmp_ordered("<", *args), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", lanes, lanes.type(0))

    return types.boolean(_pack, _pack), emit


def _of_two(operation: Callable[..., Any]) -> Any:
    def typer(_typing: Any, left: Any, right: Any) -> Any:
        return _pack(_pack, _pack), lambda _context, builder, _signature, args: operation(builder, *args)

    return intrinsic(typer)


def _choose(comparison: str) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, *args[:2]), *args[2:])

    def typer(_typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        return _pack(_pack, _pack, _pack, _pack), emit

    return intrinsic(typer)


add = _of_two(lambda builder, a, b: builder.fadd(a, b, flags=["contract"]))
subtract = _of_two(lambda builder, a, b: builder.fsub(a, b, flags=["contract"]))
multiply = _of_two(lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))
divide = _of_two(lambda builder, a, b: builder.fdiv(a, b))
minimum = _of_two(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _of_two(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
if_less = _choose("<")
if_equal = _choose("==")
