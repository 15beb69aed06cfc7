"""Explicit SIMD operations for kernels, on LLVM vector types.

LLVM splits each vector into as many registers as the processor needs, so the same code serves
AVX-512, AVX2 and NEON. There are three shapes:

* a *block* is 32 neighbouring floats of one row of the factor V;
* *lanes* are 64 numbers, one for each of 64 cuts, whose sides are the bits of a uint64, or
  bytes that are 0 or -1;
* a *strip* is 8 neighbouring entries of a dense matrix.

Arrays are flat and contiguous, and no access is checked.
"""

from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from maxcut_ta.runtime.shapes import BLOCK, LANES, STRIP

_INT32 = ir.IntType(32)


class Vector(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype = dtype
        self.count = count
        super().__init__(name=f"Vector({dtype} x {count})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.count))


def _address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    """A pointer to args[0][args[1]]."""
    array = context.make_array(signature.args[0])(context, builder, args[0])
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(array.data, [index]), pointee.as_pointer())


def _splat(context: Any, builder: Any, value: Any, value_type: Any, vector: Vector) -> Any:
    scalar = context.cast(builder, value, value_type, vector.dtype)
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    first = builder.insert_element(empty, scalar, _INT32(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INT32, vector.count), None))


def _declared(builder: Any, name: str, result: Any, arguments: list[Any]) -> Any:
    kind = ir.FunctionType(result, arguments)
    return builder.module.globals.get(name) or ir.Function(builder.module, kind, name)


def _loader(count: int) -> Any:
    def load(typing: Any, array: Any, index: Any) -> Any:
        vector = Vector(array.dtype, count)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            kind = context.get_value_type(vector)
            return builder.load(_address(context, builder, signature, args, kind), align=1, typ=kind)

        return vector(array, index), emit

    return intrinsic(load)


def _zeros(count: int) -> Any:
    def zeros(typing: Any, like: Any) -> Any:
        vector = Vector(like.dtype, count)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return ir.Constant(context.get_value_type(vector), None)

        return vector(like), emit

    return intrinsic(zeros)


#: load_block(array, index) is array[index : index + BLOCK]; the others likewise.
load_block, load_lanes, load_strip = map(_loader, (BLOCK, LANES, STRIP))
#: zero_block(array) is a block of zeros of the array's type; the others likewise.
zero_block, zero_lanes, zero_strip = map(_zeros, (BLOCK, LANES, STRIP))


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """array[index : index + len(vector)] = vector"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, args[2].type), align=1)

    return (types.void(array, index, vector), emit) if array.dtype == vector.dtype else None


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start fetching the cache line of array[index]."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args, ir.IntType(8))
        function = _declared(builder, "llvm.prefetch.p0", ir.VoidType(), [address.type] + [_INT32] * 3)
        builder.call(function, [address, _INT32(0), _INT32(3), _INT32(1)])

    return types.void(array, index), emit


@intrinsic
def scale(typing: Any, factor: Any, vector: Any) -> Any:
    """factor * vector"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fmul(_splat(context, builder, args[0], factor, vector), args[1])

    return vector(factor, vector), emit


@intrinsic
def multiply_add(typing: Any, factor: Any, vector: Any, addend: Any) -> Any:
    """factor * vector + addend"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        factors = _splat(context, builder, args[0], factor, vector)
        product = builder.fmul(factors, args[1], flags=("contract",))
        return builder.fadd(product, args[2], flags=("contract",))

    return vector(factor, vector, vector), emit


@intrinsic
def add(typing: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fadd(*args)

    return left(left, left), emit


def _folded(builder: Any, terms: Any, combine: Any) -> Any:
    """The entries combined, by halves."""
    while count := terms.type.count // 2:
        halves = [ir.Constant(ir.VectorType(_INT32, count), list(range(at, at + count))) for at in (0, count)]
        terms = combine(*(builder.shuffle_vector(terms, terms, half) for half in halves))
    return builder.extract_element(terms, _INT32(0))


@intrinsic
def dot(typing: Any, left: Any, right: Any) -> Any:
    """The inner product, summed by halves."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _folded(builder, builder.fmul(*args), builder.fadd)

    return left.dtype(left, left), emit


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.icmp_signed(">", left, right), left, right)


@intrinsic
def keep_larger(typing: Any, records: Any, values: Any, masks: Any, tags: Any) -> Any:
    """max(records, bits of values & masks | tags), for float32 values and int32 others.

    Sizes of floats are ordered as their bits are. So a mask without the sign and the last bits, and
    a place as the tag, find the largest size and its place in one pass.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(args[1], args[0].type)
        return _larger(builder, args[0], builder.or_(builder.and_(bits, args[2]), args[3]))

    return records(records, values, records, records), emit


@intrinsic
def largest(typing: Any, records: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _folded(builder, args[0], partial(_larger, builder))

    return records.dtype(records), emit


@intrinsic
def to_float64(typing: Any, vector: Any) -> Any:
    wide = Vector(types.float64, vector.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return args[0] if vector == wide else builder.fpext(args[0], context.get_value_type(wide))

    return wide(vector), emit


def _is_set(builder: Any, sides: Any) -> Any:
    """Sides as a vector of truth values."""
    if isinstance(sides.type, ir.VectorType):
        return builder.icmp_signed("<", sides, ir.Constant(sides.type, None))
    return builder.bitcast(sides, ir.VectorType(ir.IntType(1), LANES))


@intrinsic
def sides_of(typing: Any, state: Any, node: Any) -> Any:
    """A node's sides, from an array of words or from one with a row of bytes for each node."""
    sides = state.dtype if state.ndim == 1 else Vector(state.dtype, LANES)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = context.get_value_type(sides)
        return builder.load(_row(context, builder, signature, args, kind), align=8, typ=kind)

    return sides(state, node), emit


@intrinsic
def set_sides(typing: Any, state: Any, node: Any, sides: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row(context, builder, signature, args, args[2].type), align=8)

    return types.void(state, node, sides), emit


def _row(context: Any, builder: Any, signature: Any, args: Any, kind: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, kind.as_pointer()), [index], source_etype=kind)


@intrinsic
def add_where(typing: Any, lanes: Any, sides: Any, amount: Any) -> Any:
    """Add `amount` in the lanes whose side is 1. Whole lanes wrap around."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        add = builder.fadd if isinstance(lanes.dtype, types.Float) else builder.add
        amounts = _splat(context, builder, args[2], amount, lanes)
        if not isinstance(sides, Vector):
            return builder.select(_is_set(builder, args[1]), add(args[0], amounts), args[0])
        whole = ir.VectorType(ir.IntType(lanes.dtype.bitwidth), LANES)
        masked = builder.and_(builder.sext(args[1], whole), builder.bitcast(amounts, whole))
        return add(args[0], builder.bitcast(masked, amounts.type))

    return lanes(lanes, sides, amount), emit


def _filler(count: int) -> Any:
    def fill(typing: Any, value: Any) -> Any:
        vector = Vector(value, count)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return _splat(context, builder, args[0], value, vector)

        return vector(value), emit

    return intrinsic(fill)


#: fill_lanes(value) has `value` in every lane, in its own type; fill_strip likewise.
fill_lanes, fill_strip = _filler(LANES), _filler(STRIP)


@intrinsic
def lifted(typing: Any, lanes: Any, amount: Any) -> Any:
    """lanes + amount, for an amount that whole lanes can hold. They stop at their largest value."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        amounts = _splat(context, builder, args[1], amount, lanes)
        if isinstance(lanes.dtype, types.Float):
            return builder.fadd(args[0], amounts)
        name = f"llvm.sadd.sat.v{lanes.count}i{lanes.dtype.bitwidth}"
        return builder.call(_declared(builder, name, amounts.type, [amounts.type] * 2), [args[0], amounts])

    return lanes(lanes, amount), emit


@intrinsic
def add_losses(typing: Any, scores: Any, sides: Any, gains: Any) -> Any:
    """Add to each lane's float32 score what a flip would lose there."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = not isinstance(gains.dtype, types.Float)
        gain = builder.sitofp(args[2], args[0].type) if whole else args[2]
        return builder.fadd(args[0], builder.select(_is_set(builder, args[1]), gain, builder.fneg(gain)))

    return scores(scores, sides, gains), emit


@intrinsic
def settle_sides(typing: Any, sides: Any, gains: Any, thresholds: Any) -> Any:
    """Flip each lane whose move loses less than its threshold.

    `gains` are those of moving from side 0 to side 1, so the move back gains their negative.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        old, gain, threshold = args
        real = isinstance(gains.dtype, types.Float)
        compare = builder.fcmp_ordered if real else builder.icmp_signed
        widen = builder.sext if isinstance(sides, Vector) else builder.bitcast
        loss = builder.fneg(gain) if real else builder.sub(ir.Constant(gain.type, None), gain)
        up, down = (widen(compare("<", lost, threshold), old.type) for lost in (loss, gain))
        return builder.or_(builder.and_(builder.not_(old), up), builder.and_(old, builder.not_(down)))

    return sides(sides, gains, gains), emit
