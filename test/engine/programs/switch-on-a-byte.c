// builds: x86_64 -O2
// shows: case 'e':
// A switch that subtracts in a word and then tests a byte has the source's cases.
#include "common.h"

KEEP long apply(const char *text, long x) {
  switch (text[1]) {
    case 'a': return x + 3;
    case 'b': return x * 5;
    case 'd': return x ^ 9;
    case 'e': return x << 2;
    case 'g': return -x;
    case 'h': return x / 4;
    default: return text[1];
  }
}

int main(void) { printf("%ld %ld %ld\n", apply("-e", 7), apply("-h", 70), apply("-\xe1", 7)); }
