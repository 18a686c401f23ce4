"""Problem files, good and bad."""

import json

import pytest

from vliwsched.problems import answer, solve_file
from vliwsched.support.errors import InputError

EXAMPLE = """\
{"name": "p", "units": {"ALU": 2, "MUL": 1}, "issue_width": null, "objective": "makespan",
 "ops": [{"id": "a", "unit": "MUL", "release": 0, "deadline": null}, {"id": "b", "unit": "ALU"}],
 "deps": [{"from": "a", "to": "b", "delay": 1}]}
"""
ONE_LINE = json.dumps(json.loads(EXAMPLE))


@pytest.fixture
def run(tmp_path):
    def run(content, name="p.json", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return solve_file(str(path), **options)

    return run


def test_the_documented_example(run):
    assert [json.dumps(line) for line in run(EXAMPLE)] == [
        '{"name": "p", "feasible": true, "value": 3, "bound": 3, "optimal": true, '
        '"proof": "interval-order", "monotone_interval_order": true, "start": {"a": 0, "b": 2}}'
    ]


def test_optional_fields_may_be_absent_or_null(run):
    text = """{"units": {"U": 1}, "ops": []}

    {"format": 1, "name": null, "objective": null, "units": {"U": 1, "idle": 0}, "expect": 7,
     "ops": [{"id": 2, "unit": "U", "release": null}, {"id": 1, "unit": "U"}],
     "deps": [{"from": 1, "to": "2", "delay": null}, {"from": 1, "to": 2, "delay": -1}]}"""
    assert [(line["value"], line["start"]) for line in run(text)] == [
        (0, {}),
        (2, {"2": 1, "1": 0}),
    ]


def test_windows_line_ends_and_a_byte_order_mark(run):
    assert next(run(EXAMPLE.replace("\n", "\r\n").encode("utf-8-sig")))["value"] == 3


def test_infeasible_is_an_answer(run):
    line = next(run(EXAMPLE.replace('"ALU"}', '"ALU", "deadline": 2}')))
    assert (line["feasible"], line["start"], line["value"]) == (False, None, None)


@pytest.mark.parametrize(
    ("objective", "value"),
    [("makespan", 2 * 10**12 + 2), ("lateness", 2 - 10**12), ("feasibility", None)],
)
def test_far_dates(run, objective, value):
    problem = json.loads(EXAMPLE) | {"objective": objective}
    problem["ops"][0]["release"] = problem["deps"][0]["delay"] = 10**12
    problem["ops"][1]["deadline"] = 3 * 10**12
    line = next(run(json.dumps(problem)))
    assert (line["value"], line["optimal"]) == (value, True)


# Each row replaces a piece of the example. The mark ^ is where the message must point.
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1}]}", '1}, ^{"from": "b", "to": "a"}]}', "form a cycle: 'a' -> 'b' -> 'a'"),
        ('{"from": "a"', '^{"from": "b"', "form a cycle: 'b' -> 'b'"),
        ('"unit": "ALU"', '"unit": ^"ALUs"', "not among 'units'; did you mean 'ALU'?"),
        ('"unit": "ALU"', '"unit": ^["ALU"]', "not among 'units'"),
        ('"MUL": 1}, "issue_width": null, "objective": "makespan",\n "ops": [{"id": "a", "unit": ',
         '"MUL": 0}, "ops": [{"id": "a", "unit": ^', "'MUL' has no instance"),
        ('"MUL": 1', '"MUL": ^-1', "'MUL' must be at least 0"),
        ('"MUL": 1', '"MUL": ^null', "must be an integer, not null"),
        ('"delay": 1', '"delay": ^-2', "'delay' must be at least -1, not -2"),
        ('"delay": 1', '"delay": ^1.5', "must be an integer, not 1.5"),
        ('"delay": 1', '"delay": ^true', "must be an integer, not true"),
        ('"delay": 1', '"delay": ^NaN', "must be an integer"),
        ('"delay": 1', '"delay": ^"1"', "must be an integer, not '1'"),
        ('"delay": 1', '"delay": ^' + "9" * 5000, "more than 100 digits"),
        ('"delay": 1', '^"dealy": 1', "did you mean 'delay'?"),
        ('"delay": 1', '"delay": 1, ^"delay": 2', "'delay' appears twice"),
        ('"issue_width"', '^"issue-width"', "did you mean 'issue_width'?"),
        ('"issue_width": null', '"issue_width": ^0', "must be at least 1"),
        ('"release": 0', '"release": ^-1', "must be at least 0"),
        ('"release": 0', f'"release": ^{10**15}', "must be at most 100000000000000"),
        ('"makespan"', '^"makespam"', "did you mean 'makespan'?"),
        ('"makespan"', '^"lateness"', "needs an operation with a deadline"),
        ('"id": "b"', '"id": ^"a"', "two operations have the id 'a'"),
        ('"id": "b"', '"id": ^[]', "a string or an integer, not an array"),
        ('"to": "b"', '"to": ^"bb"', "no operation has the id 'bb'; did you mean 'b'?"),
        ('{"id": "b", "unit": "ALU"}', '^{"id": "b"}', "an operation needs 'unit'"),
        ('{"id": "b", "unit": "ALU"}', '^"b"', "an operation must be an object"),
        ('[{"from": "a", "to": "b", "delay": 1}]', "^{}", "'deps' must be an array"),
        ('{"ALU": 2, "MUL": 1}', "^[2, 1]", "'units' must map"),
        ('"name": "p"', '"name": ^3', "must be a string"),
        ('"name": "p"', '"new": 1, "format": ^2', "format 2 is newer"),
        ('"name": "p"', '"expect": {"a": ["]", "\\":"]}, "name": ^3', "must be a string"),
        ('"name": "p",', '"name": "p" ^', "not valid JSON: expecting ',' delimiter"),
    ],
)  # fmt: skip
def test_a_fault_has_its_place_and_cause(run, old, new, cause):
    marked = EXAMPLE + EXAMPLE.replace(old, new)
    before = marked[: marked.index("^")].split("\n")
    if new.endswith(" ^") and "JSON" in cause:
        before[-1] += " "
    with pytest.raises(InputError) as caught:
        run(marked.replace("^", ""))  # the first problem is sound, yet nothing is answered
    assert cause in caught.value.cause
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)


def test_every_truncation_is_called_one(run):
    for length in range(1, len(EXAMPLE.rstrip())):
        with pytest.raises(InputError, match="the file ends in the middle"):
            run(EXAMPLE[:length])


def test_a_cut_line_is_blamed_and_not_the_next(run):
    for length in range(1, len(ONE_LINE)):
        with pytest.raises(InputError, match=r"p\.jsonl:2:\d+: error: the line ends"):
            run(f"{ONE_LINE}\n{ONE_LINE[:length]}\n{ONE_LINE}\n", "p.jsonl")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "holds no problem"),
        (b"\x7fELF\x02\x01\x01\x00", "binary"),
        (b"[" * 100_000, "nested more than"),
        (b"[]", "must be an object"),
        (b'"units": {"A":', "must be an object"),
        (b"add r1, r2", "not valid JSON"),
    ],
    ids=["empty", "binary", "deep", "array", "headless", "assembly"],
)
def test_other_files_are_refused(run, content, cause):
    with pytest.raises(InputError, match=cause):
        run(content)


def test_a_long_cycle_is_shown_in_short(run):
    ops = [{"id": i, "unit": "U"} for i in range(5000)]
    deps = [{"from": i, "to": (i + 1) % 5000} for i in range(5000)]
    with pytest.raises(InputError, match=r"'4' -> \(4991 more\) -> '4996' .* -> '0'$"):
        run(json.dumps({"units": {"U": 1}, "ops": ops, "deps": deps}))


def test_a_misspelt_algorithm(run):
    with pytest.raises(ValueError, match="did you mean 'lppa'"):
        run(EXAMPLE, algorithm="llpa")


@pytest.mark.parametrize(("field", "spoiled"), [("start", [1, 2]), ("value", 2), ("bound", 4)])
def test_a_wrong_answer_never_leaves(run, monkeypatch, field, spoiled):
    honest = answer.minimise_makespan

    def faulty(*arguments):
        solution = honest(*arguments)
        setattr(solution, field, spoiled)
        return solution

    monkeypatch.setattr(answer, "minimise_makespan", faulty)
    with pytest.raises(RuntimeError, match="internal error"):
        next(run(EXAMPLE))
