// Barriers keep accesses to different objects in order.
// CLANG: ir -O2
// RUN: schedule -O{1,2,3} -t vex-8
// ORDER: data | ready | answer | seen
// OUTPUT-NOT: {{ldw.d}}
int data, ready, answer, seen;
int publish(int k) {
    data = k * k * k;
    __asm__ volatile("" ::: "memory");
    ready = 1;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    int a = answer;
    __asm__ volatile("" ::: "memory");
    int s = seen;
    return s * s * s + a;
}
