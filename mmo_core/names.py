"""Look names up the way people type them: any case, any punctuation, with a hint on a near miss."""

import difflib
from collections.abc import Iterable, Mapping


def _plain(name: str) -> str:
    return "".join(character for character in name.casefold() if character.isalnum())


def resolve(name: object, known: Iterable[str], kind: str, aliases: Mapping[str, str] | None = None) -> str:
    """The member of `known` that `name` spells. `aliases` maps further spellings to members."""
    if not isinstance(name, str):
        raise TypeError(f"the {kind} must be given by name; got {name!r}")
    known = list(known)
    spellings = {_plain(alias): target for alias, target in (aliases or {}).items()}
    spellings |= {_plain(member): member for member in known}
    if _plain(name) in spellings:
        return spellings[_plain(name)]
    close = dict.fromkeys(spellings[match] for match in difflib.get_close_matches(_plain(name), spellings))
    hint = f"did you mean {' or '.join(close)}?" if close else f"choose from {', '.join(known)}"
    raise ValueError(f"unknown {kind} {name!r}; {hint}")
