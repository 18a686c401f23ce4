// A loop that polls across a barrier loads in every turn.
// CLANG: ir -O2
// RUN: schedule -O{2,3} -t vex-8
// LABEL: L0??1 | ldw
int flag;
void wait(void) { do __asm__ volatile("" ::: "memory"); while (!flag); }
