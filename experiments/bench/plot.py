"""The plot of how many cases each solver settles within each time."""

from experiments.bench.peers import STAGED

_OURS, _BEST = "satmatch", "the best peer of each case"
_STYLES = {
    _OURS: {"color": "#0072b2", "linewidth": 2.2},
    _BEST: {"color": "#222222", "linewidth": 2.2},
    "HiGHS": {"color": "#d55e00", "linestyle": "--"},
    "CP-SAT": {"color": "#009e73", "linestyle": ":"},
}
_CAPTION = "A peer is stopped once another has proved the case, so the broken lines may be too low."


def settling_times(races):
    """By solver, its times on the cases that it settled, in order, each by its fastest variant.

    A solver that was not given every case is left out, since it would seem to have failed on the others.
    """
    answers = {_OURS: [[race.ours] for race in races], _BEST: [race.rivals for race in races]}
    for peer in STAGED:
        own = [[each for each in race.rivals if each.solver.startswith(peer.solver)] for race in races]
        if all(own):
            answers[peer.solver] = own
    return {name: _soonest_proofs(cases) for name, cases in answers.items()}


def _soonest_proofs(cases):
    proofs = ([answer.seconds for answer in answers if answer.settled] for answers in cases)
    return sorted(min(seconds) for seconds in proofs if seconds)


def draw(races_by_topic, file):
    """One panel for each topic. Every race must have a peer."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5 * len(races_by_topic), 4.2), layout="constrained")
    panels = figure.subplots(1, len(races_by_topic), squeeze=False)[0]
    for panel, (topic, races) in zip(panels, races_by_topic.items(), strict=True):
        curves = {name: seconds for name, seconds in settling_times(races).items() if seconds}
        last = max(race.case.limit for race in races)
        for name, seconds in curves.items():
            counts = [0, *range(1, len(seconds) + 1), len(seconds)]
            panel.step(
                [seconds[0], *seconds, max(last, seconds[-1])],
                counts,
                where="post",
                label=name,
                **_STYLES[name],
            )
        panel.set(xscale="log", xlabel="seconds", ylabel="cases settled", ylim=(0, 1.03 * len(races)))
        panel.set_title(f"{topic.capitalize()}: {len(races)} cases")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.tick_params(which="minor", labelbottom=False)
        panel.grid(alpha=0.3)
        panel.legend(loc="upper left")
    figure.supxlabel(_CAPTION, fontsize="small")
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file, dpi=120)
