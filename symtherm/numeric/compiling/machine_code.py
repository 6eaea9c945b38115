"""A loop and the functions that it calls, compiled as one piece and kept on disk.

By itself numba makes machine code of each function together with all below it, so the innermost are compiled six
times over. Here each is only translated, into one library that is optimized at the end. The result is the same for all
networks, and no text of a user's goes into it.
"""

import gc
import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, lowering, typed_passes, types, untyped_passes
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.extending import lower_builtin

from symtherm.numeric.compiling.marks import PARTS, VECTORIZED
from symtherm.numeric.compiling.views import Packed

# The parts that numba knows of. For the loop that is being compiled: its library, and the parts that are in it.
_registered: set[Callable[..., Any]] = set()
_libraries: list[Any] = []
_translated: dict[tuple[Any, ...], Any] = {}


def compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
    """Return a loop as machine code, from the disk if it is there."""
    for part in PARTS - _registered - {loop}:
        _register(part)

    # numba would notice a change in the loop's own file alone. The name of its file on disk now tells of any.
    solvers = Path(__file__).parent.parent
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


class _ShortCode(lowering.Lower):
    """Short code compiles faster and runs no slower, but for the long loops that vector instructions can take."""

    def post_lower(self) -> None:
        super().post_lower()
        self.function.attributes.add("noinline" if self.func_ir.func_id.func in VECTORIZED else "optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _ToShortCode(typed_passes.NativeLowering):
    _name = "symtherm_lowering"
    lowering_class = _ShortCode


class _Plain(compiler.CompilerBase):
    """The few of numba's passes that plain loops need."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("plain")
        passes.add_pass(untyped_passes.TranslateByteCode)
        passes.add_pass(untyped_passes.FixupArgs)
        passes.add_pass(untyped_passes.IRProcessing)
        passes.add_pass(untyped_passes.ReconstructSSA)
        passes.add_pass(typed_passes.NopythonTypeInference)
        passes.add_pass(typed_passes.PreLowerStripPhis)
        passes.add_pass(typed_passes.IRLegalization)
        passes.add_pass(typed_passes.AnnotateTypes)
        passes.add_pass(_ToShortCode)
        passes.add_pass(typed_passes.NoPythonBackend)
        passes.finalize()
        return [passes]


class _InOneLibrary(_Plain):
    """The compiler of a loop, with a library that the parts can add to."""

    def __init__(self, typing_context: Any, target_context: Any, _: Any, *rest: Any) -> None:
        library = target_context.codegen().create_library("symtherm")
        library.enable_object_caching()
        _libraries[:] = [library]
        _translated.clear()
        super().__init__(typing_context, target_context, library, *rest)

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with _without_waste(self.state.library):
            return super().compile_extra(function)


@contextmanager
def _without_waste(library: Any) -> Iterator[None]:
    """Spare numba a third of its work while it compiles a loop. None of this changes the result."""
    find_type = types.Function.get_call_type
    found: dict[tuple[Any, ...], Any] = {}

    def remember_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        # For each "+" anew, numba would try all that it knows of arrays, texts and dates.
        key = (function, *arguments, *dict(keywords).items())
        if key not in found:
            found[key] = find_type(function, context, arguments, keywords)
        return found[key]

    types.Function.get_call_type = remember_type
    # Each part is optimized with the whole library, so it need not be on its own.
    library._optimize_functions = lambda module: setattr(module, "data_layout", str(library.codegen.target_data))
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        types.Function.get_call_type = find_type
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
        flags.no_cpython_wrapper = True
        flags.no_cfunc_wrapper = True
        flags.error_model = "numpy"
        contexts = (cpu_target.typing_context, cpu_target.target_context)
        library = _libraries[0]
        _translated[key] = compiler.compile_extra(*contexts, part, argument_types, None, flags, {}, library, _Plain)
    return _translated[key]
