# What a key that a .mm file leaves out stands for: HP's default cluster.
# A DEL value is the latency minus one.
RES: IssueWidth    4
RES: IssueWidth.0  4
RES: Alu.0         4
RES: Mpy.0         2
RES: Memory.0      1
RES: MemLoad       1
RES: MemStore      1
RES: MemPft        1
RES: CopySrc.0     2
RES: CopyDst.0     2

DEL: Alu.0         0
DEL: AluR.0        0
DEL: CmpGr.0       0
DEL: CmpBr.0       1
DEL: Select.0      0
DEL: Multiply.0    1
DEL: Load.0        2
DEL: LoadLr.0      3
DEL: Store.0       0
DEL: Pft.0         0
DEL: CpGrGr.0      1
DEL: CpGrBr.0      1
DEL: CpBrGr.0      0
DEL: CpGrLr.0      2
DEL: CpLrGr.0      0
DEL: Spill.0       0
DEL: Restore.0     2
DEL: RestoreLr.0   3

REG: $r0           63
REG: $b0           8
