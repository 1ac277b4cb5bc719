"""What is in doubt about one table, as one finding with one mapping that would settle it all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from ..formats.mapping import AXES, GEOMETRY, LIMITS, POSITION, Layout, Mapping, Pick, Ref, how_to_say
from ..support import EnigmaError, Finding, Provenance, Report, Topic, label, listed, quoted
from .columns.field_names import NOUNS
from .columns.picks import Doubt, Effect, column_name


@dataclass
class Questions:
    source: Provenance
    report: Report
    header: Sequence[str] = ()
    mapping: Mapping | None = None
    picks: dict[str, Pick] = field(default_factory=dict)  # How it is read, with columns by number.
    suggested: dict[str, Pick] = field(default_factory=dict)  # By the doubts, likewise.
    _doubts: list[Doubt] = field(default_factory=list)
    _finding: Finding | None = None

    @property
    def can_be_asked(self) -> bool:
        return bool(self.source.mapping_key)

    def is_told(self, *roles: str) -> bool:
        return self.mapping is not None and any(role in self.mapping.picks for role in roles)

    @property
    def is_position_told(self) -> bool:
        return self.is_told(POSITION, *AXES)

    @property
    def position(self) -> dict[str, Pick]:
        """As it is read."""
        picks = {role: pick for role, pick in self.picks.items() if role in (POSITION, *AXES)}
        return picks or {POSITION: Pick((GEOMETRY,))}

    def shown(self, *roles: str) -> str:
        refs = dict.fromkeys(ref for role in roles for ref in self.picks.get(role, Pick()).columns)
        return listed([quoted(column_name(self.header, ref)) for ref in refs if isinstance(ref, int)])

    def ask(self, doubt: Doubt) -> None:
        """Raises if the doubt refuses the table."""
        if doubt.effect is Effect.KEPT_QUIETLY and not self.can_be_asked:
            return
        self._doubts.append(doubt)
        self.suggested.update(doubt.suggested)
        parameters = [role.upper() for role in self.suggested if role in self.source.parameters]
        remedy = f"Set the parameter {listed(parameters)}, or say" if parameters else "Say"
        message = self._said(f"{self.words} {remedy} how to read it {self.how_to_say(self.suggested)}")
        if doubt.effect is Effect.REFUSED:
            self._refuse(message)

    @property
    def words(self) -> str:
        """All that is in doubt, with no remedy."""
        return " ".join(dict.fromkeys(map(_with_outcome, self._doubts)))

    def misfit(self, cause: str, layout: Layout | None = None) -> NoReturn:
        """`layout` is the table's present one, where that is all that has changed."""
        said = "Its MAPPING does" if label("MAPPING") == "MAPPING" else "Your answers do"
        self._doubts = [Doubt(f"{said} not fit it: {cause}.", Effect.REFUSED, {})]
        self._refuse(self._said(f"{self.words} Check that, and answer anew {self.how_to_say({}, layout)}"))

    @property
    def _name(self) -> str:
        return max(self.source.name, self.source.mapping_key, key=len)

    def _said(self, message: str) -> str:
        self.report.findings = [finding for finding in self.report.findings if finding is not self._finding]
        self.report.add(Topic.IN_DOUBT, self.source.whole._replace(item=self._name), message)
        self._finding = self.report.findings[-1]
        return message

    def _refuse(self, message: str) -> NoReturn:
        raise EnigmaError(f"{self._name} cannot be used as it is, so nothing was changed. {message}")

    def settling(self, suggested: dict[str, Pick]) -> Mapping:
        """With all that the user has said so far, since a new mapping replaces the old one."""
        told = self.mapping or Mapping(header=None if any(self.header) else False)
        picks = {**told.picks, **{role: by_name(pick, self.header) for role, pick in suggested.items()}}
        for role in AXES if POSITION in suggested else [POSITION] if suggested.keys() & set(AXES) else ():
            picks.pop(role, None)
        return told._replace(picks=picks, layout=None)

    def how_to_say(self, suggested: dict[str, Pick], layout: Layout | None = None) -> str:
        settling = self.settling(suggested)._replace(layout=layout)
        if not (settling.picks or settling.unit or settling.ignore):  # Then an example shows the form.
            settling = settling._replace(picks={role: Pick((number,)) for number, role in enumerate(AXES, 1)})
        return how_to_say(self.source.mapping_key or self.source.name, settling)

    def by_number(self, pick: Pick) -> Pick:
        return pick.with_refs({ref: self._number(ref) for ref in pick.refs})

    def _number(self, ref: Ref) -> int:
        numbers = numbers_of(ref, self.header)
        if len(numbers) > 1:
            self.misfit(f"several columns are called {quoted(ref)}, so give the number of one")
        if not numbers:
            has = listed(list(map(quoted, self.header))) if any(self.header) else f"{len(self.header)}, and no header"
            self.misfit(f"it has no column {quoted(ref)}; it has {has}")
        return numbers[0]


def numbers_of(ref: Ref, header: Sequence[str]) -> list[int]:
    """A name that no column has exactly may differ in case and spaces."""
    if isinstance(ref, int):
        return [ref] if ref <= len(header) else []
    exact = [number for number, name in enumerate(header, 1) if name == ref]
    return exact or [number for number, name in enumerate(header, 1) if _loose(name) == _loose(ref)]


def _loose(name: str) -> str:
    return "".join(name.casefold().split())


def by_name(pick: Pick, header: Sequence[str]) -> Pick:
    """A name outlasts a column that is added before it."""
    names = {ref: header[ref - 1] if isinstance(ref, int) else ref for ref in pick.refs}
    return pick.with_refs(
        {ref: name if name and len(numbers_of(name, header)) <= 1 else ref for ref, name in names.items()}
    )


def _with_outcome(doubt: Doubt) -> str:
    if doubt.effect is not Effect.NOT_PICKED:
        return doubt.words
    outcome = "is undefined" if doubt.suggested.keys() & set(LIMITS) else "was left out"
    return f"{doubt.words} So the {' and the '.join(NOUNS[role] for role in doubt.suggested)} {outcome}."
