"""Answers from Python objects and from JSON. No package is imported for the sake of its types."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AnySet
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.formats.answers.roster import Answers, Roster, is_sides, shown
from maxcut_ta.runtime.checks import refusal

#: In a table of samples, the columns that count them, the surest first; and others that tools add.
COUNT_COLUMNS = ("num_occurrences", "count", "counts", "shots", "probability")
OTHER_COLUMNS = ("", "unnamed: 0", "energy", "chain_break_fraction", "cut", "objective")


def from_object(given: Any, roster: Roster, is_json: bool = False) -> Answers:
    if isinstance(given, Answers):
        return given
    if isinstance(given, tuple) and isinstance(getattr(given, "sample", None), Mapping):  # SampleSet.first
        return from_object(given[0], roster)
    if hasattr(given, "record") and hasattr(given, "variables"):  # dimod's SampleSet
        return roster.labelled(list(given.variables), given.record.sample).counted(
            given.record.num_occurrences
        )
    if hasattr(given, "sides") and hasattr(given, "graph"):
        return roster.labelled(given.graph.labels, given.sides[None])
    if hasattr(given, "x") and hasattr(given, "terms"):
        values = list(given.x.values()) if isinstance(given.x, Mapping) else given.x
        return roster.labelled(given.terms.variables, [values])
    if hasattr(given, "columns") and hasattr(given, "to_numpy"):
        names = list(given.columns)
        labels, count = split_columns(names, roster)
        values = given[[names[at] for at in labels]].to_numpy()
        if (
            len(labels) == 1
            and roster.find(names[labels[0]]) is None
            and _are_bit_strings([*values[:, 0]], roster)
        ):
            answers = roster.bit_strings([*values[:, 0]])
        else:
            answers = roster.labelled([names[at] for at in labels], values)
        return answers if count is None else answers.counted(given[names[count]].to_numpy())
    if hasattr(given, "items"):  # a pandas Series too
        return _from_mapping(dict(given.items()), roster, is_json)
    if isinstance(given, AnySet):
        return roster.one_side(list(given))
    if isinstance(given, str):
        return roster.bit_strings([given])
    if hasattr(given, "__array__"):
        given = np.asarray(given)
        if given.ndim == 2:
            return roster.in_order(given)
        given = given.tolist() if given.ndim == 1 else given.shape
        if isinstance(given, tuple):
            raise InputError(f"an array of answers must have one or two dimensions; its shape is {given}")
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise refusal("answers", "be a path, labels, rows of bits, counts or a SampleSet", given)
    if isinstance(given, tuple) and len(given) == 2 and all(isinstance(side, AnySet) for side in given):
        one, other = map(list, given)
        return roster.labelled(one + other, [[True] * len(one) + [False] * len(other)])
    return _from_list(list(given), roster, is_json)


def split_columns(
    names: Sequence[Any], roster: Roster, is_text: bool = False
) -> tuple[list[int], int | None]:
    """The columns that should be labels, and the one that counts."""
    added = [
        at
        for at, name in enumerate(names)
        if _plain(name) in COUNT_COLUMNS + OTHER_COLUMNS and roster.find(name, is_text) is None
    ]
    count = next((at for known in COUNT_COLUMNS for at in added if _plain(names[at]) == known), None)
    return [at for at in range(len(names)) if at not in added], count


def _plain(name: Any) -> Any:
    return name.lower() if isinstance(name, str) else name


def _from_mapping(given: dict[Any, Any], roster: Roster, is_json: bool) -> Answers:
    if not given and len(roster):
        raise InputError("there are no answers")
    if given.get("type") == "SampleSet":
        return _from_stored_samples(given, roster)
    if isinstance(given.get("x"), list) and isinstance(given.get("variables"), list):  # from qubo --json
        return _stored_rows(given["variables"], [given["x"]], roster)
    if isinstance(given.get("side"), list):  # from solve --json
        return roster.one_side(given["side"])
    if isinstance(given.get("counts"), Mapping):
        return _from_mapping(dict(given["counts"]), roster, is_json)
    keys, values = list(given), list(given.values())
    if _are_bit_strings(keys, roster):
        return roster.bit_strings(keys).counted(_flat(values))
    if (
        keys
        and all(isinstance(key, tuple) for key in keys)
        and is_sides(keys[0])
        and roster.find(keys[0]) is None
    ):
        return _from_list(keys, roster, is_json).counted(_flat(values))
    return roster.labelled(keys, [values], is_json)


def _flat(values: list[Any]) -> Any:
    return values if all(isinstance(value, numbers.Real) for value in values) else None


def _are_bit_strings(items: list[Any], roster: Roster) -> bool:
    """Texts that are not all labels, and most of whose first few are made of bits."""
    if not items or not all(isinstance(item, str) for item in items):
        return False
    looks = [item.startswith(("0x", "0b")) or not item.strip("01 ") for item in items[:9]]
    return 2 * sum(looks) > len(looks) and any(roster.find(item) is None for item in items)


def _from_list(items: list[Any], roster: Roster, is_json: bool) -> Answers:
    if not items:
        raise InputError("there are no answers")
    if _are_values(items, roster):
        return roster.in_order([items])
    if _are_bit_strings(items, roster):
        return roster.bit_strings(items)
    first = items[0]
    if all(isinstance(item, tuple) and len(item) == 2 for item in items) and roster.find(first) is None:
        keys, counts = map(list, zip(*items, strict=True))  # as `Counter.most_common` gives them
        if _are_bit_strings(keys, roster):
            return roster.bit_strings(keys).counted(_flat(counts))
    if isinstance(first, str | bytes | numbers.Number) or all(
        roster.find(item) is not None for item in items
    ):
        return roster.one_side(items)
    if not isinstance(first, Iterable) and not hasattr(first, "to_dict"):
        return roster.one_side(items)
    if all(isinstance(item, list | tuple | np.ndarray) and np.ndim(item[:1]) == 1 for item in items[:64]):
        try:
            rows = np.array(items)
        except ValueError:
            rows = np.zeros(0)
        if rows.shape == (len(items), len(roster)) and rows.dtype.kind in "biuf":
            return roster.in_order(rows)
    return Answers.joined([_one_of_many(at, item, roster, is_json) for at, item in enumerate(items, 1)])


def _are_values(items: list[Any], roster: Roster) -> bool:
    """Labels do not repeat, so numbers that do are one row of values, of the right length or not."""
    if not all(isinstance(item, numbers.Real | np.bool_) for item in items):
        return False
    if not is_sides(items):
        return len(items) == len(roster) and 2 * len(set(items)) <= len(items)
    return len(items) == len(roster) or len(set(items)) < len(items) or isinstance(items[0], bool | np.bool_)


def _one_of_many(number: int, item: Any, roster: Roster, is_json: bool) -> Answers:
    try:
        return from_object(set() if isinstance(item, list) and not item else item, roster, is_json)
    except InputError as error:
        cause = str(error)
        raise InputError(
            cause.replace("answer 1 ", f"answer {number} ", 1)
            if cause.startswith("answer 1 ")
            else f"answer {number}: {cause}"
        ) from None


def _stored_rows(labels: list[Any], rows: Any, roster: Roster) -> Answers:
    if len(rows) and len(rows[0]) != len(labels):
        raise InputError(f"there are {len(rows[0]):,} values for {len(labels):,} labels")
    return roster.labelled(labels, rows)


def _from_stored_samples(given: dict[str, Any], roster: Roster) -> Answers:
    """What dimod's `to_serializable` gives. Packed samples are bits, the lowest first, in 32-bit words."""
    try:
        labels, rows = list(given["variable_labels"]), np.array(given["sample_data"]["data"])
        counts = np.array(given["vectors"]["num_occurrences"]["data"])
        if given.get("sample_packed", True):
            bits = np.unpackbits(rows.astype("<u4").view(np.uint8), axis=1, bitorder="little")
            rows = bits[:, : len(labels)].astype(bool)
        _ = rows.shape[1]
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"this SampleSet is damaged ({shown(error)})") from None
    return _stored_rows(labels, rows, roster).counted(counts)
