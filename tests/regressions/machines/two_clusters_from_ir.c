// IR uses one cluster, and says so.
// CLANG: ir -O1
// RUN: schedule -t two_clusters.toml
// WARNING@*: first of the machine's 2 clusters
// RESULT: 0000002a
volatile int six = 6;
int run(void) { return six * 7; }
