"""Whether some people could be together at all, and how to say so."""

from satmatch.model.instance import Instance
from satmatch.model.naming import Name

Circle = tuple[int, ...]  # people of whom every two are a pair

_MAX_NAMES_SHOWN = 6


def share_a_choice(instance: Instance, circle: Circle) -> bool:
    """Whether some place is open to them all; for roommates, whether they can be a pair."""
    table = instance.table
    first, *others = (set(table.partner[table.offsets[a] : table.offsets[a + 1]].tolist()) for a in circle)
    if instance.is_two_sided:
        return bool(first.intersection(*others))
    return len(circle) == 2 and circle[1] in first


def no_shared_choice(instance: Instance, circle: Circle, label: str = "") -> str:
    names = some_of(tuple(instance.names[person] for person in circle))
    why = "share no choice" if instance.is_two_sided else "cannot be a pair"
    return f"{label}{': ' * bool(label)}{names} must be together, and {why}"


def some_of(names: tuple[Name, ...]) -> str:
    """As in "Ana, Bo and Cy"; a long list is cut short."""
    shown = list(map(str, names[:_MAX_NAMES_SHOWN]))
    if len(names) > len(shown):
        shown.append(f"{len(names) - len(shown):,} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)
