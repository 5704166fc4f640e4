# mypy: allow-subclassing-any
"""Compiles all the functions of a group of kernels into one object file. It uses parts of numba that are not public.

Left to itself, numba optimises and assembles each function together with all that it calls, so code at the bottom of
a deep call tree is compiled many times over. Here every function is translated once, and the whole is optimised once.
There is no fastmath: interpreted and compiled kernels must round alike, so that they choose alike among tied plans.
"""

import gc
from types import FunctionType, ModuleType
from typing import Any, get_type_hints

from llvmlite import binding as llvm
from numba.core import compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import make_concrete_template

from xlsolver.engine.compiling import loader, native, vectors
from xlsolver.engine.compiling.doors import Doors

# Steps of numba's for parts of Python that no kernel uses. Each would still analyse every function afresh.
_IDLE_PASSES = {
    *("WithLifting", "InlineClosureLikes", "RewriteDynamicRaises", "MakeFunctionToJitFunction", "InlineInlinables"),
    *("FindLiterallyCalls", "LiteralUnroll", "LiteralPropagationSubPipelinePass", "InlineOverloads"),
    *("NoPythonSupportedFeatureValidation", "DumpParforDiagnostics"),
}


def machine_code(group: ModuleType) -> bytes:
    """An object file that offers the group's entry points, and needs only what `loader.bind_symbols` gives it."""
    loader.bind_symbols()
    with global_compiler_lock:
        thresholds = gc.get_threshold()
        # numba makes millions of objects that live to the end, and the collector would go over them again and again.
        gc.set_threshold(200_000)
        try:
            compilation = _Compilation(group.__name__)
            for name in group.__all__:
                compilation.add_entry_point(name, getattr(group, name))
            return compilation.finish()
        finally:
            gc.set_threshold(*thresholds)


class _Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [step for step in manager.passes if step[0].__name__ not in _IDLE_PASSES]
        manager.finalize()
        return [manager]


class _Compilation:
    """Compiles copies of the functions, which see each other's compiled form. The originals stay interpreted."""

    def __init__(self, name: str) -> None:
        self._typing, self._target = cpu_target.typing_context, cpu_target.target_context
        self._library = self._target.codegen().create_library(name)
        self._library.enable_object_caching()
        self._library._optimize_functions, self._library._optimize_final_module = self._admit, self._optimise
        self._doors = Doors(self._target, self._library.create_ir_module("doors"))
        self._copies: dict[Any, Any] = native.REPLACEMENTS | vectors.REPLACEMENTS
        self._descriptions: dict[Any, Any] = {}

    def add_entry_point(self, name: str, function: FunctionType) -> None:
        self._translated(function)
        self._doors.add(loader.door_name(name), self._descriptions[function])

    def finish(self) -> bytes:
        library = self._library
        library.add_ir_module(self._doors.module)
        for description in self._descriptions.values():
            library.get_function(description.mangled_name).linkage = "internal"
        _, _, (code, _) = library.serialize_using_object_code()
        if library.has_dynamic_globals:
            raise RuntimeError("the machine code holds addresses that are valid in this process only")
        return bytes(code)

    def _admit(self, module: Any) -> None:
        module.data_layout = self._target.codegen()._data_layout

    def _optimise(self) -> None:
        """Most loops here run over a few entries of a sparse line, and unrolling only adds branches to them."""
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization, options.slp_vectorization, options.loop_unrolling = True, False, False
        builder = llvm.create_pass_builder(self._target.codegen()._tm, options)
        builder.getModulePassManager().run(self._library._final_module, builder)

    def _translated(self, function: Any) -> Any:
        if function not in self._copies:
            scope = dict(function.__globals__)
            for name in function.__code__.co_names:
                if isinstance(scope.get(name), FunctionType) and scope[name].__module__.startswith("xlsolver."):
                    scope[name] = self._translated(scope[name])
            copy = self._copies[function] = FunctionType(function.__code__, scope, None, function.__defaults__)
            self._descriptions[function] = self._translate(copy, _argument_types(function))
        return self._copies[function]

    def _translate(self, function: FunctionType, argument_types: tuple[Any, ...]) -> Any:
        """Functions that are translated later can then call it."""
        flags, typing, target = compiler.Flags(), self._typing, self._target
        flags.no_compile = flags.no_cfunc_wrapper = flags.no_cpython_wrapper = flags.no_rewrites = True
        flags.nrt, flags.error_model = False, "numpy"
        result = compiler.compile_extra(
            typing, target, function, argument_types, None, flags, {}, self._library, pipeline_class=_Pipeline
        )
        typing.insert_user_function(function, make_concrete_template(function.__name__, function, [result.signature]))
        target.insert_user_function(function, result.fndesc)
        return result.fndesc


def _argument_types(function: Any) -> tuple[Any, ...]:
    annotations = get_type_hints(function, include_extras=True)
    return tuple(native.numba_type(annotation) for name, annotation in annotations.items() if name != "return")
