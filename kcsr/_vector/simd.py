"""Explicit vectors for numba, whose own vectoriser does not keep a tile in registers.

A vector is one cache line of floats. LLVM maps it to whatever the processor has. Offsets count
the elements of a C-contiguous array and are not checked.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from llvmlite.ir import IRBuilder as Builder
from numba import extending, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.cpu import CPUContext
from numba.core.typing import Signature
from numba.extending import models, register_model
from numpy.typing import DTypeLike

VECTOR_BYTES = 64

Values = Sequence[ir.Value]
Operation = Callable[[Builder, ir.Value, ir.Value], ir.Value]
Definition = tuple[Signature, Callable[..., ir.Value | None]]  # the types, and what emits the code

# Callers do not pass the typing context, which a type checker cannot know.
intrinsic: Any = extending.intrinsic


def aligned_empty(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """An array whose vectors do not straddle cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + VECTOR_BYTES, np.uint8)
    start = -memory.ctypes.data % VECTOR_BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


class Vector(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        assert isinstance(dtype, types.Float)
        self.dtype = dtype
        self.lanes = 8 * VECTOR_BYTES // dtype.bitwidth
        element = ir.FloatType() if dtype.bitwidth == 32 else ir.DoubleType()
        self.llvm = ir.VectorType(element, self.lanes)
        super().__init__(f"Vector({dtype})")

    def constant(self, value: float) -> ir.Constant:
        return ir.Constant(self.llvm, [value] * self.lanes)

    def multiply_add(self, builder: Builder, *operands: ir.Value) -> ir.Value:
        name = f"llvm.fmuladd.v{self.lanes}f{self.dtype.bitwidth}"
        kind = ir.FunctionType(self.llvm, [self.llvm] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)

    def shuffle(self, builder: Builder, value: ir.Value, order: list[int]) -> ir.Value:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
        return builder.shuffle_vector(value, value, mask)

    def spread(self, builder: Builder, element: ir.Value) -> ir.Value:
        first = builder.insert_element(self.constant(0.0), element, ir.IntType(32)(0))
        return self.shuffle(builder, first, [0] * self.lanes)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: object, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _address(context: BaseContext, builder: Builder, call: Signature, args: Values) -> ir.Value:
    array = context.make_array(call.args[0])(context, builder, args[0])
    return builder.gep(array.data, [args[1]])


def _larger(builder: Builder, left: ir.Value, right: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


@intrinsic
def lanes(_typing: object, array: types.Array) -> Definition:
    """How many of the array's elements make a vector, as a constant that loops can unroll by."""
    count = Vector(array.dtype).lanes
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@intrinsic
def fits_a_register(_typing: object) -> Definition:
    """Whether the processor that is compiled for holds a vector in one of 32 registers."""

    def generate(context: CPUContext, *_: object) -> ir.Value:
        _triple, _name, features = context.codegen().magic_tuple()
        return context.get_constant(types.boolean, "+avx512f" in features)

    return types.boolean(), generate


@intrinsic
def zeros(_typing: object, array: types.Array) -> Definition:
    """Zeros of the array's type."""
    vector = Vector(array.dtype)
    return vector(array), lambda *_: vector.constant(0.0)


@intrinsic
def full(_typing: object, array: types.Array, value: types.Float) -> Definition:
    """A value of the array's type, in every lane."""
    vector = Vector(array.dtype)

    def generate(_context: object, builder: Builder, _call: object, args: Values) -> ir.Value:
        return vector.spread(builder, args[1])

    return vector(array, array.dtype), generate


@intrinsic
def load(_typing: object, array: types.Array, offset: types.Integer) -> Definition:
    vector = Vector(array.dtype)

    def generate(context: BaseContext, builder: Builder, call: Signature, args: Values) -> ir.Value:
        address = _address(context, builder, call, args)
        address = builder.bitcast(address, vector.llvm.as_pointer())
        return builder.load(address, align=1, typ=vector.llvm)

    return vector(array, types.intp), generate


@intrinsic
def load_as_float64(_typing: object, array: types.Array, offset: types.Integer) -> Definition:
    vector = Vector(types.float64)
    stored = ir.VectorType(Vector(array.dtype).llvm.element, vector.lanes)

    def generate(context: BaseContext, builder: Builder, call: Signature, args: Values) -> ir.Value:
        address = builder.bitcast(_address(context, builder, call, args), stored.as_pointer())
        return builder.fpext(builder.load(address, align=1, typ=stored), vector.llvm)

    return vector(array, types.intp), generate


@intrinsic
def broadcast(_typing: object, array: types.Array, offset: types.Integer) -> Definition:
    """One element, in every lane."""
    vector = Vector(array.dtype)

    def generate(context: BaseContext, builder: Builder, call: Signature, args: Values) -> ir.Value:
        return vector.spread(builder, builder.load(_address(context, builder, call, args)))

    return vector(array, types.intp), generate


@intrinsic
def store(_typing: object, array: types.Array, offset: types.Integer, vector: Vector) -> Definition:
    def generate(context: BaseContext, builder: Builder, call: Signature, args: Values) -> None:
        address = _address(context, builder, call, args)
        builder.store(args[2], builder.bitcast(address, vector.llvm.as_pointer()), align=1)

    return types.void(array, types.intp, vector), generate


@intrinsic
def prefetch(_typing: object, array: types.Array, offset: types.Integer) -> Definition:
    """Ask for a vector to be brought into the cache. The offset may lie outside the array."""

    def generate(context: BaseContext, builder: Builder, call: Signature, args: Values) -> None:
        address = builder.bitcast(_address(context, builder, call, args), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        to_read, to_keep, is_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, to_read, to_keep, is_data])

    return types.void(array, types.intp), generate


@intrinsic
def transpose(
    _typing: object,
    array: types.Array,
    offset: types.Integer,
    stride: types.Integer,
    out: types.Array,
    out_stride: types.Integer,
) -> Definition:
    """Copy a square, whose rows are vectors `stride` apart, with its columns as the rows of out."""
    vector = Vector(array.dtype)
    half, pointer = vector.lanes // 2, vector.llvm.as_pointer()
    zipped = [lane // 2 + lane % 2 * vector.lanes for lane in range(2 * vector.lanes)]
    kind = ir.VectorType(ir.IntType(32), vector.lanes)
    masks = [kind(zipped[: vector.lanes]), kind(zipped[vector.lanes :])]

    def generate(context: BaseContext, builder: Builder, call: Signature, args: Values) -> None:
        address, rows = _address(context, builder, call, args), []
        for _ in range(vector.lanes):
            rows.append(builder.load(builder.bitcast(address, pointer), align=1, typ=vector.llvm))
            address = builder.gep(address, [args[2]])
        for _ in range(half.bit_length()):
            pairs = zip(rows[:half], rows[half:], strict=True)
            rows = [builder.shuffle_vector(*pair, mask) for pair in pairs for mask in masks]
        address = context.make_array(out)(context, builder, args[3]).data
        for row in rows:
            builder.store(row, builder.bitcast(address, pointer), align=1)
            address = builder.gep(address, [args[4]])

    return types.void(array, types.intp, types.intp, out, types.intp), generate


@intrinsic
def add_product(_typing: object, total: Vector, left: Vector, right: Vector) -> Definition:
    def generate(_context: object, builder: Builder, _call: object, args: Values) -> ir.Value:
        return total.multiply_add(builder, args[1], args[2], args[0])

    return total(total, left, right), generate


def _lane_by_lane(combine: Operation) -> Callable:
    def define(_typing: object, left: Vector, right: Vector) -> Definition:
        return left(left, right), lambda _context, builder, _call, pair: combine(builder, *pair)

    return intrinsic(define)


def _across_lanes(combine: Operation) -> Callable:
    def define(_typing: object, vector: Vector) -> Definition:
        def generate(_context: object, builder: Builder, _call: object, args: Values) -> ir.Value:
            value, width = args[0], vector.lanes
            while width := width // 2:
                low = vector.shuffle(builder, value, list(range(width)))
                high = vector.shuffle(builder, value, list(range(width, 2 * width)))
                value = combine(builder, low, high)
            return builder.extract_element(value, ir.IntType(32)(0))

        return vector.dtype(vector), generate

    return intrinsic(define)


add, subtract, maximum = map(_lane_by_lane, [Builder.fadd, Builder.fsub, _larger])
multiply = _lane_by_lane(Builder.fmul)
sum_lanes, largest_lane = _across_lanes(Builder.fadd), _across_lanes(_larger)


@intrinsic
def one_minus_exp2(_typing: object, vector: Vector) -> Definition:
    """1 − 2^(−x) for x ≥ 0, to full relative precision also near 0. `fastmath` breaks it."""
    bits = vector.dtype.bitwidth
    mantissa, bias, n_terms = (23, 127, 7) if bits == 32 else (52, 1023, 13)
    integers = ir.VectorType(ir.IntType(bits), vector.lanes)

    def generate(_context: object, builder: Builder, _call: object, args: Values) -> ir.Value:
        limit = vector.constant(60.0)  # from here on the result is 1
        x = builder.select(builder.fcmp_ordered("<", args[0], limit), args[0], limit)
        # The shift rounds −x to a whole number, and leaves that power's exponent in the low bits.
        shifter = vector.constant(1.5 * 2.0**mantissa + bias)
        shifted = builder.fsub(shifter, x)
        fraction = builder.fsub(builder.fsub(shifter, shifted), x)
        shift = ir.Constant(integers, [mantissa] * vector.lanes)
        power = builder.bitcast(builder.shl(builder.bitcast(shifted, integers), shift), vector.llvm)
        # Taylor series of (1 − 2^fraction) / fraction.
        terms = [-(math.log(2) ** i) / math.factorial(i) for i in range(n_terms, 0, -1)]
        series = vector.constant(terms[0])
        for term in terms[1:]:
            series = vector.multiply_add(builder, series, fraction, vector.constant(term))
        rest = builder.fsub(vector.constant(1.0), power)
        return vector.multiply_add(builder, series, builder.fmul(power, fraction), rest)

    return vector(vector), generate
