"""Writing an instance file, which holds less than a plan."""

from typing import TYPE_CHECKING, cast

from satmatch.api.options import is_plan
from satmatch.errors import warn
from satmatch.files import PathLike
from satmatch.formats import instances
from satmatch.model.instance import Instance

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan


def write(instance: "Instance | Plan", path: PathLike, format: str | None = None) -> None:
    """Writes the instance as JSON, or in `format`. Of a plan, a warning names what the file cannot hold."""
    instances.write(instance_to_write(instance), path, format)


def instance_to_write(subject: "Instance | Plan") -> Instance:
    if not is_plan(subject):
        return cast(Instance, subject)
    details = subject.instance.details
    parts = {
        "rules and wishes": subject.constraints,
        "points": details and details.scoring,
        "gaps that vetoes leave in the ranks": details and details.barred,
        f"settings ({', '.join(subject.settings)})": subject.settings,
    }
    if lost := [name for name, is_there in parts.items() if is_there]:
        warn(f"an instance file holds only lists and seats, so it leaves out the plan's {'; '.join(lost)}")
    return subject.instance
