"""A function that was left out of one file, and that another file needs."""

import pytest

from tests.codegen.running import LITTLE
from vliwsched.cli.main import main

LIBRARY = """
define i32 @NAME(i32 %x) noinline {
  %r = call i32 asm "popcnt $1, $0", "=r,r"(i32 %x)
  ret i32 %r
}
define i32 @user(i32 %x) { %r = call i32 @NAME(i32 %x) nobuiltin
  ret i32 %r }
define i32 @other() { ret i32 1 }
"""
CALL = "declare i32 @F(i32)\ndefine i32 @main() { %r = call i32 @F(i32 3) nobuiltin\nret i32 %r }"
TABLE = """declare i32 @F(i32)
@table = global ptr @F
define i32 @main() { %f = load ptr, ptr @table
  %r = call i32 %f(i32 3)
  ret i32 %r }"""


@pytest.mark.parametrize(
    ("name", "wanted", "program", "more"),
    [
        ("scale", "scale", CALL, ["lib.ll"]),
        ("scale", "scale", CALL, ["lib.s"]),
        ("scale", "user", CALL, ["lib.ll"]),
        ("scale", "scale", TABLE, ["lib.ll"]),
        ("scale", "scale", CALL, ["lib.ll", "--entry", "scale"]),
        ("toupper", "toupper", CALL, ["lib.ll"]),
    ],
)
def test_the_error_gives_the_real_cause(tmp_path, monkeypatch, capfd, name, wanted, program, more):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lib.ll").write_text(LITTLE + LIBRARY.replace("NAME", name))
    (tmp_path / "main.ll").write_text(LITTLE + program.replace("@F", f"@{wanted}"))
    assert "lib.s" not in more or main(["schedule", "lib.ll", "-o", "lib.s"]) == 0
    assert main(["run", "main.ll", *more]) == 1
    error = capfd.readouterr().err.splitlines()[-1]
    assert f"'{wanted}' was left out of {more[0]}" in error and "undefined" not in error
    assert f"function '{name}' uses inline assembly" in error
