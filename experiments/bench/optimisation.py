"""The rows on the literature's problems."""

from functools import partial
from itertools import product

import satmatch as sm
from experiments.bench import peers
from experiments.bench.harness import Group
from experiments.bench.markets import case_of, generated
from satmatch import generators

FAIR = ("sex-equal", "balanced")


def irving_leather(scale):
    def cases(n, alphas, seeds, objectives, rivals):
        return [
            case_of(
                f"Irving-Leather {n}, alpha {alpha}, seed {seed}",
                partial(generators.irving_leather, n, alpha, seed),
                objective,
                scale.pick(20, 3),
                rivals,
            )
            for alpha, seed, objective in product(alphas, seeds, objectives)
        ]

    alphas = 10, 20, 30
    # The peer takes seconds on each at n = 64, and far longer beyond.
    full = (32, alphas, FAIR), (64, [20], FAIR), (128, [20], FAIR[:1])
    for n, own_alphas, objectives in scale.pick(full, ((32, [20], FAIR),)):
        yield Group(
            f"Irving-Leather, n = {n}, sample", cases(n, own_alphas, [0], objectives, [peers.ROTATIONS])
        )
    others = [case for n in (32, 64, 128, 256) for case in cases(n, alphas, scale.seeds(5), FAIR, [])]
    yield Group(f"Irving-Leather, {len(others) // 2} instances up to n = 256, both objectives", others)


def opposed(scale):
    for n in scale.pick((300, 500), (100,)):
        cases = [
            generated("opposed", n, 1, objective, scale.pick(20, 2), [peers.ROTATIONS]) for objective in FAIR
        ]
        yield Group(f"`opposed` {n}, `sex-equal` and `balanced`", cases)


def smti(scale):
    files = sorted(scale.data.glob("smti/*-s-100-*"))[:: scale.pick(1, 12)]
    for objective, step, rivals in (
        ("max-size", 1, [peers.CUMULATIVE, *peers.STAGED]),
        ("min-size", 1, [peers.CUMULATIVE]),
        ("egalitarian", 2, [peers.CUMULATIVE, peers.HIGHS]),
        ("sex-equal", 2, [peers.CUMULATIVE]),
    ):
        cases = [_file(file, objective, scale.pick(4, 2), rivals) for file in files[::step]]
        yield Group(f"ties, n = 100, `{objective}`", cases)


def roommates(scale):
    files = sorted(scale.data.glob("roommates/*"))
    files = [file for file in files if file.read_text().split()[0] in ("80", "100")][:: scale.pick(1, 8)]
    cases = [_file(file, "egalitarian", 10, [peers.CUMULATIVE]) for file in files]
    yield Group("roommates, n = 80 and 100, `egalitarian`", cases)


def glasgow(scale):
    limit, folder = scale.pick(8, 2), scale.data / "glasgow"
    hospitals = _file(
        folder / "hrt.instance", "max-size", limit, [peers.CP_SAT, peers.HIGHS, peers.CUMULATIVE]
    )
    yield Group("Glasgow, 759 by 53, `max-size`", [hospitals])
    if scale.full:
        marriage = _file(folder / "smti.instance", "max-size", limit, peers.STAGED)
        yield Group("Glasgow, 10,000 by 10,000, `max-size`", [marriage])


def _file(file, *asked):
    return case_of(file.name, partial(sm.read, file), *asked)
