"""JSON input, with errors that give the line and a limit on nesting."""

import json
from collections import Counter
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.text.lines import MOST_DEPTH, Text, quoted
from maxcut_ta.runtime.machine import require_memory


def parse_json(text: Text, unique_keys: bool = False) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise text.error(None, f"the key {quoted(twice)} comes twice")
        return found

    too_deep = text.error(None, f"the JSON is nested more than {MOST_DEPTH} deep")
    require_memory(20 * len(text.body), f"{text.name}: reading JSON of this size")
    try:
        value = json.loads(
            text.without_preamble().decode(), object_pairs_hook=unique if unique_keys else None
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"this is not valid JSON ({error.msg})") from None
    except RecursionError:
        raise too_deep from None
    except ValueError as error:  # a number of thousands of digits
        raise text.error(None, f"this is not valid JSON ({error})") from None
    level = [value]
    for _ in range(MOST_DEPTH + 1):
        containers = [item for item in level if isinstance(item, dict | list)]
        if not containers:
            return value
        level = [
            inner for item in containers for inner in (item.values() if isinstance(item, dict) else item)
        ]
    raise too_deep
