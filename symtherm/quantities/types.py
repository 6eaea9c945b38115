"""Names for the kinds of argument that recur through the package."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias, Union

import numpy as np
import sympy

if TYPE_CHECKING:
    import pandas as pd

#: One name, or several.
Names = str | Iterable[str]
#: A number in SI, a number with a unit, a name, an expression as text, or a sympy expression.
Quantity: TypeAlias = float | str | sympy.Expr
#: Seconds, or text such as "1 h".
Duration = float | str
#: Many quantities.
Series = Union[Sequence[Quantity], np.ndarray, "pd.Series"]
#: One time or many, each a span from the start or a date.
Times = Union[Duration, Series, datetime.date, np.datetime64, Sequence[datetime.date], "pd.Index"]
#: A quantity for each of some names, as the user gives them.
Values = Mapping[str, Quantity]
#: One number in SI, or one for each of many cases.
Numbers = float | np.ndarray
#: What acts on a network, by name: quantities, series, functions of the time in s or Fourier series; or a table.
Inputs = Union[Mapping[str, object], "pd.DataFrame", None]
