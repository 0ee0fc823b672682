"""An instance as the dictionaries that the peers take."""


class Market:
    """An agent is ("L", name) or ("R", name), and a lecturer ("T", number).

    `ranks[agent]` maps each agent on its list to a rank. A project ranks as its lecturer does.
    """

    def __init__(self, instance):
        sides = ["L"] * len(instance.left) + ["R"] * len(instance.right)
        self.agents = agents = list(zip(sides, instance.names, strict=True))
        self.people, self.places = agents[: len(instance.left)], agents[len(instance.left) :]
        self.ranks, given = {agent: {} for agent in agents}, instance.given
        entries = given.owner.tolist(), given.partner.tolist(), given.rank.tolist()
        for owner, partner, rank in zip(*entries, strict=True):
            self.ranks[agents[owner]][agents[partner]] = rank
        self.seats = dict(zip(agents, instance.table.capacity.tolist(), strict=True))
        self.lower = dict(zip(agents, instance.lower.tolist(), strict=True))
        self.lecturer, self.couples = {}, {}
        if (staff := instance.lecturers) is not None:
            offers = zip(self.places, staff.of_project.tolist(), strict=True)
            self.lecturer = {project: ("T", number) for project, number in offers}
            self.seats |= {("T", number): most for number, most in enumerate(staff.capacity.tolist())}
        if (couples := instance.couples) is not None:
            members = [(agents[one], agents[other]) for one, other in couples.members.tolist()]
            self.couples = {couple: [] for couple in members}
            for couple, places in zip(couples.owner.tolist(), couples.places.tolist(), strict=True):
                self.couples[members[couple]].append([agents[at] if at >= 0 else None for at in places])
        self.most_pairs = int(instance.table.capacity[: len(instance.left)].sum())
        self.worst_rank = int(given.rank[: given.offsets[len(instance.left)]].max(initial=1))

    def pairs(self):
        return [(a, b) for a, listed in self.ranks.items() for b in listed if a < b and a in self.ranks[b]]


def named(pairs):
    return [(person, place) for (_, person), (_, place) in pairs]
