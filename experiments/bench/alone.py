"""Runs only satmatch's side, with a line for each case, and compares it with another checkout's."""

import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from experiments.bench.answers import Answer, disagreement
from experiments.bench.harness import Record, note
from experiments.bench.tables import duration, reached, times

_EXPERIMENTS = Path(__file__).resolve().parents[1]


class Listing:
    """Prints each run as it ends, beside the other checkout's run of that case if there is one."""

    def __init__(self):
        self.other, self.ratios, self.disagreements = {}, [], []

    def report(self, key, measured):
        line = f"{key.removeprefix('satmatch: ')}: {_described(measured)}"
        if (other := self.other.get(key)) is not None:
            self.ratios.append(other["seconds"] / measured["seconds"])
            line += f" | the other: {_described(other)} | {times(self.ratios[-1])}"
            if "status" in measured:
                ours, theirs = Answer(**measured), Answer(**other)._replace(solver="the other checkout")
                line += ", worse" * (theirs.quality < ours.quality) + ", better" * (
                    ours.quality < theirs.quality
                )
                self.disagreements += [f"{key}: {fault}" for fault in [disagreement(ours, theirs)] if fault]
        print(line, flush=True)

    def end_row(self, name):
        if self.ratios:
            mean, worst = times(geometric_mean(self.ratios)), times(min(self.ratios))
            print(f"== {name}: {mean} than the other; at worst {worst}", flush=True)
        self.other, self.ratios = {}, []


def measured_in(checkout, row_name, flags):
    """The runs of this benchmark's row on that checkout's satmatch, by key, as far as it got."""
    with TemporaryDirectory() as folder:
        # Both packages in one folder, so that every process that satmatch starts finds the same ones.
        Path(folder, "satmatch").symlink_to(checkout.resolve() / "satmatch")
        Path(folder, "experiments").symlink_to(_EXPERIMENTS)
        file = Path(folder, "record.jsonl")
        words = [sys.executable, "-m", "experiments.bench", row_name, "--alone", "--record", file, *flags]
        environment = os.environ | {"PYTHONPATH": folder}
        done = subprocess.run(
            list(map(str, words)), cwd=folder, env=environment, capture_output=True, text=True
        )
        if done.returncode:
            causes = [line for line in done.stderr.splitlines() if "Error" in line]
            note(f"{checkout} could not finish {row_name}: {(causes or [done.stderr])[-1]}")
        return Record(file).finished


def _described(measured):
    return reached(Answer(**measured)) if "status" in measured else duration(measured["seconds"])
