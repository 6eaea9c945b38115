"""Named tuples of arrays, as compiled code sees them: one address in a table of integers.

numba would copy seven words for each array into each call, and most of its work would go into that. In the table an
array has its address and then its shape, an integer has its value, and a tuple has its fields one after the other.
This follows the chapter "Extending Numba" of numba's manual.
"""

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import types
from numba.core.typing import signature, templates

_WORD = ir.IntType(64)


class _ArrayView(types.Type):
    def __init__(self, dtype: types.Type, ndim: int) -> None:
        self.dtype = dtype
        self.ndim = ndim
        super().__init__(f"view({dtype}, {ndim})")


class _TupleView(types.Type):
    def __init__(self, title: str, fields: tuple[tuple[str, int, types.Type], ...]) -> None:
        #: For each field: its name, its place in the table, and its type.
        self.fields = fields
        super().__init__(title)

    @property
    def key(self) -> Any:
        return self.name, self.fields


class Packed:
    """A named tuple as an argument of compiled code. The tuple's arrays must outlive the call."""

    def __init__(self, fields: Any) -> None:
        words: list[int] = []
        self._numba_type_ = _pack(fields, words)
        self._table = np.array(words, np.int64)
        self.address = self._table.ctypes.data


def _pack(value: Any, words: list[int]) -> types.Type:
    """Add a value to the table, and return its type."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("A compiled loop needs arrays whose rows follow each other in memory.")
        words += [value.ctypes.data, *value.shape]
        return _ArrayView(numba.from_dtype(value.dtype), value.ndim)
    if isinstance(value, tuple):
        start = len(words)
        named = zip(value._fields, value, strict=True)  # type: ignore[attr-defined]
        fields = tuple((name, len(words) - start, _pack(field, words)) for name, field in named)
        return _TupleView(type(value).__name__, fields)
    words.append(operator.index(value))
    return types.int64


@extending.register_model(_ArrayView)
@extending.register_model(_TupleView)
class _PlaceInTable(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, view_type: types.Type) -> None:
        super().__init__(manager, view_type, _WORD.as_pointer())


@extending.unbox(_TupleView)
def _unbox(_: types.Type, packed: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(packed, "address")
    word = call.pyapi.long_as_longlong(address)
    call.pyapi.decref(address)
    return extending.NativeValue(call.builder.inttoptr(word, _WORD.as_pointer()))


def _word(builder: Any, view: Any, place: int) -> Any:
    """Read a word of the table. It never changes, so a loop need not read it again."""
    word = builder.load(builder.gep(view, [_WORD(place)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


@templates.infer_getattr
class _FieldTypes(templates.AttributeTemplate):
    key = _TupleView

    def generic_resolve(self, view_type: _TupleView, wanted: str) -> Any:
        return next((field_type for name, _, field_type in view_type.fields if name == wanted), None)


@extending.lower_getattr_generic(_TupleView)
def _field(_: Any, builder: Any, view_type: _TupleView, view: Any, wanted: str) -> Any:
    place, field_type = next((place, each) for name, place, each in view_type.fields if name == wanted)
    return _word(builder, view, place) if field_type == types.int64 else builder.gep(view, [_WORD(place)])


@templates.infer_getattr
class _ShapeType(templates.AttributeTemplate):
    key = _ArrayView

    def resolve_shape(self, view_type: _ArrayView) -> Any:
        return types.UniTuple(types.int64, view_type.ndim)


@extending.lower_getattr(_ArrayView, "shape")
def _shape(context: Any, builder: Any, view_type: _ArrayView, view: Any) -> Any:
    lengths = [_word(builder, view, 1 + axis) for axis in range(view_type.ndim)]
    return context.make_tuple(builder, types.UniTuple(types.int64, view_type.ndim), lengths)


@templates.infer_global(len)
class _LengthType(templates.AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return signature(types.int64, *arguments) if isinstance(arguments[0], _ArrayView) else None


@extending.lower_builtin(len, _ArrayView)
def _length(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return _word(builder, arguments[0], 1)


def _index_type(view_type: Any, index_type: Any) -> Any:
    """Return the type of an index that picks one entry of a view, or None for any other index."""
    indices = list(index_type) if isinstance(index_type, types.BaseTuple) else [index_type]
    if not isinstance(view_type, _ArrayView) or len(indices) != view_type.ndim:
        return None
    if not all(isinstance(index, types.Integer) for index in indices):
        return None
    return types.int64 if view_type.ndim == 1 else types.UniTuple(types.int64, view_type.ndim)


@templates.infer_global(operator.getitem)
class _EntryType(templates.AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        view_type, index_type = arguments[0], _index_type(*arguments)
        if index_type is None:
            return None
        # Short integers only save memory. In sums with signed ones, numba would make floats of them.
        entry_type = types.int64 if isinstance(view_type.dtype, types.Integer) else view_type.dtype
        return signature(entry_type, view_type, index_type)


@templates.infer_global(operator.setitem)
class _AssignmentType(templates.AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        view_type, index_type = arguments[0], _index_type(*arguments[:2])
        return None if index_type is None else signature(types.none, view_type, index_type, view_type.dtype)


def _address_of_entry(context: Any, builder: Any, view_type: _ArrayView, view: Any, index: Any) -> Any:
    place = index if view_type.ndim == 1 else builder.extract_value(index, 0)
    for axis in range(1, view_type.ndim):
        place = builder.mul(place, _word(builder, view, 1 + axis))
        place = builder.add(place, builder.extract_value(index, axis))
    first = builder.inttoptr(_word(builder, view, 0), context.get_data_type(view_type.dtype).as_pointer())
    return builder.gep(first, [place], inbounds=True)


@extending.lower_builtin(operator.getitem, _ArrayView, types.Any)
def _read_entry(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    view_type = call.args[0]
    entry = context.unpack_value(builder, view_type.dtype, _address_of_entry(context, builder, view_type, *arguments))
    return context.cast(builder, entry, view_type.dtype, call.return_type)


@extending.lower_builtin(operator.setitem, _ArrayView, types.Any, types.Any)
def _write_entry(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    view_type = call.args[0]
    view, index, value = arguments
    context.pack_value(builder, view_type.dtype, value, _address_of_entry(context, builder, view_type, view, index))
    return context.get_dummy_value()
