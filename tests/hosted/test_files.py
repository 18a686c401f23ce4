"""A program reaches files only in the folders that the user names."""

import os

import pytest

from tests.sim.test_library import Caller
from vliwsched.sim.library.files import Errno
from vliwsched.support.invocation import invocation


@pytest.fixture
def c(tmp_path, monkeypatch):
    """It runs in the folder `open`, beside `open-not`."""
    for folder in "open/below", "open-not":
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "open" / "mine").write_text("mine")
    (tmp_path / "open-not" / "theirs").write_text("theirs")
    monkeypatch.chdir(tmp_path / "open")
    links = {"file": "../open-not/theirs", "folder": "../open-not", "dangling": "../open-not/new"}
    for name, target in {**links, "loop": "loop", "near": "below/../mine"}.items():
        os.symlink(target, name)
    return Caller(how=invocation(dirs="."))


def errno(c):
    return c.memory.load(c.process.variable("errno"), 4)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "name",
    [
        "../open-not/theirs",
        "file",
        "folder/theirs",
        "folder/new",
        "dangling",
        "loop/../file",
        "ABS",
    ],
)
def test_what_lies_outside_is_denied(c, name, tmp_path):
    name = name.replace("ABS", str(tmp_path / "open-not" / "theirs")).encode()
    for mode in b"r", b"w", b"a+":
        assert (c("fopen", name, mode), errno(c)) == (0, Errno.EACCES)
    refused = c("open", name, 0), c("remove", name), c("access", name, 0)
    assert {*refused, c("rename", name, b"got"), c("rename", b"mine", name)} == {2**32 - 1}
    c.process.files.commit()
    assert contents(tmp_path / "open-not") == {"theirs": "theirs"}
    assert list(c.process.files.denied) == [name.decode()]


@pytest.mark.parametrize("name", [b"mine", b"near", b"below/../mine", b"../open/mine"])
def test_what_lies_inside_is_read(c, name):
    assert c("fgetc", c("fopen", name, b"r")) == ord("m")


def test_no_folder_is_open_by_default(c):
    assert Caller(how=invocation())("fopen", b"mine", b"r") == 0


def test_what_is_no_regular_file_is_refused(c):
    os.mkfifo("pipe")
    for name, number in (b"pipe", Errno.EACCES), (b"below", Errno.EISDIR), (b"no/x", Errno.ENOENT):
        assert (c("fopen", name, b"w"), errno(c)) == (0, number)


@pytest.mark.parametrize("writes", [True, False])
def test_changes_are_made_at_the_end_if_at_all(c, writes, tmp_path):
    c = Caller(how=invocation(dirs=".")._replace(writes_files=writes))
    c("fputs", b"new", c("fopen", b"below/a", b"w"))
    c("rename", b"mine", b"below/b")
    assert c("fgetc", c("fopen", b"below/a", b"r")) == ord("n") and not c("fopen", b"mine", b"r")
    assert os.listdir("below") == []
    c.process.files.commit()
    assert contents(tmp_path / "open" / "below") == ({"a": "new", "b": "mine"} if writes else {})
    assert os.path.exists("mine") != writes
