"""Compiles all the functions of a group of kernels into one library.

Left to itself, numba optimises and assembles each function together with all that it calls, so code at the bottom of
a deep call tree is compiled many times over. Here every function is translated once, and the whole is optimised once.
There is no fastmath: interpreted and compiled kernels must round alike, so that they choose alike among tied plans.
"""

from collections.abc import Callable
from typing import Any

from numba.core import compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import make_concrete_template


class Linker:
    def __init__(self, name: str) -> None:
        self._library = cpu_target.target_context.codegen().create_library(name)
        self._library.enable_object_caching()
        self._entry_points: dict[str, tuple[Any, Any, Any]] = {}

    def add(self, function: Callable[..., Any], argument_types: tuple[Any, ...], is_entry_point: bool) -> None:
        """Translates the function, which those added later can then call."""
        flags = compiler.Flags()
        flags.no_compile = flags.no_cfunc_wrapper = flags.release_gil = flags.no_rewrites = True
        flags.no_cpython_wrapper, flags.nrt, flags.error_model = not is_entry_point, False, "numpy"
        typing, target = cpu_target.typing_context, cpu_target.target_context
        result = compiler.compile_extra(typing, target, function, argument_types, None, flags, {}, self._library)
        typing.insert_user_function(function, make_concrete_template(function.__name__, function, [result.signature]))
        target.insert_user_function(function, result.fndesc)
        if is_entry_point:
            result.fndesc.typemap = result.fndesc.calltypes = None
            self._entry_points[function.__name__] = result.fndesc, result.environment, result.signature

    def finish(self) -> Any:
        """The machine code, in a form that can be pickled."""
        with global_compiler_lock:
            return self._library.serialize_using_object_code(), self._entry_points


def load(finished: Any) -> dict[str, Any]:
    """A compile result for each entry point."""
    code, entry_points = finished
    target = cpu_target.target_context
    library = target.codegen().unserialize_library(code)
    return {
        name: compiler.compile_result(
            entry_point=target.get_executable(library, description, environment),
            signature=signature,
            library=library,
            objectmode=False,
        )
        for name, (description, environment, signature) in entry_points.items()
    }
