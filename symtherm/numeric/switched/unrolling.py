"""Writing out the loops of a function over a few modes, since a short loop costs Python more than its arithmetic.

``for i in modes: q[i] += a[i]`` becomes ``q_0 += a_0; q_1 += a_1``. Likewise ``sum(… for i in modes)`` becomes a
written sum, and ``q[:]`` becomes ``(q_0, q_1)``. The function computes the same with or without this.
"""

import ast
import inspect
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any


class _Unroller(ast.NodeTransformer):
    def __init__(self, count: int, mode: int | None = None) -> None:
        self.count, self.mode = count, mode

    def visit_For(self, node: ast.For) -> Any:
        if not _is_name(node.iter, "modes"):
            return self.generic_visit(node)
        return [line for lines in zip(*map(self._copies, node.body), strict=True) for line in lines]

    def visit_Call(self, node: ast.Call) -> Any:
        if _is_name(node.func, "sum") and isinstance(terms := node.args[0], ast.GeneratorExp):
            return reduce(lambda a, b: ast.BinOp(a, ast.Add(), b), self._copies(terms.elt))
        return self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> Any:
        if isinstance(node.value, ast.Name) and _is_name(node.slice, "i"):
            return ast.Name(f"{node.value.id}_{self.mode}", node.ctx)
        if isinstance(node.value, ast.Name) and isinstance(node.slice, ast.Slice):
            return ast.Tuple([ast.Name(f"{node.value.id}_{i}", node.ctx) for i in range(self.count)], node.ctx)
        return self.generic_visit(node)

    def _copies(self, node: ast.AST) -> list[Any]:
        text = ast.unparse(node)
        copies = [_Unroller(self.count, mode).visit(ast.parse(text).body[0]) for mode in range(self.count)]
        return [each.value for each in copies] if isinstance(node, ast.expr) else copies


def _is_name(node: ast.AST, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


@lru_cache(maxsize=32)
def unrolled(function: Callable[..., Any], count: int) -> Callable[..., Any]:
    """Return the function written out for ``count`` modes, or as it is if its source is not at hand."""
    try:
        tree = _Unroller(count).visit(ast.parse(inspect.getsource(function)))
    except OSError:
        return function
    names = dict(function.__globals__)
    exec(compile(ast.fix_missing_locations(tree), f"<{function.__name__}, {count} modes>", "exec"), names)
    return names[function.__name__]
