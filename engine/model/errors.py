"""The errors that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message is plain text for a planner and says what to do."""


class NotAnAmount(InputError):
    """A cell that stands in the way of adding up its column, at this position in it."""

    def __init__(self, position: int, remedy: str) -> None:
        super().__init__(remedy)
        self.position = position
