"""One step of a scenario's history: what it changed, and how to take it back."""

from dataclasses import dataclass, replace

from fuzzyhub.core.choices.declaring import declared
from fuzzyhub.core.choices.kinds import Derived
from fuzzyhub.core.studies.study import Scenario, Units
from fuzzyhub.report.settings_tables import setting_words

_MOST_NAMED = 4
_OTHER_PARTS = {
    "today": "Today's network: as before.",
    "choice": "The network chosen by hand: as before.",
    "outlook": "The roadmap's growth and rules: as before.",
}


@dataclass(frozen=True, eq=False)
class Edit:
    """`parts` are the fields of the scenario that the step changed."""

    before: Scenario
    parts: tuple[str, ...]

    def effect(self, now: Scenario, units: Units) -> str:
        """What taking it back does, such as "Number of hubs (p): back to 4."."""
        changes = [words for part, words in _OTHER_PARTS.items() if part in self.parts]
        for part in (part for part in ("settings", "preferences") if part in self.parts):
            old, new = getattr(self.before, part), getattr(now, part)
            changes += [
                f"{setting.label}: back to {setting_words(self.before, name, units)}."
                for name, setting in declared(old).items()
                if getattr(old, name) != getattr(new, name) and not isinstance(setting.kind, Derived)
            ]
        more = [f"And {len(changes) - _MOST_NAMED} more."] if len(changes) > _MOST_NAMED else []
        return " ".join([*changes[:_MOST_NAMED], *more]) or "The rates: as before."

    def taken_back(self, now: Scenario) -> Scenario:
        """The results of that time come back too, if they answer the settings and the present ones do not."""
        undone = replace(now, **{part: getattr(self.before, part) for part in self.parts})
        with_old_results = replace(
            self.before,
            name=undone.name,
            settings=undone.settings,
            preferences=undone.preferences,
            today=undone.today,
            choice=undone.choice,
            sweeps=undone.sweeps,
            outlook=undone.outlook,
            roadmap=undone.roadmap,
        )
        is_answered = with_old_results.solution is not None and not with_old_results.is_stale
        return with_old_results if undone.is_stale and is_answered else undone
