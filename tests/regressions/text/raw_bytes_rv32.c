// With -g, clang writes the raw bytes of constants into comments.
// CLANG: rv32 -O2 -g
// RUN: schedule -t rv32im-dual
// ASSEMBLES:
// REPORT: functions.0.name = "f"
int g(float);
int f(int n) { float s = 1; n += g(s); s = n; n += g(s); return n; }
