"""Has numba translate one kernel to LLVM bitcode, with its callees left as declarations."""

from types import CellType, FunctionType
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import compiler
from numba.core.registry import cpu_target

from xcsp_solver.jit.fingerprints import is_kernel, references, symbol
from xcsp_solver.jit.kernels import Global
from xcsp_solver.jit.lowering import TWINS, declare, external_call, from_c, global_access, signature_of, to_c


def _compiled_form(value: Any) -> Any:
    if is_kernel(value):
        return external_call(value)
    if isinstance(value, Global):
        return global_access(value)
    return TWINS.get(value, value) if callable(value) else value


def _with_compiled_references(function: Any) -> Any:
    code = function.__code__
    named = {name: _compiled_form(value) for name, value in references(function).items()}
    scope = {"__name__": function.__module__, "min": TWINS[min], "max": TWINS[max], **named}
    return FunctionType(code, scope, function.__name__, None, tuple(CellType(named[n]) for n in code.co_freevars))


def _flags() -> Any:
    flags = compiler.Flags()
    flags.nrt = False  # no reference counts
    flags.error_model = "numpy"  # no test for a zero divisor
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
    flags.forceinline = True  # into the wrapper below
    return flags


def _c_wrapper(function: Any, result: Any) -> Any:
    context, signature = result.target_context, signature_of(function)
    module = context.create_module("wrapper")
    wrapper = declare(context, module, function)
    if function.inlining != "auto":
        wrapper.attributes.add("noinline" if function.inlining == "never" else "alwaysinline")
    builder = ir.IRBuilder(wrapper.append_basic_block())
    arguments = [from_c(context, builder, *pair) for pair in zip(wrapper.args, signature.args, strict=True)]
    body = context.declare_function(module, result.fndesc)
    _, value = context.call_conv.call_function(builder, body, signature.return_type, signature.args, arguments)
    builder.ret(to_c(builder, value, signature.return_type))
    return module


def compile_to_bitcode(function: Any) -> bytes:
    signature = signature_of(function)
    result = compiler.compile_extra(
        cpu_target.typing_context,
        cpu_target.target_context,
        _with_compiled_references(function),
        signature.args,
        signature.return_type,
        _flags(),
        {},
    )
    module = result.library._final_module
    module.link_in(llvm.parse_assembly(str(_c_wrapper(function, result))))
    for library in dict.fromkeys(result.library._linking_libraries):
        module.link_in(library._get_module_for_linking(), preserve=True)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol(function):
            value.linkage = "internal"
    return module.as_bitcode()
