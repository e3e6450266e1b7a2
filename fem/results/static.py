"""The result of a static analysis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fem.model.fields import DOFS, MEMBER_FORCES
from fem.model.structure import Floats, Structure
from fem.results import tables
from fem.results.field import Field, Stations
from fem.results.stations import even_stations, extreme_stations, merged, point_load_stations
from fem.results.tables import Check, TableMakers


@dataclass(frozen=True)
class StaticResult:
    field: Field
    reaction: Floats  # full
    effort: Floats  # a force and a moment, three times each, that measure all that acts
    station_count: int
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]

    @property
    def structure(self) -> Structure:
        return self.field.system.structure

    @cached_property
    def force_stations(self) -> Stations:
        field, mesh = self.field, self.field.system.mesh
        # Without loads or P-δ, the forces in a member are linear and peak at its ends.
        curved = mesh.member[field.spans.element] if field.geometric is None else mesh.member
        parts = [
            even_stations(self.structure, self.station_count),
            point_load_stations(mesh, field.spans),
            extreme_stations(mesh, field.spans, curved, field.forces),
        ]
        return merged(self.structure, parts)

    @cached_property
    def deflection_stations(self) -> Stations:
        field, mesh = self.field, self.field.system.mesh
        peaks = extreme_stations(
            mesh, field.spans, mesh.member, lambda at: field.displacements(at)[:, :3]
        )
        return merged(self.structure, [even_stations(self.structure, self.station_count), peaks])

    def tables(self) -> TableMakers:
        return {
            "displacements": lambda: tables.displacement_table(
                self.structure, self.field.displacement
            ),
            "reactions": lambda: tables.reaction_table(self.structure, self.reaction),
            "member_forces": lambda: self._member_table(self.force_stations, forces=True),
            "member_displacements": lambda: self._member_table(
                self.deflection_stations, moves=True
            ),
            "checks": lambda: tables.check_table(self.checks),
        }

    def along(self, stations: Stations) -> pd.DataFrame:
        return self._member_table(stations, forces=True, moves=True)

    def _member_table(
        self, stations: Stations, forces: bool = False, moves: bool = False
    ) -> pd.DataFrame:
        columns = station_columns(self.structure, stations)
        if forces:
            columns |= tables.named_columns(MEMBER_FORCES, self.field.forces(stations))
        if moves:
            columns |= tables.named_columns(DOFS, self.field.displacements(stations))
        return tables.table(columns, tables.column_units(self.structure.units))


def station_columns(structure: Structure, stations: Stations) -> dict[str, np.ndarray]:
    names = np.array(list(structure.members), dtype=object)
    return {"member": names[stations.member], "station": stations.distance}
