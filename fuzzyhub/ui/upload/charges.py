"""The one question about a file with charges, or with today's hubs as its origins."""

import streamlit as st

from fuzzyhub.io.reading.joining.assemble import Reading
from fuzzyhub.ui import inputs
from fuzzyhub.ui.text import plain
from fuzzyhub.ui.upload import state


def charges_question(reading: Reading) -> None:
    flows, options = reading.tables.get("flows"), state.options()
    if flows is None:
        return
    header = flows.header_of("charge")
    may_be_ledger = options.ledger is not None or any(notice.is_settled_by("ledger") for notice in flows.notices)
    if not (header or may_be_ledger or options.charges_are):
        return
    # Each answer is a value for the options `ledger` and `charges_are`.
    answers: dict[tuple[bool, str | None], str] = {
        (True, None): "Deliveries from today's hubs",
        (False, None): "Flows between sites, which keep their origins",
    }
    if header or options.charges_are:
        answers = {
            (True, None): "Deliveries from today's hubs, and what we paid",
            (False, "cost"): "Shipments between sites, and what we paid",
            (False, "revenue"): "Shipments, and what we charged",
        }
    if "origin" not in flows.columns and not options.ledger:
        del answers[True, None]
    given = (bool(options.ledger), None if options.ledger else options.charges_are)
    is_answered = given in answers and (options.ledger is not None or options.charges_are is not None)
    keys = list(answers)
    question = f'What are these rows, and their "{plain(header)}"?' if header else "What are these rows?"
    place = keys.index(given) if is_answered else None
    with st.container(border=True, gap="xsmall"):
        st.radio(
            f"**{question}**",
            range(len(keys)),
            place,
            lambda answer: answers[keys[answer]],
            horizontal=True,
            **inputs.bound("upload_charges", place, lambda answer: state.upload().set_charges(*keys[answer])),
        )
