"""The terms of a QUBO or Ising problem, from the dicts and matrices that callers pass in."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.conversion import total_slack
from maxcut_ta.linalg.matrices import entries_of, real_with_slack, square_with_slack
from maxcut_ta.maxcut.build import warn

_AS_DICT = "give them as a dict {(i, j): value}"


@dataclass(frozen=True, eq=False, repr=False)
class Terms:
    """scale·(offset + Σ values[k]·x[firsts[k]]·x[seconds[k]]). A term with equal indices is linear."""

    variables: Sequence[Hashable]  #: their names
    firsts: Array  #: each term's first variable, by its place
    seconds: Array  #: and its second
    values: Array  #: the coefficients
    sense: str = "min"  #: `min` or `max`, by the file's convention
    format: str = "python"  #: that it was read from
    named: bool = False  #: whether the caller gave names, and so wants a dict back
    spins: bool = False  #: whether x is -1 or 1, and not 0 or 1
    offset: float = 0.0  #: the constant
    scale: float = 1.0  #: the factor
    slack: float = 0.0  #: the most by which rounding the user's numbers has moved any objective

    def __repr__(self) -> str:
        return f"Terms(variables={len(self.variables)}, terms={len(self.values)}, sense='{self.sense}')"


def is_model(given: Any) -> bool:
    """Whether it is one of dimod's models. A caller who has one has imported dimod."""
    dimod = sys.modules.get("dimod")
    return dimod is not None and isinstance(given, dimod.BinaryQuadraticModel)


def qubo_terms(qubo: Any) -> Terms:
    if is_model(qubo):
        offset, lost = real_with_slack(qubo.offset, "the model's offset")
        terms = _terms(dict(qubo.linear), dict(qubo.quadratic), spins=qubo.vartype.name == "SPIN", slack=lost)
        return replace(terms, offset=offset.item())
    if isinstance(qubo, Terms):
        return qubo
    terms = _terms({}, qubo, spins=False, slack=0.0)
    return replace(terms, variables=list(qubo.columns)) if _is_labelled(qubo) else terms


def _is_labelled(matrix: Any) -> bool:
    """Whether it is a DataFrame whose columns name the variables."""
    names = list(getattr(matrix, "columns", ()))
    return bool(names) and len(set(names)) == len(names)


def _aligned(matrix: Any) -> Any:
    """A DataFrame's rows are put in the order of its columns. A table of terms must not pass for a matrix."""
    if _is_labelled(matrix):
        names, rows = list(matrix.columns), list(getattr(matrix, "index", ()))
        if len(rows) == len(names) and set(rows) == set(names):
            return matrix.loc[names]
        if {"source", "target"} <= set(names) or names[2:] == ["weight"]:
            raise InputError(f"this DataFrame is a table of terms, not a matrix; {_AS_DICT}")
    elif isinstance(matrix, list) and len(matrix) == 3 and all(map(_is_term, matrix)):
        warn(f"read the three tuples as the rows of a matrix; if they are terms, {_AS_DICT}")
    return matrix


def _is_term(row: Any) -> bool:
    return isinstance(row, tuple) and len(row) == 3 and all(type(end) is int and end >= 0 for end in row[:2])


def ising_terms(h: Any, couplings: Any) -> Terms:
    if h is None or isinstance(h, Mapping):
        return _terms(h or {}, couplings, spins=True, slack=0.0)
    if _is_labelled(couplings) and hasattr(h, "loc") and set(h.index) == set(couplings.columns):
        h = h.loc[list(couplings.columns)]
    fields, slack = real_with_slack(h.toarray() if hasattr(h, "toarray") else h, "h")
    if fields.ndim > 2 or fields.size != max(fields.shape, default=1):
        raise InputError(f"h must be a vector; its shape is {fields.shape}")
    return _terms(dict(enumerate(fields.ravel().tolist())), couplings, spins=True, slack=slack)


def _terms(fields: Mapping[Hashable, Any], pairs: Any, *, spins: bool, slack: float) -> Terms:
    places: dict[Hashable, int]
    if isinstance(pairs, Mapping):
        if odd := [key for key in pairs if not (isinstance(key, tuple) and len(key) == 2)]:
            raise InputError(f"the key {odd[0]!r} is not a pair of variables")
        names = dict.fromkeys([*fields, *(name for pair in pairs for name in pair)])
        places = {name: at for at, name in enumerate(names)}
        firsts, seconds = (np.array([places[pair[end]] for pair in pairs]) for end in (0, 1))
        values, lost = _coefficients(pairs)
    else:
        square, lost = square_with_slack(_aligned(pairs), "the matrix")
        places = {at: at for at in range(square.shape[0])}
        firsts, seconds, values = entries_of(square)
        if not fields.keys() <= places.keys():
            raise InputError(f"h does not match the matrix's {len(places)} rows")
    if spins and values[firsts == seconds].any():
        raise InputError("J couples a spin to itself; put fields in h and constants in offset")
    linear, (strengths, lost_in_fields) = [places[name] for name in fields], _coefficients(fields)
    return Terms(
        list(places),
        np.concatenate((firsts, linear)).astype(np.int64),
        np.concatenate((seconds, linear)).astype(np.int64),
        np.concatenate((values, strengths)),
        named=isinstance(pairs, Mapping),
        spins=spins,
        slack=total_slack([slack, lost, lost_in_fields]),
    )


def _coefficients(by_key: Mapping[Any, Any]) -> tuple[Array, float]:
    values, slack = real_with_slack(list(by_key.values()), "the list of coefficients")
    if values.ndim != 1:
        raise InputError("each coefficient must be one number")
    return values, slack
