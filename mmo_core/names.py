"""Look names up the way people type them: any case, any punctuation, with a hint on a near miss."""

import difflib
from collections.abc import Iterable, Mapping


def _simplified(name: str) -> str:
    """The letters and digits of a name, in lower case."""
    return "".join(character for character in name.casefold() if character.isalnum())


def resolve(name: object, known: Iterable[str], kind: str, aliases: Mapping[str, str] | None = None) -> str:
    """Find the member of `known` that `name` spells, ignoring case and punctuation.

    `kind` is what messages call it, such as "problem", and `aliases` maps further spellings to members. If nothing
    matches, a `ValueError` suggests similar names, or lists all if none is similar.
    """
    if not isinstance(name, str):
        raise TypeError(f"the {kind} must be given by name; got {name!r}")
    known = list(known)

    member_of = {}
    if aliases:
        for alias, member in aliases.items():
            member_of[_simplified(alias)] = member
    for member in known:
        member_of[_simplified(member)] = member

    spelling = _simplified(name)
    if spelling in member_of:
        return member_of[spelling]

    close_spellings = difflib.get_close_matches(spelling, member_of)
    suggestions = dict.fromkeys(member_of[close] for close in close_spellings)  # in order, without repeats
    if suggestions:
        raise ValueError(f"unknown {kind} {name!r}; did you mean {' or '.join(suggestions)}?")
    raise ValueError(f"unknown {kind} {name!r}; choose from {', '.join(known)}")
