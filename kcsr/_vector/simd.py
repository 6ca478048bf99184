"""Explicit vectors for numba, whose own vectoriser does not keep a tile in registers.

A vector is one cache line of floats. LLVM maps it to whatever the processor has. Offsets count
the elements of a C-contiguous array and are not checked.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

VECTOR_BYTES = 64

# Callers do not pass the typing context, which a type checker cannot know.
intrinsic: Any = extending.intrinsic


def aligned_empty(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """An array whose vectors do not straddle cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + VECTOR_BYTES, np.uint8)
    start = -memory.ctypes.data % VECTOR_BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.lanes = 8 * VECTOR_BYTES // dtype.bitwidth
        element = ir.FloatType() if dtype.bitwidth == 32 else ir.DoubleType()
        self.llvm = ir.VectorType(element, self.lanes)
        super().__init__(f"Vector({dtype})")

    def constant(self, value: float) -> ir.Constant:
        return ir.Constant(self.llvm, [value] * self.lanes)

    def multiply_add(self, builder: Any, *operands: Any) -> Any:
        name = f"llvm.fmuladd.v{self.lanes}f{self.dtype.bitwidth}"
        kind = ir.FunctionType(self.llvm, [self.llvm] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)

    def shuffle(self, builder: Any, value: Any, order: list[int]) -> Any:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
        return builder.shuffle_vector(value, value, mask)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic
def lanes(_typing: Any, array: Any) -> Any:
    """How many of the array's elements make a vector, as a constant that loops can unroll by."""
    count = Vector(array.dtype).lanes
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@intrinsic
def zeros(_typing: Any, array: Any) -> Any:
    """Zeros of the array's type."""
    vector = Vector(array.dtype)
    return vector(array), lambda *_: vector.constant(0.0)


@intrinsic
def load(_typing: Any, array: Any, offset: Any) -> Any:
    vector = Vector(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        address = builder.bitcast(address, vector.llvm.as_pointer())
        return builder.load(address, align=1, typ=vector.llvm)

    return vector(array, types.intp), generate


@intrinsic
def broadcast(_typing: Any, array: Any, offset: Any) -> Any:
    """One element, in every lane."""
    vector = Vector(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = builder.load(_address(context, builder, signature, arguments))
        first = builder.insert_element(vector.constant(0.0), element, ir.IntType(32)(0))
        return vector.shuffle(builder, first, [0] * vector.lanes)

    return vector(array, types.intp), generate


@intrinsic
def store(_typing: Any, array: Any, offset: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, vector.llvm.as_pointer()), align=1)

    return types.void(array, types.intp, vector), generate


@intrinsic
def add(_typing: Any, left: Any, right: Any) -> Any:
    return left(left, right), lambda _context, builder, _signature, pair: builder.fadd(*pair)


@intrinsic
def maximum(_typing: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, pair: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *pair), *pair)

    return left(left, right), generate


@intrinsic
def add_product(_typing: Any, total: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return total.multiply_add(builder, arguments[1], arguments[2], arguments[0])

    return total(total, left, right), generate


@intrinsic
def add_squared_difference(_typing: Any, total: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        difference = builder.fsub(arguments[1], arguments[2])
        return total.multiply_add(builder, difference, difference, arguments[0])

    return total(total, left, right), generate


@intrinsic
def sum_lanes(_typing: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        value, width = arguments[0], vector.lanes
        while width := width // 2:
            low = vector.shuffle(builder, value, list(range(width)))
            value = builder.fadd(low, vector.shuffle(builder, value, list(range(width, 2 * width))))
        return builder.extract_element(value, ir.IntType(32)(0))

    return vector.dtype(vector), generate


@intrinsic
def one_minus_exp2(_typing: Any, vector: Any) -> Any:
    """1 − 2^(−x) for x ≥ 0, to full relative precision also near 0."""
    bits = vector.dtype.bitwidth
    mantissa, bias, n_terms = (23, 127, 7) if bits == 32 else (52, 1023, 13)
    integers = ir.VectorType(ir.IntType(bits), vector.lanes)

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        limit = vector.constant(60.0)  # from here on the result is 1
        x = builder.select(builder.fcmp_ordered("<", arguments[0], limit), arguments[0], limit)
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
