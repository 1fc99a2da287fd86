"""What people and programs write where there is no value."""

_MARKS = frozenset(
    (
        *("na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "nd", "n.d.", "n/d", "null", "none"),
        *("nil", "\\n", "missing", "unknown", "undefined", "unavailable", "tbd", "(blank)"),
        *("not available", "not determined", "not found", "no data", "-", "--", "–", "—", ".", "?"),
        *("#n/a", "#na", "#nv", "#null!", "#value!", "#ref!", "#div/0!", "#name?", "#num!"),
    )
)


def is_missing_mark(text: str) -> bool:
    return len(text) < 20 and text.strip().lower() in _MARKS
