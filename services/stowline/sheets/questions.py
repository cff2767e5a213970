"""What a list leaves unclear, in a form that a mapping can answer."""

from __future__ import annotations

from stowline.domain.base import InputError, Model

SHOWN = 10


class Question(Model):
    text: str
    sheet: str | None = None
    """Given if the whole sheet is in doubt."""
    column: str | None = None
    value: str | None = None
    """Given if a mapping of this value would settle it."""
    choices: list[str] = []


class Unclear(InputError):
    def __init__(self, *questions: Question, more: int = 0) -> None:
        self.questions = list(questions)
        rest = [f"... and {more:,} more rows."] if more else []
        super().__init__("\n".join([question.text for question in questions[:SHOWN]] + rest))


class Questions:
    """Gathers them, so that one attempt names several."""

    KEPT = 50

    def __init__(self) -> None:
        self._kept: dict[str, Question] = {}
        self._count = 0

    def add(self, error: Unclear) -> None:
        for question in error.questions:
            if question.text not in self._kept:
                self._count += 1
                if len(self._kept) < self.KEPT:
                    self._kept[question.text] = question

    def raise_any(self) -> None:
        if self._kept:
            raise Unclear(*self._kept.values(), more=max(0, self._count - SHOWN))


class Notes:
    """What was assumed in reading, each said once."""

    def __init__(self) -> None:
        self._about: dict[str, list[str]] = {}

    def add(self, note: str, *items: str) -> None:
        self._about.setdefault(note, []).extend(items)

    def lines(self) -> list[str]:
        found = []
        for note, items in self._about.items():
            names = list(dict.fromkeys(items))
            more = f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else ""
            found.append(f"{note}: {', '.join(names[:SHOWN])}{more}." if names else f"{note}.")
        return found
