// builds: aarch64 -O2
// A store of text keeps all of its bytes in one object.
#include "common.h"

static volatile struct __attribute__((packed)) {
  char first[3];
  uint64_t rest;
} line;

int main(void) {
  line.first[0] = '!';
  line.rest = 0x2d2d2d2d2d2d2d2d;
  printf("%x\n", *(volatile unsigned char *)((volatile char *)&line + 9));
}
