"""Results as text for a terminal, in the same sentences and tables as the dashboard."""

import shutil
import textwrap
from collections.abc import Iterable

import pandas as pd

from fuzzyhub.core.decision import Decision
from fuzzyhub.core.study import Scenario, Units
from fuzzyhub.core.whatif import Sweep
from fuzzyhub.report import sentences, tables, whatif_sentences
from fuzzyhub.report.caveats import caveats
from fuzzyhub.report.cells import as_text


def scenario(solved: Scenario, decision: Decision, units: Units) -> str:
    solution, plan = decision.solution, decision.plan
    parts: list[str | pd.DataFrame | None] = [
        sentences.recommendation(decision, units, solved.today),
        sentences.proof_status(solution),
        tables.hubs_table(solution, plan, solved.today),
        sentences.against_today(solution, plan, units, solved.today),
    ]
    if solution.levels:
        parts += [
            sentences.how_sure(plan, units),
            sentences.chosen_level(decision, units),
            tables.levels_table(decision),
            sentences.stability(solution),
            sentences.best_alpha(decision),
            sentences.optimism_effect(decision),
            sentences.against_crisp(decision, units),
            tables.methods_table(decision, solved.type_one) if solved.type_one else None,
        ]
    else:
        parts.append(f"The objective is {plan.objective:,.2f}.")
    if solved.alternatives:
        parts += whatif_sentences.alternatives_summary(solution, solved.alternatives, units)
        parts.append(tables.alternatives_table(solution, solved.alternatives))
    if solved.stress:
        parts += [whatif_sentences.stress_summary(solved.stress, units), whatif_sentences.stress_method(solved.stress)]
    parts += [f"Note: {caveat}" for caveat in caveats(decision, units, solved.today, solved.plain).values()]
    return _paragraphs(parts)


def sweep(result: Sweep, units: Units) -> str:
    return _paragraphs([whatif_sentences.sweep_summary(result, units), tables.sweep_table(result)])


def _paragraphs(parts: Iterable[str | pd.DataFrame | None]) -> str:
    width = min(shutil.get_terminal_size().columns, 110)
    return "\n\n".join(
        textwrap.fill(part, width) if isinstance(part, str) else _table(part) for part in parts if part is not None
    )


def _table(table: pd.DataFrame) -> str:
    """A terminal is narrow, and the sentences name the hubs where they are the same in every row."""
    text = as_text(table)
    if "Hubs" in text and len(text) > 1 and text["Hubs"].nunique() == 1:
        text = text.drop(columns="Hubs")
    return text.to_string(index=False)
