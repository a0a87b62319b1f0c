from io import BytesIO

import pytest
from openpyxl import load_workbook

from fuzzyhub import Regrets, Scenario, Study
from fuzzyhub.core.data.edits import Scaling
from fuzzyhub.core.studies.futures import regret_key
from fuzzyhub.report.documents import build_report
from fuzzyhub.report.whatif.future_sentences import scaling_label
from tests.figures.cases import six_sites


@pytest.mark.parametrize(("factor", "words"), [(1.125, "+12.5%"), (0.9, "−10%"), (0.003, "−99.7%"), (1, "0%")])
def test_a_future_is_named_by_the_share_that_was_typed(factor, words):
    assert scaling_label(Scaling(("*",), factor), six_sites().problem.dataset.sites) == f"All flows {words}"


def test_the_workbook_has_regrets_as_numbers_and_words_only_where_there_is_none():
    solution = six_sites()
    base, hubs = Scenario(settings=solution.problem.settings, solution=solution), (solution.crisp.hubs, ("A", "F"))
    bills, proven = ((100.0, None), (112.5, 200.0)), ((True, True),) * 2
    names = ("Base", "Boom")
    regrets = Regrets(regret_key([base]), ("Base",), names, hubs, names, bills, proven, (100.0, 200.0), hubs)
    book = build_report(Study(solution.problem.dataset, [base], regrets=regrets), "xlsx")
    assert [row[1:4] for row in load_workbook(BytesIO(book))["Regret"].iter_rows(2, 3, values_only=True)] == [
        (0, "Cannot cope", "Cannot cope"), (12.5, 0, 12.5)
    ]  # fmt: skip
