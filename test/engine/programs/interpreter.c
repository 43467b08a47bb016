// builds: x86_64 -O2
// shows: ^(?![\s\S]*>> 24[\s\S]*switch \()[\s\S]*switch \(
// What only some cases need is not computed before the switch.
#include "common.h"

KEEP long step(unsigned word, long *slots, long *constants) {
  switch (word & 15) {
    case 0: return slots[word >> 24] + slots[(word >> 24) + 7];
    case 1: return slots[word >> 24] * constants[word >> 24];
    case 2: return slots[word >> 24] - 9;
    case 3: return slots[word >> 24] ^ constants[1];
    case 4: return constants[2] * 3;
    case 5: return constants[3] - slots[0];
    case 6: return slots[1] << 3;
    case 7: return slots[2] | 64;
    default: return 0;
  }
}

int main(void) {
  long slots[16] = {1, 2, 3, 4, 5, 6, 7, 8, 9}, constants[4] = {10, 20, 30, 40};
  for (unsigned op = 0; op < 9; op++) printf("%ld\n", step(op | 1 << 24, slots, constants));
}
