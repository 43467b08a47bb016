// A float constant goes to a callee that is not known.
// builds: x86_64 -O0, x86_64 -O2, aarch64 -O2
#include "common.h"

static double widen(float x) { return x + 0.5; }
static double (*pointer)(float);

int main(int argc, char **argv) {
  pointer = widen;
  __asm__ volatile("" ::: "memory");
  printf("%g\n", pointer(1));
}
