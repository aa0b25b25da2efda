"""HTML for a notebook's cell."""

import html
import re
from collections.abc import Iterable, Sequence


def fragment(page: str) -> str:
    """The style and the body of a report. Its rules touch nothing outside it."""
    return "".join(re.findall(r"<style>.*?</style>|(?<=<body>).*(?=</body>)", page, re.S))


def table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        texts = (f"{cell:.8g}" if isinstance(cell, float) else html.escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    return f"<table>{line('th', titles)}{''.join(line('td', row) for row in rows)}</table>"
