from fuzzyhub.solve.processes.turns import Turns


def running(turns, tickets):
    return [ticket.visitor for ticket in tickets if turns.wait(ticket, 0)]


def test_one_visitor_leaves_half_the_slots_and_the_others_are_served_in_order():
    turns = Turns(4)
    tickets = [turns.join(visitor) for visitor in "AAAAAABCDE"]
    assert running(turns, tickets) == list("AABC")
    assert [turns.place(ticket) for ticket in tickets] == [None, None, 3, 4, 5, 6, None, None, 1, 2]
    turns.leave(tickets[0])
    turns.leave(tickets[6])
    assert running(turns, tickets) == list("ACDE")


def test_two_busy_visitors_leave_a_slot_for_a_newcomer():
    turns = Turns(4)
    tickets = [turns.join(visitor) for visitor in "AAABBBC"]
    assert running(turns, tickets) == list("AABC")


def test_a_job_that_gives_up_waiting_moves_the_others_up():
    turns = Turns(1)
    _, second, third = (turns.join(visitor) for visitor in "ABC")
    turns.leave(second)
    assert turns.place(third) == 1
