// A word at any address.
// builds: mips -O2, mipsel -O2, arm -O2
#include "common.h"

KEEP static void bump(uint8_t *bytes) {
  uint32_t word;
  memcpy(&word, bytes + 1, sizeof word);
  word += 0x01020304;
  memcpy(bytes + 6, &word, sizeof word);
}

int main(void) {
  static uint8_t bytes[12] __attribute__((aligned(4))) = "abcdefghijk";
  bump(bytes);
  puts((char *)bytes);
}
