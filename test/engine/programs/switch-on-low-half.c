// A switch does not see the bits that its test cut off.
// builds: x86_64 -O2, aarch64 -O2, arm -O2, riscv64 -O2, mips -O2, powerpc -O2
// shows: switch \(
#include "common.h"

KEEP static void choose(uint64_t wide) {
  switch ((uint32_t)wide) {
    case 0: puts("none"); break;
    case 1: printf("%d\n", 1); break;
    case 2: putchar('2'); break;
    case 3: printf("%x\n", 33); break;
    case 4: fflush(stdout); break;
    case 5: puts("five"); putchar('5'); break;
    default: puts("many");
  }
}

int main(int argc, char **argv) {
  for (int i = 0; i < 7; i++) choose((uint64_t)argc << 32 | i);
}
