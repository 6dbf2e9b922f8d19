"""The compiled twins of `primitives`, and calls from one kernel to another."""

from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate

from xcsp_solver.jit import primitives
from xcsp_solver.jit.fingerprints import symbol
from xcsp_solver.jit.kernels import Global, parameter_shapes, result_shape
from xcsp_solver.jit.memory_types import WORD, item_address, numba_type
from xcsp_solver.jit.structs import shape_of

INT = types.int64
TWINS: dict[Any, Any] = {}
Emitter = Callable[[Any, Any, Any, Any], Any]


def _callable(name: str, signature_for: Callable[..., Any], emit: Emitter) -> Any:
    """An object that numba types by `signature_for(*argument_types)` and compiles by `emit`."""

    def key() -> None: ...

    class Typing(AbstractTemplate):
        def generic(self, given: Any, _: Any) -> Any:
            return signature_for(*given)

        def get_impl_key(self, _: Any) -> Any:
            return key

    key.__name__ = key.__qualname__ = name
    Typing.key = key
    cpu_target.typing_context.insert_global(key, types.Function(Typing))
    cpu_target.target_context.insert_func_defn([(emit, key, (types.VarArg(types.Any),))])
    return key


def _twin(primitive: Any, signature_for: Callable[..., Any], emit: Emitter) -> None:
    TWINS[primitive] = _callable(primitive.__name__, signature_for, emit)


def _on_words(primitive: Any, emit: Callable[..., Any]) -> None:
    def signature_for(*given: Any) -> Any:
        return INT(*[INT] * len(given)) if all(isinstance(one, types.Integer) for one in given) else None

    _twin(primitive, signature_for, lambda context, builder, signature, values: emit(builder, *values))


def _word_at(builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, WORD.as_pointer())


def _poke(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[1], _word_at(builder, values[0]))
    return context.get_dummy_value()


def _item_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return item_address(builder, signature.args[0], *values)


def _widened(builder: Any, value: Any) -> Any:
    return builder.zext(value, WORD) if value.type == ir.IntType(1) else value


def _call_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    arguments = [_widened(builder, value) for value in values[1:]]
    function = ir.FunctionType(context.get_value_type(signature.return_type), [value.type for value in arguments])
    return builder.call(builder.inttoptr(values[0], function.as_pointer()), arguments)


def _extremum(builtin: Any, comparison: str) -> None:
    """numba's own min and max work, but take far longer to compile."""

    def signature_for(*given: Any) -> Any:
        number = types.float64 if any(isinstance(one, types.Float) for one in given) else INT
        return number(*[number] * len(given))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        compare = builder.icmp_signed if signature.return_type == INT else builder.fcmp_ordered
        best = values[0]
        for value in values[1:]:
            best = builder.select(compare(comparison, value, best), value, best)
        return best

    _twin(builtin, signature_for, emit)


DEFINED_ON_ZERO = ir.IntType(1)(0)
_on_words(primitives.bit, lambda b, index: b.shl(WORD(1), b.and_(index, WORD(63))))
_on_words(primitives.popcount, lambda b, word: b.ctpop(word))
_on_words(primitives.lowest_bit, lambda b, word: b.cttz(word, DEFINED_ON_ZERO))
_on_words(primitives.highest_bit, lambda b, word: b.sub(WORD(63), b.ctlz(word, DEFINED_ON_ZERO)))
_on_words(primitives.clear_lowest, lambda b, word: b.and_(word, b.sub(word, WORD(1))))
_on_words(primitives.shift_left, lambda b, word, count: b.shl(word, b.and_(count, WORD(63))))
_on_words(primitives.shift_right, lambda b, word, count: b.lshr(word, b.and_(count, WORD(63))))
_on_words(primitives.wrapping_product, lambda b, first, second: b.mul(first, second))
_on_words(primitives.peek, lambda b, address: b.load(_word_at(b, address)))
_twin(primitives.poke, lambda address, value: types.none(INT, INT), _poke)
_twin(primitives.tail, lambda array, start: array(array, INT), _item_address)
_twin(
    primitives.element_address,
    lambda array, index: INT(array, INT),
    lambda context, builder, *rest: builder.ptrtoint(_item_address(context, builder, *rest), WORD),
)
_twin(primitives.struct_address, INT, lambda context, builder, signature, values: builder.ptrtoint(values[0], WORD))
_twin(primitives.call, lambda address, *given: INT(INT, *given), _call_address)
_twin(primitives.call_float, lambda address, *given: types.float64(INT, *given), _call_address)
_extremum(min, "<")
_extremum(max, ">")


def signature_of(function: Any) -> Any:
    return numba_type(result_shape(function))(*map(numba_type, parameter_shapes(function)))


def declare(context: Any, module: Any, function: Any) -> Any:
    """A kernel under the C calling convention. Bools travel as words, so that `call` fits every entry."""
    signature = signature_of(function)
    result, *parameters = (
        WORD if one in (types.boolean, types.none) else context.get_value_type(one)
        for one in (signature.return_type, *signature.args)
    )
    return cgutils.get_or_insert_function(module, ir.FunctionType(result, parameters), symbol(function))


def to_c(builder: Any, value: Any, kind: Any) -> Any:
    return WORD(0) if kind == types.none else _widened(builder, value)


def from_c(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == types.none:
        return context.get_dummy_value()
    return builder.trunc(value, ir.IntType(1)) if kind == types.boolean else value


@cache
def external_call(function: Any) -> Any:
    """Stands for a kernel in its callers, which are thus compiled without it."""
    declared = signature_of(function)

    def signature_for(*given: Any) -> Any:
        fits = len(given) == len(declared.args) and all(
            cpu_target.typing_context.can_convert(one, wanted) is not None
            and not (isinstance(one, types.Float) and wanted == INT)
            for one, wanted in zip(given, declared.args, strict=True)
        )
        return declared if fits else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = builder.call(declare(context, builder.module, function), [_widened(builder, one) for one in values])
        return from_c(context, builder, result, signature.return_type)

    return _callable(function.__name__, signature_for, emit)


@cache
def global_access(shared: Global[Any]) -> Any:
    """Its address is a symbol that the loader resolves, so that cached code holds none."""
    kind = numba_type(shape_of(type(shared.struct)))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        module, name = builder.module, shared.__name__
        memory = module.globals.get(name) or ir.GlobalVariable(module, ir.ArrayType(WORD, 0), name)
        return builder.bitcast(memory, context.get_value_type(kind))

    return _callable(shared.__name__, lambda: kind(), emit)
