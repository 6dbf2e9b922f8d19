"""Teaches numba about structs and raw arrays.

Every load and store carries an alias tag, one per field and one per kind of array. LLVM then knows
that a write to an array leaves the fields as they were, and keeps them in registers.
"""

import ctypes
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_cast
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from xcsp_solver.jit.structs import Shape

WORD = ir.IntType(64)
STORED = {
    "int64": WORD,
    "int32": ir.IntType(32),
    "int8": ir.IntType(8),
    "bool": ir.IntType(8),
    "float64": ir.DoubleType(),
}


class StructType(types.Type):
    def __init__(self, struct: Any) -> None:
        self.struct = struct
        super().__init__(f"{struct.__module__}.{struct.__qualname__}")

    def can_convert_to(self, _: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, StructType) and issubclass(self.struct, other.struct) else None


class ArrayType(types.Type):
    def __init__(self, item: Shape) -> None:
        self.item = item
        super().__init__(f"array of {item.of}")


register_model(StructType)(models.OpaqueModel)
register_model(ArrayType)(models.OpaqueModel)
lower_cast(StructType, StructType)(lambda context, builder, source, target, value: value)


def numba_type(shape: Shape) -> Any:
    """The type of a value in a kernel. Narrow integers widen as they are read."""
    if shape.kind == "number":
        return {"float64": types.float64, "bool": types.boolean}.get(shape.of, types.int64)
    if shape.kind == "array":
        return ArrayType(Shape("number", shape.of))
    if shape.kind == "records":
        return ArrayType(Shape("embedded", shape.of))
    if shape.kind == "tuple":
        return types.BaseTuple.from_types([numba_type(item) for item in shape.of])
    return types.none if shape.kind == "none" else StructType(shape.of)


def _tag(builder: Any, instruction: Any, name: str) -> None:
    module = builder.module
    node = module.add_metadata([name, module.add_metadata(["kernel memory"]), WORD(0)])
    instruction.set_metadata("tbaa", module.add_metadata([node, node, WORD(0)]))


def _load(builder: Any, address: Any, shape: Shape, alias: str) -> Any:
    if shape.kind == "embedded":
        return address
    stored = STORED[shape.of] if shape.kind == "number" else cgutils.voidptr_t
    value = builder.load(builder.bitcast(address, stored.as_pointer()))
    _tag(builder, value, alias)
    if shape.of == "bool":
        return builder.icmp_signed("!=", value, stored(0))
    return builder.sext(value, WORD) if shape.kind == "number" and shape.of in ("int32", "int8") else value


def _store(context: Any, builder: Any, address: Any, shape: Shape, alias: str, value: Any, given: Any) -> None:
    if shape.kind != "number":
        raise TypeError(f"kernels assign numbers only, and {alias} is not one")
    if isinstance(given, types.Float) and shape.of != "float64":
        raise TypeError(f"a float is assigned to {alias}")
    stored = STORED[shape.of]
    value = context.cast(builder, value, given, numba_type(shape))
    if shape.of != "float64":
        value = builder.zext(value, stored) if shape.of == "bool" else builder.trunc(value, stored)
    _tag(builder, builder.store(value, builder.bitcast(address, stored.as_pointer())), alias)


@infer_getattr
class StructFields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, owner: StructType, name: str) -> Any:
        field = owner.struct.layout.get(name)
        return field and numba_type(field.shape)


def _field(builder: Any, owner: StructType, base: Any, name: str) -> tuple[Any, Shape, str]:
    field = owner.struct.layout[name]
    return builder.gep(base, [WORD(field.offset)], inbounds=True), field.shape, f"{field.owner}.{name}"


@lower_getattr_generic(StructType)
def _load_field(context: Any, builder: Any, owner: StructType, base: Any, name: str) -> Any:
    return _load(builder, *_field(builder, owner, base, name))


@lower_setattr_generic(StructType)
def _store_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    owner, given = signature.args
    _store(context, builder, *_field(builder, owner, values[0], name), values[1], given)


@infer_global(operator.getitem)
class ArrayRead(AbstractTemplate):
    def generic(self, given: Any, _: Any) -> Any:
        if isinstance(given[0], ArrayType) and isinstance(given[1], types.Integer):
            return numba_type(given[0].item)(given[0], types.int64)
        return None


@infer_global(operator.setitem)
class ArrayWrite(AbstractTemplate):
    def generic(self, given: Any, _: Any) -> Any:
        if isinstance(given[0], ArrayType) and isinstance(given[1], types.Integer):
            return types.none(given[0], types.int64, given[2])
        return None


def item_address(builder: Any, array: ArrayType, base: Any, index: Any) -> Any:
    item = array.item
    stride = ctypes.sizeof(item.of) if item.kind == "embedded" else getattr(STORED[item.of], "width", 64) // 8
    return builder.gep(base, [builder.mul(index, WORD(stride), flags=["nsw"])], inbounds=True)


@lower_builtin(operator.getitem, ArrayType, types.Integer)
def _load_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    return _load(builder, item_address(builder, array, *values), array.item, array.name)


@lower_builtin(operator.setitem, ArrayType, types.Integer, types.Any)
def _store_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, _, given = signature.args
    _store(context, builder, item_address(builder, array, *values[:2]), array.item, array.name, values[2], given)
    return context.get_dummy_value()
