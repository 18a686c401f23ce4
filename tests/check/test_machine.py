"""Resources and exposed latencies."""

import pytest

from tests.check.texts import faults, rejected, vex


def own_faults(body, **settings):
    return faults(body, body, vex(**settings))


def test_a_unit_that_overflows_is_named():
    (message,) = own_faults("ldw r3 = 0[r4] | ldw r5 = 4[r4]\n-\n-\nret")
    assert "'c0 ldw $r0.5 = 4[$r0.4]'" in message and "LSU" in message


def test_a_long_immediate_takes_a_slot():
    body = "mov r3 = {0} | mov r4 = {0} | mov r5 = {0}\nret"
    assert not own_faults(body.format(255))
    assert own_faults(body.format(256))


def test_the_original_need_not_fit_the_machine():
    wide = "ldw r3 = 0[r4] | ldw r5 = 4[r4]\nadd r3 = r3, r5 | ret"
    assert not faults(wide, "ldw r3 = 0[r4]\nldw r5 = 4[r4]\n-\n-\nadd r3 = r3, r5 | ret", vex())


@pytest.mark.parametrize("gap", range(4))
def test_a_result_is_waited_for(gap):
    messages = own_faults("ldw r4 = 0[r4]\n" + "-\n" * gap + "add r3 = r4, 1\n-\nret")
    assert len(messages) == (gap < 2)
    assert all("add" in m and "ldw" in m and "latency is 3" in m for m in messages)


def test_a_compare_reaches_a_select_before_a_branch():
    assert not own_faults("cmplt b0 = r3, 1\nslct r3 = b0, r4, 1\nbr b0, L\nL:\nret")
    assert own_faults("cmplt b0 = r3, 1\nbr b0, L\nL:\nret")


def test_an_older_write_may_not_land_last():
    (message,) = own_faults("ldw r3 = 0[r4]\n-\nmov r3 = 1\nret")
    assert "land in order" in message
    assert not own_faults("ldw r3 = 0[r4]\nldw r3 = 4[r4]\n-\nret")


@pytest.mark.parametrize(("near", "far"), [("-", "add r3 = r4, 1"), ("add r3 = r4, 1", "-")])
def test_a_result_in_flight_is_followed_into_each_successor(near, far):
    body = f"ldw r4 = 0[r4] | br b0, L\n{near}\n-\nret\nL:\n{far}\n-\nret"
    assert len(own_faults(body)) == 1


def test_a_result_in_flight_is_followed_through_short_blocks():
    body = "ldw r4 = 0[r4]\nA:\ngoto B\nC:\nadd r3 = r4, 1 | ret\nB:\ngoto C"
    assert not own_faults(body)
    assert own_faults(body, classes__load__latency=4)


def test_a_result_in_flight_is_followed_round_a_loop():
    body = "L:\nadd r3 = r3, r5\nmpyl r5 = r4, 3 | br b0, L\n-\nret"
    assert any("latency is 2" in message for message in own_faults(body))


@pytest.mark.parametrize("way", ["call $l0.0 = g\nret", "ret", "goto elsewhere", "-"])
@pytest.mark.parametrize("gap", [3, 4])
def test_nothing_is_in_flight_when_other_code_runs(way, gap):
    messages = own_faults("ldw r3 = 0[r4]\n" + "-\n" * gap + way, classes__load__latency=6)
    assert len(messages) == (gap == 3)
    assert all("in flight" in message for message in messages)


def test_a_busy_unit_is_followed_across_a_label():
    body = "mpyl r3 = r4, 3 | mpyl r5 = r4, 5\nL:\n{}mpyl r6 = r4, 7\n-\nret"
    assert any("busy" in m for m in own_faults(body.format(""), classes__multiply__busy=2))
    assert not own_faults(body.format("-\n"), classes__multiply__busy=2)


def test_meaning_and_timing_are_both_reported():
    assert rejected("mov r3 = 1\nret", "ldw r3 = 0[r4] | ret", "in flight", dialect=vex())
    assert len(faults("mov r3 = 1\nret", "ldw r3 = 0[r4] | ret", vex())) == 2


@pytest.mark.parametrize("label", ["", "L:\n"])
@pytest.mark.parametrize(("address", "early"), [("0[r4]", True), ("0[r6]", True), ("4[r4]", False)])
def test_a_slow_store_is_waited_for(label, address, early):
    body = f"stw 0[r4] = r5\n{label}{{}}ldw r3 = {address}\n-\nret"
    assert len(own_faults(body.format(""), classes__store__latency=2)) == early
    assert not own_faults(body.format("-\n"), classes__store__latency=2)


def test_a_slow_store_lands_before_a_return():
    assert own_faults("stw 0[r4] = r5 | ret", classes__store__latency=2)
