// builds: arm -O2
// The constant that a switch adds to its index may go into the address of its table.
#include "common.h"

KEEP unsigned step(int kind, unsigned a, unsigned b) {
  switch (kind) {
    case -3: return a + b;
    case -2: return a - b;
    case -1: return a * 9;
    case 0: return ~a;
    case 1: return a << (b & 31);
    case 2: return a & ~b;
    case 3: return a ^ b >> 3;
    default: return a | 256;
  }
}

int main(void) {
  for (int kind = -5; kind < 6; kind++) printf("%x\n", step(kind, 0x1234, 0x77));
}
