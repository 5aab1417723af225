"""What the engine has to say: choices are kept, and warnings are raised too."""

import inspect
import warnings
from collections.abc import Iterable


class DataWarning(UserWarning):
    """Something in the data may make the result other than what was meant."""

    __module__ = "mergehash"


def tell(notes: Iterable[tuple[str, bool]]) -> list[str]:
    """Raise the warnings among the notes at the user's line, and return every note's text."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    texts = []
    for text, is_warning in notes:
        if is_warning:
            warnings.warn(text, DataWarning, stacklevel=level)
        texts.append(text)
    return texts
