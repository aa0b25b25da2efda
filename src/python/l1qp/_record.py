"""JSON objects as Python objects."""

import json
from typing import Any


class Record(dict[str, Any]):
    """A dictionary whose keys can also be read as attributes: `record["g"]` is `record.g`."""

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(f"{key!r} is none of {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


def parse(text: str) -> Record:
    record: Record = json.loads(text, object_hook=Record)
    return record
