"""Notes, faults and questions are values that a program can act on."""

import pickle

import pytest

import fuzzyhub as fh
from fuzzyhub.core.base.notices import Option
from fuzzyhub.io.reading import Source


def flows(text):
    return Source("flows.csv", text.encode())


def test_a_program_can_answer_a_question():
    source = flows("from;to;flow\nLyon;Paris;1.200\nParis;Lille;2.500\n")
    with pytest.raises(fh.Question) as raised:
        fh.read_dataset(source)
    question = pickle.loads(pickle.dumps(raised.value))
    assert (question.faults[0].place, list(question.choices)) == ("flows.csv", ["point", "comma"])
    assert question.faults[0].is_settled_by("decimal")
    assert "--decimal comma" in str(question)
    assert "--" not in question.text
    assert fh.read_dataset(source, options=question.answered("comma")).lanes.flows.sum() == 3700


def test_a_warning_names_the_option_that_settles_it():
    warning = fh.read_dataset(flows("from,to,flow,status\nLyon,Paris,1,ok\nParis,Lille,2,void\n")).notices[0]
    assert (warning.place, warning.weight) == ("flows.csv", "warning")
    assert warning.options == (Option("where_not", "void", "flows", "status"),)
    assert warning.endswith("(--where 'status!=void').")
    assert "--" not in warning.text


def test_faults_have_their_cells_and_come_in_the_order_of_the_rows():
    with pytest.raises(fh.InputError) as raised:
        fh.read_dataset(flows("from,to,flow\nLyon,Paris,-1\nLyon,,3\nParis,Lille,many\nLille,Lyon,4\n"))
    places = ["flows.csv, row 2, column C", "flows.csv, row 3", "flows.csv, row 4, column C"]
    assert [fault.place for fault in raised.value.faults] == places
    assert {fault.weight for fault in raised.value.faults} == {"fault"}


def test_a_name_that_looks_like_a_flag_stays_as_it_is():
    with pytest.raises(fh.Question) as raised:
        fh.read_dataset(flows("from,to,flow\nLyon,Paris,1\nParis,Zzyq (--old),2\n"))
    assert '"Zzyq (--old)"' in raised.value.text
