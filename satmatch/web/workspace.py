"""All that the user has given and got. It lives in the server, so a reload of the page loses nothing."""

import itertools
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from threading import RLock
from typing import IO

from satmatch.errors import InputError, SatmatchError, require_choice
from satmatch.files import atomic_write
from satmatch.formats.tables.questions import Remedy, with_edits
from satmatch.formats.tables.reading.record import Reading
from satmatch.formats.tables.request import PLAN_ROLES
from satmatch.model.objectives import MIN_CHANGES
from satmatch.web import choices, uploads
from satmatch.web.choices import TABLE_PARTS, Json
from satmatch.web.parts import Glance, guess_parts
from satmatch.web.runs import PageRun
from satmatch.web.worker import Worker

_AUTOMATIC = "auto"  # a workbook's sheet that is left to the reader


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.runs: dict[int, PageRun] = {}
        self._folder, self._uploads = folder, folder / "uploads"
        self._uploads.mkdir()
        self._files: dict[str, Glance] = {}
        self._chosen_parts: dict[str, str] = {}  # by file, or by book.xlsx#Sheet
        self._options: Json = {}  # arguments of `read_tables`, from answers and settings
        self._reading: Json | None = None
        self._revision = 0  # counts the readings, so that a run can tell that it is out of date
        self._goals = dict(choices.DEFAULT_GOALS)
        self._run_numbers = itertools.count(1)
        self._lock = RLock()
        self._closed = False
        self._reader, self._solver, self._explainer = Worker(folder), Worker(folder), Worker(folder)
        self._reader.warm_up()

    def to_dict(self) -> Json:
        with self._lock:
            parts = self._parts()
            return {
                "files": [self._file_data(name, parts) for name in self._files],
                "options": self._options,
                "option_flags": {name: _flags(name, value) for name, value in self._options.items()},
                "settings": choices.SETTINGS,
                "plan_roles": PLAN_ROLES,
                "reading": self._reading,
                "revision": self._revision,
                "goals": self._goals,
                "runs": [run.to_dict() for run in self.runs.values()],
                "max_upload_bytes": uploads.MAX_UPLOAD_BYTES,
            }

    def close(self) -> None:
        """Ends the workers, and waits for any request that is still writing to the folder."""
        workers = self._reader, self._solver, self._explainer
        for worker in workers:
            worker.hang_up()
        for worker in workers:
            worker.close()
        with self._lock:
            self._closed = True

    # Files, and how they are read.

    def add_files(self, files: Mapping[str, IO[bytes]], part: str | None = None) -> None:
        """A file replaces an earlier one of its name, and keeps that one's part and settings."""
        for name in files:
            uploads.require_plain_name(name)
        if part is not None:
            require_choice("part", part, choices.PARTS)
        with self._editing():
            if len(self._files.keys() | files.keys()) > uploads.MAX_FILES:
                raise InputError(f"the page takes {uploads.MAX_FILES} files at most")
            for name, content in files.items():
                with atomic_write(self._uploads / name) as stream:
                    shutil.copyfileobj(content, stream)
            glances = self._reader.ask("glance", self._uploads, names=list(files))
            self._files |= {name: Glance(*each) for name, each in zip(files, glances, strict=True)}
            if part is not None:
                for name in files:
                    self._assign(name, part)

    def remove_files(self, only: str | None = None) -> None:
        """With the last file go the seats and rules, which name its people and places."""
        with self._editing():
            for name in list(self._files) if only is None else [only]:
                require_choice("file", name, self._files)
                del self._files[name]
                (self._uploads / name).unlink(missing_ok=True)
            if not self._files:
                self._options, self._goals = {}, self._goals | {"seats": [], "rules": []}

    def choose_part(self, source: str, part: str) -> None:
        """Says what a file or a sheet holds."""
        with self._editing():
            require_choice("file", source, self._sources())
            require_choice(
                "part", part, choices.PARTS if source in self._files else (*TABLE_PARTS, _AUTOMATIC)
            )
            self._assign(source, part)

    def edit_reading(self, edits: Json) -> None:
        """Column roles add to the earlier ones. Any other setting replaces its own, and None removes it."""
        edits = dict(choices.reading_edits(edits))
        with self._editing():
            if edits.get("columns"):
                edits["columns"] = self._options.get("columns", {}) | edits["columns"]
            merged = self._options | edits
            self._options = {name: value for name, value in merged.items() if value or type(value) is int}

    def answer(self, flags: str) -> None:
        """Takes one of the answers that the reading offers. It is named, since its options may hold files."""
        with self._editing():
            questions = self._reading["questions"] if self._reading else []
            offered = {
                each["flags"]: each["options"] for question in questions for each in question["answers"]
            }
            if flags not in offered:
                raise InputError("that question is no longer open")
            self._options = with_edits(self._options, offered[flags])

    # Goals and runs.

    def edit_goals(self, edits: Json) -> None:
        with self._lock:
            self._goals = self._goals | choices.goal_edits(edits)

    def start_run(self) -> PageRun:
        with self._lock:
            if self._closed or self._reading is None or not self._reading["ready"]:
                raise InputError("the files are not ready: see step 1")
            if any(run.is_running for run in self.runs.values()):
                raise InputError("a run is still going: wait for it, or stop it")
            earlier = self._earlier_result() if MIN_CHANGES in self._goals["objectives"] else None
            number = next(self._run_numbers)
            folder, stem = self._folder / str(number), self._free_stem(number)
            run = PageRun(number, folder, stem, self._goals, self._revision, self._solver)
            run.inputs.mkdir(parents=True)
            for name in self._files_in_use():
                shutil.copyfile(self._uploads / name, run.inputs / name)
            files = {"constraints": rules} if (rules := self._file_for("constraints")) else {}
            if earlier is not None:
                is_upload = earlier.parent == self._uploads
                files["previous"] = earlier.name if is_upload else f"{run.stem}-earlier.json"
                shutil.copyfile(earlier, run.inputs / files["previous"])
            reading = {key: self._reading[key] for key in ("places", "sheets")}
            run.start(source=self._source(), reading=reading, files=files)
            self.runs[number] = run
            return run

    def remove_run(self, run: PageRun) -> None:
        with self._lock:
            if run.is_running:
                raise InputError("stop the run first")
            self.runs.pop(run.number, None)
            shutil.rmtree(run.folder, ignore_errors=True)

    def why(self, run: PageRun, person: str, search: bool) -> Json | None:
        """None if a later question took its turn before it had an answer."""
        if run.outcome is None or "placed" not in run.outcome:
            raise InputError("this run has no allocation to explain")
        self._explainer.stop()
        given = {key: run.outcome[key] for key in ("source", "flags")}
        return self._explainer.ask("why", run.inputs, person=person, search=search, **given)

    @contextmanager
    def _editing(self) -> Iterator[None]:
        """Reads the files again after the block. What was said of a table goes when the table does."""
        with self._lock:
            if self._closed:
                raise SatmatchError("satmatch is closing")
            before = self._tables()
            yield
            sources = self._sources()
            self._chosen_parts = {name: part for name, part in self._chosen_parts.items() if name in sources}
            after = self._tables()
            self._forget({part for part in TABLE_PARTS if before.get(part) != after.get(part)})
            self._revision += 1
            self._reading = self._read() if self._files else None

    def _assign(self, source: str, part: str) -> None:
        """Another source that was chosen for that part is guessed anew."""
        for name, chosen in list(self._chosen_parts.items()):
            if name == source or (chosen == part != "unused"):
                del self._chosen_parts[name]
        if part != _AUTOMATIC:
            self._chosen_parts[source] = part

    def _forget(self, parts: set[str]) -> None:
        if "left" in parts:
            self._options = {}
        for part in parts:
            self._options.pop(part, None)
            self._options.pop(f"{part}_as", None)
        roles = self._options.pop("columns", {})
        if kept := {key: role for key, role in roles.items() if key.partition(":")[0] not in parts}:
            self._options["columns"] = kept

    def _read(self) -> Json:
        try:
            if "left" not in self._tables():
                raise InputError("add the file that holds people's choices, or say which one it is")
            rules = self._file_for("constraints")
            reading: Json = self._reader.ask("read", self._uploads, source=self._source(), rules_file=rules)
            if reading is None:
                raise InputError("the reading was stopped")
        except SatmatchError as error:
            empty: Json = {"people": [], "places": [], "rules": [], "warnings": []}
            return Reading(questions=[InputError(str(error))]).to_dict() | empty
        if reading["ready"]:
            self._solver.warm_up()
        return reading

    def _sources(self) -> list[str]:
        """Every file, and every sheet of a workbook that has several."""
        sheets = [f"{name}#{title}" for name, glance in self._files.items() for title in glance.sheets]
        return [*self._files, *sheets]

    def _parts(self) -> dict[str, str]:
        """By file, and then by each sheet that was given one."""
        of_files = {name: part for name, part in self._chosen_parts.items() if name in self._files}
        return guess_parts(self._files, of_files) | self._chosen_parts

    def _tables(self) -> dict[str, str]:
        return {part: source for source, part in self._parts().items() if part in TABLE_PARTS}

    def _source(self) -> Json:
        """The arguments of `read_tables`."""
        return self._tables() | self._options

    def _file_for(self, part: str) -> str | None:
        return next((name for name, each in self._parts().items() if each == part), None)

    def _files_in_use(self) -> list[str]:
        named = [self._file_for("constraints"), *(self._source().get(part) for part in TABLE_PARTS)]
        return [name for name in self._files if any(f"{each}#".startswith(f"{name}#") for each in named)]

    def _file_data(self, name: str, parts: dict[str, str]) -> Json:
        sources = {title: f"{name}#{title}" for title in self._files[name].sheets}
        sheets = [
            {"title": title, "source": source, "part": parts.get(source, _AUTOMATIC)}
            for title, source in sources.items()
        ]
        return {"name": name, "part": parts[name], "sheets": sheets}

    def _earlier_result(self) -> Path:
        chosen = self._goals["previous"]
        if chosen == "file" and (name := self._file_for("previous")):
            return self._uploads / name
        if chosen in self.runs and (path := self.runs[chosen].folder / "result.json").exists():
            return path
        raise InputError("to move as few people as possible, choose an earlier result under Second round")

    def _free_stem(self, number: int) -> str:
        """How a run's own files begin. An upload may come from a run of the same number on another day."""
        stems = (f"run-{number}{'-again' * count}" for count in itertools.count())
        return next(stem for stem in stems if not any(name.lower().startswith(stem) for name in self._files))


def _flags(name: str, value: object) -> str:
    return Remedy("", {name: str(value) if type(value) is int else value}).flags
