"""Hands the captions of a view to the ends of its pipe, which gives each end its role."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.drawing.primitives import Style
from pipeline.model.quantities import fold
from pipeline.topology import reach
from pipeline.topology.geometry import as_points, near, nearest
from pipeline.topology.sheet.labels import boxes
from pipeline.topology.text.kinds import Kind
from pipeline.topology.text.references import Way
from pipeline.topology.text.words import kind_named, name_key, pattern, says
from pipeline.topology.view.pipe.assigning import Assigner, Target
from pipeline.topology.view.pipe.first_stage import first_stage_captions
from pipeline.topology.view.pipe.graph import Graph
from pipeline.topology.view.pipe.inline import Seat
from pipeline.topology.view.pipe.roles import Role, Terminal
from pipeline.topology.view.scene.captions import Caption, outlines
from pipeline.topology.view.scene.scene import Scene
from pipeline.topology.view.scene.symbols import hulls

_MAY_NAME_AN_END = (Kind.UNKNOWN, Kind.CAP, Kind.CONSUMER, Kind.SUPPLY, Kind.METER, Kind.REGULATOR)


class Roles:
    """Hands out the captions in rounds, from those that say most."""

    def __init__(
        self, graph: Graph, scene: Scene, terminals: dict[int, Terminal], seats: list[Seat], styles: set[Style]
    ) -> None:
        self.graph, self.scene, self.terminals, self.seats = graph, scene, terminals, seats
        self.assigner = Assigner(graph, scene, styles)

    def _give(self, captions: Sequence[Caption], to: list[Terminal], reach_h: float) -> list[tuple[Caption, Terminal]]:
        targets = [Target(terminal.vertex, terminal.symbol) for terminal in to]
        return [(c, self.terminals[target.vertex]) for c, target in self.assigner.assign(captions, targets, reach_h)]

    def _set(self, terminal: Terminal) -> None:
        self.terminals[terminal.vertex] = terminal

    def _having(self, *roles: Role) -> list[Terminal]:
        return [terminal for terminal in self.terminals.values() if terminal.role in roles]

    def _is_listed(self, caption: Caption) -> bool:
        return caption.is_tagged_in(self.scene.context.names) and not (caption.pressures and caption.names_supply)

    def by_stage(self) -> None:
        for caption, regulator in first_stage_captions(self.graph, self._having(Role.REGULATOR), self.scene):
            self._set(replace(regulator, figures=caption) if caption.pressures else replace(regulator, words=caption))
            self.assigner.spoken.add(caption)

    def by_figures(self) -> None:
        """Loads, supplies with their pressures, the tags of a table, and where the pipe goes on."""
        captions = self.scene.captions
        supplies = [caption for caption in captions if caption.names_supply and caption.pressures]
        ports = [c for c in captions if c.reference and (c.reference.way is not Way.UNSAID or c.reference.to_typical)]
        loads = [c for c in captions if c.states_load or (self._is_listed(c) and c not in ports)]
        self.assigner.favour_pieces_at(supplies if not ports else [])
        regulators = [
            t for t in self._having(Role.REGULATOR) if not t.captions and any(c.names_regulator for c in supplies)
        ]
        later = [c for c in captions if regulators and says("later_stage", c.folded) and c not in supplies]
        named = nearest(outlines(later), self.graph.dots([t.vertex for t in regulators]), reach.NOTE * self.scene.h)
        regulators = [t for index, t in enumerate(regulators) if all(k.other != index for k in named.values())]
        offered = list(dict.fromkeys([*supplies, *loads, *ports]))
        for caption, terminal in self._give(offered, self._having(Role.OPEN) + regulators, reach.CAPTION):
            role = Role.CONSUMER if caption in loads else Role.SUPPLY if caption.names_supply else Role.PORT
            self._set(replace(terminal, figures=caption, role=terminal.role or role))

    def on_the_run(self) -> None:
        """A load that no end has taken is that of the gas point which the pipe passes on its way to the next."""
        captions = [c for c in self.scene.captions if c not in self.assigner.spoken and not c.reference]
        captions = [c for c in captions if c.states_load or self._is_listed(c)]
        points = [s for s in self.seats if captions and (s.symbol.may_be_a_riser or s.symbol.kind is Kind.CONSUMER)]
        shapes, h = hulls([seat.symbol for seat in points]), self.scene.h
        tips = as_points([self.scene.leads[caption].tip for caption in captions if caption in self.scene.leads])
        offered = []
        for index in sorted({*near(shapes, outlines(captions), reach.WORDS * h), *near(shapes, tips, reach.TOUCH * h)}):
            seat = points[index]
            vertex = self.graph.vertex_at(self.graph.piece_at(seat.edge, seat.at), seat.at, seat.symbol.radius)
            known = self.terminals.get(vertex)
            offered += (
                [Terminal(vertex, seat.symbol)] if self.graph.degree(vertex) > 1 and not (known and known.role) else []
            )
        targets = {Target(t.vertex, replace(t.symbol, kind=Kind.CONSUMER)): t for t in offered if t.symbol}
        for caption, target in self.assigner.assign(captions, list(targets), reach.NOTE):
            self._set(replace(targets[target], role=Role.CONSUMER, figures=caption))

    def by_words(self) -> None:
        names, is_free = self.scene.context.names, self.scene.ledger.open
        wordy = [c for c in self.scene.captions if c.name and not (c.states_load or c.pressures) and is_free(c.labels)]
        wordy = [
            c for c in wordy if c.reference or says("tie_in", c.folded) or kind_named(c.folded).kind in _MAY_NAME_AN_END
        ]
        fittings = [c for c in wordy if self.scene.ledger.of(c.labels[0]) and not c.names_regulator]
        wordy = [caption for caption in wordy if caption not in fittings]
        telling = [c for c in wordy if c.reference or c.names_supply or c.names_appliance or names.lists_name(c.name)]
        bare_rises = [c for c in self.scene.captions if c.labels[0].says.rise and not c.reference]
        for captions, reach_h in ((telling, reach.NAME), (wordy, reach.NAME), (telling, reach.CAPTION)):
            captions = [caption for caption in captions if caption not in bare_rises]
            nameless = [t for t in self.terminals.values() if t.role is not Role.REGULATOR and not t.name]
            nameless = [
                t for t in nameless if reach_h == reach.NAME or (not t.role and self.graph.degree(t.vertex) == 1)
            ]
            for caption, terminal in self._give(captions, nameless, reach_h):
                self._set(replace(terminal, words=caption))
        for terminal in self._having(Role.OPEN):
            self._set(replace(terminal, role=self._role_by_words(terminal)))
        ends = [t for t in self._having(Role.OPEN) if self.graph.degree(t.vertex) == 1 and not t.words]
        ends = [terminal for terminal in ends if not terminal.symbol or terminal.symbol.may_be_a_riser]
        for caption, terminal in self._give(self._of_no_circle(bare_rises, ends), ends, reach.NOTE):
            self._set(replace(terminal, words=caption, role=Role.PORT))

    def _of_no_circle(self, rises: list[Caption], ends: list[Terminal]) -> list[Caption]:
        """A note is of the riser's circle on the run if that is nearer than any end."""
        circles = [seat.at for seat in self.seats if rises and seat.symbol.may_be_a_riser]
        places = [*(self.graph.points[end.vertex] for end in ends), *circles]
        tips, h = as_points(places[: len(ends)]), self.scene.h
        at_ends = near(as_points(circles), tips, reach.ALONG * h)
        found = nearest(outlines(rises), as_points(places), reach.NOTE * h)
        of_circles = {i for i, k in found.items() if k.other >= len(ends) and k.other - len(ends) not in at_ends}
        return [caption for index, caption in enumerate(rises) if index not in of_circles]

    def _role_by_words(self, terminal: Terminal) -> Role:
        words, kind = terminal.words, terminal.symbol.kind if terminal.symbol else Kind.UNKNOWN
        hints, names = self.scene.context.hints, self.scene.context.names
        if (words and kind_named(words.folded).kind is Kind.CAP) or kind is Kind.CAP:
            return Role.CAP
        if words and not words.reference and fold(words.name) in map(fold, names.appliances):
            return Role.CONSUMER
        if words and words.reference and not words.names_supply:
            return Role.PORT if kind is not Kind.CONSUMER else Role.CONSUMER
        if (
            words
            and (words.names_supply or fold(words.name) == fold(hints.supply or "\0"))
            and not words.names_appliance
        ):
            return Role.SUPPLY
        if words and (words.names_appliance or words.name in hints.loads or names.lists_name(words.name)):
            return Role.CONSUMER
        if (terminal.tag and names.lists_tag(terminal.tag.text.text)) or (words and words.names_flat):
            return Role.CONSUMER
        return {Kind.SUPPLY: Role.SUPPLY, Kind.CONSUMER: Role.CONSUMER}.get(kind, Role.OPEN)

    def by_a_far_caption(self) -> None:
        """A tank or a cabinet stands between its caption and the one end that is left for it."""
        large = [c for c in self.scene.captions if c.names_supply and c not in self.assigner.spoken]
        large = [c for c in large if c.pressures or says("cylinders", c.folded) or says("station", c.folded)]
        ends = [t for t in self._having(Role.OPEN) if self.graph.degree(t.vertex) == 1 and not t.captions]
        if len(ends) == 1 and not self._having(Role.SUPPLY):
            stating = [caption for caption in large if caption.pressures]
            for caption, end in self._give(stating or large, ends, reach.NEIGHBOURHOOD):
                self._set(replace(end, role=Role.SUPPLY, words=caption, figures=caption if stating else None))

    def _by_a_shared_leader(self, pressures: list[Caption]) -> None:
        """`Redutor 100/20 mbar + contador` may point at the meter, some way on from the regulator."""
        both = [c for c in pressures if c.names_regulator and pattern("meter", "kinds").search(c.folded)]
        both = [caption for caption in both if caption not in self.assigner.spoken]
        bare = [terminal for terminal in self._having(Role.REGULATOR) if not terminal.figures]
        places = self.graph.dots([terminal.vertex for terminal in bare])
        for index, found in near(outlines(both), places, reach.PICTURE * self.scene.h).items():
            if len(found) == 1:
                self._set(replace(bare[found[0].other], figures=both[index]))
                self.assigner.spoken.add(both[index])

    def by_pressures(self) -> None:
        pressures = [c for c in self.scene.captions if c.pressures and not c.states_load and not says("test", c.folded)]
        wanting = [
            t for t in self._having(Role.OPEN, Role.SUPPLY, Role.REGULATOR) if not (t.figures and t.figures.pressures)
        ]
        wanting = [
            t
            for t in wanting
            if t.role or not (t.symbol and t.symbol.may_be_a_riser and self.graph.degree(t.vertex) > 1)
        ]
        self.assigner.is_supplied = bool(self._having(Role.SUPPLY))
        for caption, terminal in self._give(pressures, wanting, reach.NOTE):
            self._set(replace(terminal, figures=caption, words=terminal.words or terminal.figures))
        self._by_a_shared_leader(pressures)
        unnamed = [terminal for terminal in self._having(Role.REGULATOR) if not terminal.captions]
        for caption, terminal in self._give(
            [c for c in self.scene.captions if unnamed and (c.names_regulator or c.labels[0].says.tag)],
            unnamed,
            reach.BESIDE,
        ):
            self._set(replace(terminal, words=caption))
        # A bare pressure or a regulator makes an end the supply only if no other end could be: a piece that has come
        # off at its regulator looks just the same.
        bare = [terminal for terminal in self._having(Role.OPEN) if terminal.figures or _is_equipment(terminal)]
        if len(bare) == 1 and not self._having(Role.SUPPLY):
            self._set(replace(bare[0], role=Role.SUPPLY))
        unstated = [terminal for terminal in self._having(Role.SUPPLY) if not terminal.captions]
        of_regulators = [caption for caption in pressures if caption.names_regulator or caption.names_supply]
        for caption, terminal in self._give(of_regulators, unstated, reach.PICTURE):  # beyond the cabinet around it
            self._set(replace(terminal, figures=caption, words=caption))

    def by_listed_nodes(self) -> None:
        """An end that has nothing but a node's name: one that a table gives a load, or the first of its runs."""
        names, h = self.scene.context.names, self.scene.h
        ends = [t for t in self._having(Role.OPEN) if names.nodes and self.graph.degree(t.vertex) == 1]
        tags = [k for k in self.scene.labels if ends and k.says.tag and name_key(k.text.text) in names.nodes]
        for index, found in nearest(self.graph.dots([t.vertex for t in ends]), boxes(tags), reach.NAME * h).items():
            end, key = ends[index], name_key(tags[found.other].text.text)
            if key in names.tags:
                self._set(replace(end, role=Role.CONSUMER, words=end.words or Caption([tags[found.other]])))
            elif (
                key == names.first_node and self.scene.context.is_only_view and not self._having(Role.SUPPLY, Role.PORT)
            ):
                self._set(replace(end, role=Role.SUPPLY))

    def by_their_number(self) -> None:
        """Several cabinets without a pressure, which one supply feeds and which feed nothing here: those of houses."""
        cabinets = [terminal for terminal in self._having(Role.SUPPLY) if not terminal.figures]
        is_fed = len(self._having(Role.SUPPLY)) == len(cabinets) + 1
        if len(cabinets) > 1 and is_fed and not (self._having(Role.CONSUMER) or self.scene.context.is_only_view):
            for cabinet in cabinets:
                self._set(replace(cabinet, role=Role.CONSUMER))

    def by_letters(self) -> None:
        """Several ends with one plain letter, where another view may take the pipe up."""
        ends = [t for t in self._having(Role.OPEN) if self.graph.degree(t.vertex) == 1 and not (t.captions or t.tag)]
        find = self.assigner.components.find
        fed = {find(supply.vertex) for supply in self._having(Role.SUPPLY)}
        ends = [end for end in ends if find(end.vertex) in fed]  # the line of a section has its letter at both ends
        letters = [k for k in self.scene.labels if len(k.text.text) == 1 and k.text.text.isalpha() and not k.foreign]
        found = nearest(self.graph.dots([t.vertex for t in ends]), boxes(letters), reach.NODE_NAME * self.scene.h)
        if len(found) > 1 and len({letters[k.other].text.text for k in found.values()}) == 1:
            for index, neighbour in found.items():
                self._set(replace(ends[index], role=Role.PORT, tag=letters[neighbour.other]))


def _is_equipment(terminal: Terminal) -> bool:
    drawn = terminal.symbol is not None and terminal.symbol.kind in (Kind.REGULATOR, Kind.METER)
    return drawn or any(caption.names_regulator for caption in terminal.captions)
