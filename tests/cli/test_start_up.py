"""The driver's short cuts give what the standard library would."""

import dataclasses
import os
import pickle
import random
import re
import signal
import sys
from pathlib import Path

import pytest

from vliwsched.cli import assembler
from vliwsched.cli.assembler_help import full_parser
from vliwsched.support import cache, classes, processes

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it has no cache, and no sh")


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "vliwsched" / "tables"


def test_an_entry_counts_only_whole_and_for_its_own_key(tables, monkeypatch):
    monkeypatch.setattr(cache, "_SLOTS", 1)
    with cache.in_use():
        cache.keep({"a": [1]}, "kind", "key")
        assert cache.recall("kind", "key") == {"a": [1]} and cache.recall("kind", "ke") is None
        (path,) = tables.iterdir()
        whole = path.read_bytes()
        for at in range(len(whole)):
            for damaged in whole[:at], whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :]:
                path.write_bytes(damaged)
                assert cache.recall("kind", "key") is None
        path.write_bytes(whole)
        monkeypatch.setattr(cache, "__version__", "another")
        assert cache.recall("kind", "key") is None


def test_only_a_private_folder_is_used(tables):
    cache.keep(1, "outside")
    assert not tables.exists()
    with cache.in_use():
        cache.keep(1, "kind")
    tables.chmod(0o775)
    with cache.in_use():
        assert cache.recall("kind") is None
    tables.chmod(0o700)
    with cache.in_use():
        assert cache.recall("kind") == 1


def test_what_cannot_be_kept_is_parsed_again(tables):
    with cache.in_use():
        assert cache.parsed_toml("at = 2020-01-02")["at"].day == 2
    assert list(tables.glob("toml*")) == []
    tables.parent.rename(tables.parent.with_name("moved"))
    tables.parent.write_text("a file in the way")
    with cache.in_use():
        assert cache.parsed_toml("a = 1") == {"a": 1}


def test_kept_patterns_are_not_compiled_again(tables, monkeypatch):
    texts = [(r"(?P<a>\w+)(-)(?P<b>\d)", re.I), (rb"^x++$", re.M), ("[é-ü]|b", 0), ("(?i)k", 0)]
    re.purge()
    with cache.in_use():
        first = [re.compile(*text) for text in texts]
    re.purge()
    with cache.in_use(), monkeypatch.context() as patch:
        patch.setattr(re._compiler, "compile", None)
        again = [re.compile(*text) for text in texts]
    assert again == first
    assert again[0].match("Ab-1").groupdict() == {"a": "Ab", "b": "1"}
    assert again[0].match("Ab-1").lastgroup == "b"


def test_the_quick_parser_agrees_with_the_full_one(capsys, monkeypatch):
    parser, rng = full_parser(), random.Random(1)
    monkeypatch.setattr(assembler, "_full_parser", lambda: parser)
    names = [name for action in parser._actions for name in action.option_strings]
    values = ["2", "7", "quick", "list", "disjoint", "vex-4", "none", "a=1", "a b", "-x", ""]

    def outcome(parse, words):
        try:
            return vars(parse(words))
        except SystemExit as error:
            return error.code

    quick = 0
    for _ in range(1500):
        words = []
        for name in rng.choices(names[2:], k=rng.randint(0, 2)):
            value = rng.choice(values)
            words += rng.choice([[name], [name, value], [name + value], [f"{name}={value}"]])
        found = outcome(assembler.parse, words)
        assert found == outcome(parser.parse_args, words), words
        quick += bool(words) and found != 2
    assert quick > 100


def test_a_program_is_run_as_by_subprocess():
    def run(script, data=b""):
        return processes.run("sh", ["sh", "-c", script], {**os.environ, "WORD": "w"}, data)

    assert run("cat; printf $WORD; printf e >&2; exit 3") == (3, b"w", b"e")
    assert run("cat", b"data") == (0, b"data", b"")
    assert run("head -c 200000 /dev/zero >&2; printf o") == (0, b"o", bytes(200000))
    assert run("kill -PIPE $$")[0] == -signal.SIGPIPE
    with pytest.raises(FileNotFoundError):
        processes.run("/no/such/program", ["program"], {}, None)


@pytest.mark.parametrize("parent", ["", "missing"])
def test_a_private_file_goes_with_all_beside_it(parent, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / parent))
    with processes.private_file("a.s") as name:
        path = Path(name)
        assert path.name == "a.s" and path.parent.stat().st_mode & 0o777 == 0o700
        path.write_text("")
        path.with_suffix(".lst").write_text("")
    assert not path.parent.exists()


@classes.dataclass(frozen=True)
class Base:
    first: int
    named: int = classes.field(default=2, kw_only=True)


@classes.dataclass(frozen=True)
class Derived(Base):
    items: tuple = classes.field(default_factory=tuple)
    last: str = "z"


def test_the_light_dataclass_does_as_the_standard_one():
    made = Derived(1, (3,), named=4)
    assert vars(made) == {"first": 1, "named": 4, "items": (3,), "last": "z"}
    assert vars(Derived(1)) == {"first": 1, "named": 2, "items": (), "last": "z"}
    assert {made, pickle.loads(pickle.dumps(made))} == {made} and Derived(1) != Base(1)
    assert classes.replace(made, named=2, items=()) == Derived(1) != made
    with pytest.raises(TypeError):
        classes.replace(made, other=1)
    standard = dataclasses.make_dataclass("Standard", ["a", "b"])
    assert classes.replace(standard(1, 2), b=3) == standard(1, 3)
