"""The model's own names for what the kernel knows by number."""

from typing import Any

from dslc.problem import Index

Data = dict[str, Any]


class Names:
    def __init__(self, data: Data) -> None:
        self.nodes: list[Any] = list(data["NODES"])
        self.node_number = {name: k for k, name in enumerate(self.nodes)}
        # (snapshot, stage, condition), with those of a stage together.
        self.timetable: list[Index] = sorted(data["TIMETABLE"], key=lambda entry: entry[1])
        self.stages = range(1, len(data["discount"]) + 1)
        self.generators: list[Any] = list(dict.fromkeys(kind for _, kind in data["UNITS"]))

        # By circuit. The first conductor is today's, which may be "none".
        self.conductors: dict[Index, list[Any]] = {}
        for i, j, conductor in data["OPTIONS"]:
            known = self.conductors.setdefault((i, j), [data["initial_conductor"][i, j]])
            if conductor != known[0]:
                known.append(conductor)
        self.circuits = list(self.conductors)

        # By site: (type, variable, index without the stage) for each way to repower each type.
        self.builds: dict[Any, list[tuple[Any, str, Index]]] = {}
        for site, kind in data["CHOICES"]:
            self.builds.setdefault(site, []).append((kind, "repowered", (site, kind)))
        choices = set(data["CHOICES"])
        for size in data["size_kva"]:
            if size[:2] in choices:
                self.builds[size[0]].append((size[1], "repowered_by", size))
        self.sites = list(self.builds)

    def type_number(self, site: Any, kind: Any) -> int:
        return [build[0] for build in self.builds[site]].index(kind)
