"""A loop and the functions that it calls, compiled as one piece and kept on disk.

By itself numba makes machine code of each function together with all below it, so the innermost are compiled six
times over. Here each is only translated, into one library that is optimized at the end. The result is the same for all
networks, and no text of a user's goes into it.
"""

import gc
import hashlib
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, types
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.extending import lower_builtin

from symtherm.numeric.switched.compiling.views import Packed

# The parts that numba knows of. For the loop that is being compiled: its library, and the parts that are in it.
_registered: set[Callable[..., Any]] = set()
_libraries: list[Any] = []
_translated: dict[tuple[Any, ...], Any] = {}


def compiled(loop: Callable[..., Any], parts: Iterable[Callable[..., Any]]) -> Callable[..., Any]:
    """Return a loop as machine code, from the disk if it is there."""
    for part in set(parts) - _registered - {loop}:
        _register(part)

    # numba would notice a change in the loop's own file alone. The name of its file on disk now tells of any.
    solvers = Path(inspect.getfile(loop)).parent.parent
    sources = b"".join(source.read_bytes() for source in sorted(solvers.rglob("*.py")))
    loop.__qualname__ = f"{loop.__name__}_{hashlib.sha256(sources).hexdigest()[:12]}"

    # Division by zero gives inf, as in numpy.
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": _InOneLibrary}
    try:
        function = numba.njit(cache=True, **options)(loop)
    except RuntimeError:
        # No folder can be written to, so each process compiles anew.
        function = numba.njit(**options)(loop)

    def call(*arguments: Any) -> Any:
        return function(*(Packed(each) if isinstance(each, tuple) else each for each in arguments))

    return call


class _InOneLibrary(compiler.Compiler):
    """numba's compiler, with a library that the parts can add to."""

    def __init__(self, typing_context: Any, target_context: Any, _: Any, *rest: Any) -> None:
        library = target_context.codegen().create_library("symtherm")
        library.enable_object_caching()
        _libraries[:] = [library]
        _translated.clear()
        super().__init__(typing_context, target_context, library, *rest)

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        # Python would spend a sixth of the time on looking for garbage among the compiler's many objects.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


def _register(part: Callable[..., Any]) -> None:
    """Tell numba what a call of a part returns, and how to make that call."""

    class Call(templates.AbstractTemplate):
        def generic(self, arguments: tuple[Any, ...], _: Any) -> Any:
            return _translation(part, tuple(map(types.unliteral, arguments))).signature

    def make_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.call_internal(builder, _translation(part, signature.args).fndesc, signature, arguments)

    templates.infer_global(part)(Call)
    lower_builtin(part, types.VarArg(types.Any))(make_call)
    _registered.add(part)


def _translation(part: Callable[..., Any], argument_types: tuple[Any, ...]) -> Any:
    """Add a part to the library, unless it is there for these types."""
    key = (part, *argument_types)
    if key not in _translated:
        flags = compiler.Flags()
        flags.no_compile = True
        flags.no_rewrites = True
        flags.no_cpython_wrapper = True
        flags.no_cfunc_wrapper = True
        flags.error_model = "numpy"
        contexts = (cpu_target.typing_context, cpu_target.target_context)
        _translated[key] = compiler.compile_extra(*contexts, part, argument_types, None, flags, {}, _libraries[0])
    return _translated[key]
