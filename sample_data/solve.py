"""Solves the sample that the dashboard opens on, and stores the study beside it: `python -m sample_data.solve`."""

from dataclasses import replace

from fuzzyhub import load_sample, save_study, solve_network
from fuzzyhub.io.samples import sample_names, solved_sample_path
from fuzzyhub.report.decision.sentences import proof_status

# Whole trucks leave a gap, so the search takes all the time that it gets.
_SECONDS = 120


def main() -> None:
    name = sample_names()[0]
    study = load_sample(name)
    scenario = study.scenario()
    solution = solve_network(study.dataset, replace(scenario.settings, time_limit=_SECONDS))
    scenario = scenario.with_solution(solution)
    # Or the dashboard would look for the safer network at each first visit.
    if safer := scenario.missing_twins().get("safer"):
        scenario = replace(scenario, safer=solve_network(study.dataset, safer))
    save_study(study.with_scenario(scenario), solved_sample_path(name))
    print(proof_status(solution))


if __name__ == "__main__":
    main()
