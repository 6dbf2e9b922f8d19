"""Joins an entry with the kernels that it reaches, and optimises them as one."""

from functools import cache
from typing import Any

import llvmlite.binding as llvm

from xcsp_solver.jit.cache import cached
from xcsp_solver.jit.fingerprints import kernel_key, reachable_kernels, symbol

# Anything else, such as numba's runtime and its reference counts, is absent from a run with a warm cache.
C_LIBRARY = frozenset(
    {"memset", "memcpy", "memmove", "exp", "exp2", "log", "log2", "log1p", "pow", "sqrt", "floor", "ceil", "ldexp"}
)
INLINING_THRESHOLD = 400


@cache
def _bitcode(function: Any) -> bytes:
    def compile_kernel() -> bytes:
        from xcsp_solver.jit.compiler import compile_to_bitcode

        return compile_to_bitcode(function)

    return cached(f"kernel_{kernel_key(function)}.bc", compile_kernel)


def link(function: Any, exported_name: str, machine: Any) -> Any:
    context = llvm.create_context()
    module, *callees = (llvm.parse_bitcode(_bitcode(reached), context) for reached in reachable_kernels(function))
    for callee in callees:
        module.link_in(callee)
    module.get_function(symbol(function)).name = exported_name
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != exported_name:
            value.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.inlining_threshold = INLINING_THRESHOLD
    # Most loops here run a handful of times, where unrolled or vector code is slower, and slow to compile.
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    needed = {called.name for called in module.functions if called.is_declaration}
    if foreign := sorted(name for name in needed - C_LIBRARY if not name.startswith("llvm.")):
        raise TypeError(f"{symbol(function)} needs {', '.join(foreign)}, which kernels cannot use")
    return module
