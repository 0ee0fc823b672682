"""The columns and rows that leave exactly the matchings of a two-sided market, or its weakly stable ones.

Stability is by cutoffs, in the manner of Delorme and others (2019). Couples' lists must have no choice that
is a repeat or that a hospital does not accept.
"""

from collections import defaultdict

from experiments.bench.peers.programme import ONE, Programme, total

_MANY_TIES = 12  # an agent with this many gets one row for being full, and not one for each tie


class Matchings:
    def __init__(self, task):
        self.market, self.programme = task.market, Programme(task.start is not None)
        market, start = task.market, task.start or ()
        self.matched = {pair: self.programme.column(1, pair in start) for pair in market.pairs()}
        self.partners = {agent: {} for agent in market.seats}  # the column of each; a lecturer's are by pair
        for (person, place), column in self.matched.items():
            self.partners[person][place] = self.partners[place][person] = column
            if market.lecturer:
                self.partners[market.lecturer[place]][person, place] = column
        self._in_couples = {member for couple in market.couples for member in couple}
        self._singles = [pair for pair in self.matched if pair[0] not in self._in_couples]
        self.people_ranks = [(market.ranks[a][b], self.matched[a, b]) for a, b in self._singles]
        self.place_ranks = [(market.ranks[b][a], column) for (a, b), column in self.matched.items()]
        self._options = {couple: self._add_couple(couple, start) for couple in market.couples}
        self.runs = {place: self._add_place(place, task.may_close) for place in market.places}
        for agent, seats in market.seats.items():
            if agent[0] != "R":
                self.programme.require(self.load(agent), high=seats)
        self.cutoffs = []  # the columns that say how far an agent is full, but for people with one seat
        if task.is_stable:
            self._add_stability()

    def load(self, agent):
        return total(self.partners[agent].values())

    def _add_couple(self, couple, start):
        """Returns a column for each joint choice."""
        programme, taken, ways = self.programme, [], defaultdict(list)
        held = {pair for pair in start if pair[0] in couple}
        for rank, places in enumerate(self.market.couples[couple], 1):
            pairs = [pair for pair in zip(couple, places, strict=True) if pair[1] is not None]
            taken.append(programme.column(1, set(pairs) == held))
            for pair in pairs:
                ways[pair].append(taken[-1])
                self.people_ranks.append((rank, taken[-1]))
        programme.require(total(taken), high=1)
        for pair, options in ways.items():
            programme.require({**total(options), self.matched[pair]: -1}, 0, 0)
        return taken

    def _add_place(self, place, may_close):
        """Returns the column that says whether it runs."""
        programme, load = self.programme, self.load(place)
        least, most = self.market.lower[place], self.market.seats[place]
        if not may_close:
            programme.require(load, least, most)
            return ONE
        runs = programme.column(1, programme.at_start(load) > 0)
        programme.require({**load, runs: -most}, high=0)
        programme.require({**load, runs: -max(least, 1)}, low=0)
        for column in load:
            programme.require({column: 1, runs: -1}, high=0)
        return runs

    def _add_stability(self):
        market, full = self.market, {}
        for agent in market.agents:
            if agent not in self._in_couples:
                full[agent] = self._add_cutoffs(agent)
        content = {(a, b): full[a][market.ranks[a][b]] for a, b in self._singles}
        for person, place in self._singles:
            column = self.matched[person, place]
            excuses = {content[person, place]: 1, full[place][market.ranks[place][person]]: 1}
            if market.seats[person] > 1:
                excuses[column] = 1
            elif market.seats[person] == market.seats[place] == 1:
                excuses[column] = -1  # if they are matched, both are full
            if self._can_be_closed(place):
                excuses |= {ONE: 1, self.runs[place]: -1}
            if market.lecturer:
                excuses[self._lecturer_refuses(person, place)] = 1
            self.programme.require(excuses, low=1)
        for place in filter(self._can_be_closed, market.places):
            contented = total(content[person, place] for person in self.partners[place])
            if (needed := len(contented) - market.lower[place] + 1) > 0:  # or else the rest would open it
                self.programme.require({**contented, self.runs[place]: needed}, low=needed)
        for couple, taken in self._options.items():
            self._forbid_blocking_couple(couple, taken)

    def _can_be_closed(self, place):
        """An empty place that one person could open blocks like any other."""
        return self.runs[place] != ONE and self.market.lower[place] > 1

    def _add_cutoffs(self, agent):
        """By rank, a column that is 1 only if all of the agent's seats are taken at that rank or better."""
        programme, seats, ties = self.programme, self.market.seats[agent], defaultdict(list)
        for partner, column in self.partners[agent].items():
            ties[self.market.ranks[agent][partner]].append(column)
        full, load, taken, earlier = {}, {}, 0, None
        for rank in sorted(ties):
            tie = total(ties[rank])
            if seats == 1:
                earlier = full[rank] = programme.equal_to(tie if earlier is None else {**tie, earlier: 1}, 1)
                continue
            load |= tie
            taken += programme.at_start(tie)
            full[rank] = programme.column(int(len(load) >= seats), taken >= seats)
            if len(ties) < _MANY_TIES or len(full) == len(ties):
                programme.require({**load, full[rank]: -seats}, low=0)
            if earlier is not None and programme.high[earlier]:
                programme.require({earlier: 1, full[rank]: -1}, high=0)
                for column in tie:
                    programme.require({earlier: 1, column: 1}, high=1)
            earlier = full[rank]
        if agent[0] == "R" or seats > 1:
            self.cutoffs += full.values()
        return full

    def _lecturer_refuses(self, person, place):
        lecturer, ranks = self.market.lecturer[place], self.market.ranks
        rivals = total(
            column
            for (other, project), column in self.partners[lecturer].items()
            if other != person and ranks[project][other] <= ranks[place][person]
        )
        return self.programme.only_if_reached(rivals, self.market.seats[lecturer])

    def _forbid_blocking_couple(self, couple, taken):
        for index, places in enumerate(self.market.couples[couple]):
            refusals = []
            for place in dict.fromkeys(place for place in places if place is not None):
                asking = [member for member, wanted in zip(couple, places, strict=True) if wanted == place]
                ranks = self.market.ranks[place]
                worst = max(ranks[member] for member in asking)
                rivals = total(
                    column
                    for other, column in self.partners[place].items()
                    if other not in asking and ranks[other] <= worst
                )
                refusals.append(
                    self.programme.only_if_reached(rivals, self.market.seats[place] - len(asking) + 1)
                )
            self.programme.require(total(taken[: index + 1] + refusals), low=1)
