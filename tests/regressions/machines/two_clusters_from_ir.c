// IR uses both clusters, and copies join them.
// CLANG: ir -O1
// RUN: schedule -O{1,2,3} -t two_clusters.toml
// OUTPUT: c0=c1 mov
// RESULT: 000000cc
int a[8] = {1, 2, 3, 4, 5, 6, 7, 8}, b[8] = {1, 2, 3, 4, 5, 6, 7, 8};
#define TWO(i) a[i] * b[i] + a[i + 1] * b[i + 1]
int run(void) { return TWO(0) + TWO(2) + TWO(4) + TWO(6); }
