"""What can be wrong with B text."""


class NotationError(ValueError):
    """Text that cannot be read. `at` is the offset of the fault in the text."""

    def __init__(self, cause: str, at: int = 0) -> None:
        super().__init__(cause, at)
        self.cause, self.at = cause, at

    def __str__(self) -> str:
        return self.cause


class TypingError(NotationError):
    """A formula that has no type."""


def line_and_column(text: str, at: int) -> tuple[int, int]:
    """Returns the line and the column of an offset, both counted from 1."""
    return text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
