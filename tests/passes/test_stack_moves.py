"""An interrupt may overwrite whatever lies below the stack pointer."""

import pytest

from tests.regions.helpers import hexagon, vex
from tests.regressions.listing import bundles
from vliwsched import schedule_text


def riscv(body):
    return f".globl f\n.type f,@function\nf:\n{body}\n"


def positions(text, target, level, *operations):
    """Return the bundle, and the place in it, of the first of each operation in the output."""
    done = schedule_text(text.replace("; ", "\n"), target, level=level)
    assert not done.warnings
    written = [
        ((n, k), "".join(op.split()))
        for n, bundle in enumerate(bundles(done.text))
        for k, op in enumerate(bundle.operations)
    ]
    return [next(at for at, op in written if wanted in op) for wanted in operations]


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize(
    ("earlier", "push", "access"),
    [
        ("mv s0,sp; beqz a0,.L1; mul a2,a2,a2", "sub sp,sp,a2", "sw a0,-32(s0)"),
        ("mv s0,sp; beqz a0,.L1; mul a2,a2,a2; addi a4,a4,1", "add sp,sp,a2", "sw a0,-32(s0)"),
        ("mv t1,sp; beqz a0,.L1; mul a2,a2,a2; sw a2,0(sp)", "addi sp,sp,-16", "lw a3,-4(t1)"),
        ("mv t1,sp; mul a2,a2,a2; add a2,a2,sp", "addi sp,sp,-16", "sw a0,-4(t1)"),
        ("sub t0,sp,a2; beqz a1,.L1; mul a2,a2,a2; add a2,a2,sp", "mv sp,t0", "sw a0,0(t0)"),
    ],
)
def test_a_sequence_keeps_an_access_below_its_push(earlier, push, access, marked, level):
    text = riscv(f"{earlier}; {push}; {access}; lw a0,0(a1); add a0,a0,a3; .L1:; ret")
    text = text if marked else text.replace(".type f,@function\n", "")
    first, second = positions(
        text, "rv32im-dual", level, *(s.replace(" ", "") for s in (push, access))
    )
    assert first < second


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("push", ["r29 = sub(r29,r2)", "r29 = add(r29,#-32)"])
def test_so_does_hexagon(push, level):
    body = (
        "r16 = r29; p0 = cmp.eq(r0,#0); if (p0) jump .Lout; r2 = mpyi(r2,r2); r3 = add(r2,r29); "
        f"{push}; memw(r16+#-32) = r0; r0 = memw(r1+#0); r0 = add(r0,r3); "
        ".Lout:; r29 = r16; jumpr r31"
    )
    first, second = positions(
        hexagon(body), "hexagon-v68", level, push.replace(" ", ""), "#-32)=r0"
    )
    assert first[0] <= second[0]


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("push", ["sub $r0.1 = $r0.1, $r0.5", "add $r0.1 = $r0.1, -32"])
def test_so_does_vex(push, level):
    body = (
        "mov $r0.57 = $r0.1; br $b0.0, out; mpyll $r0.5 = $r0.5, $r0.5; add $r0.6 = $r0.5, $r0.1; "
        f"{push}; stw -32[$r0.57] = $r0.3; ldw $r0.3 = 0[$r0.4]; add $r0.3 = $r0.3, $r0.6; "
        "out:; mov $r0.1 = $r0.57; return $r0.1 = $r0.1, 0, $l0.0"
    )
    first, second = positions(vex(body), "vex-4", level, push[:3] + "$r0.1=", "stw-32")
    assert first[0] <= second[0]


def test_an_older_pointer_passes_a_push_of_fixed_size():
    text = riscv("addi sp,sp,-16; lw a0,0(a1); mul a0,a0,a0; mul a0,a0,a0; addi sp,sp,16; ret")
    text = text.replace("addi sp,sp,-16", "mul a2,a2,a2; lw a3,0(sp); lw a4,4(sp); addi sp,sp,-16")
    push, load = positions(text, "rv32im-dual", 1, "addisp,sp,-16", "lwa0")
    assert load < push


def test_a_loop_that_moves_the_stack_pointer_is_not_pipelined():
    body = (
        "mov $r0.57 = $r0.1; top:; add $r0.1 = $r0.1, -4; add $r0.57 = $r0.57, -4; "
        "mpyll $r0.5 = $r0.3, $r0.3; stw 0[$r0.57] = $r0.5; add $r0.3 = $r0.3, -1; "
        "cmpne $b0.0 = $r0.3, 0; br $b0.0, top; return $r0.1 = $r0.1, 0, $l0.0"
    )
    report = schedule_text(vex(body.replace("; ", "\n")), "vex-4", level=3).report
    assert report["functions"][0]["loops"][0]["reason"] == "it moves the stack pointer"
