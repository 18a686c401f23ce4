// Conditional loads, in a loop and outside one, on a machine whose loads all trap.
// CLANG: ir -O1
// RUN: schedule -O{1,2,3} -t rvex-4
// OUTPUT-NOT: {{ld\w+\.d}}
// RESULT: 00000015
int a = 5, b = 8;
int *pointers[6] = {&a, 0, &b, 0, 0, &a};
volatile int count = 6;

__attribute__((noinline)) int get(int *p) { return p ? *p : 3; }

int run(void) {
  int sum = get(pointers[1]), n = count;
  for (int i = 0; i < n; i++)
    if (pointers[i]) sum += *pointers[i];
  return sum;
}
