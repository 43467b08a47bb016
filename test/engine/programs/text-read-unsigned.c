// builds: x86_64 -O2
// shows: func_\w+\("first"\)
// A function that is given literals takes text, though it reads its bytes unsigned.
#include "common.h"

KEEP unsigned hash(const char *text) {
  unsigned value = 0;
  for (; *text; text++) value = (value * 31 + (unsigned char)*text) ^ (unsigned char)text[1] >> 2;
  return value;
}

int main(void) { printf("%u %u\n", hash("first"), hash("second \xe9")); }
