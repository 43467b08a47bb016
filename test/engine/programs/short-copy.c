// builds: x86_64 -O2, aarch64 -O2
// shows: __builtin_memmove\(.*, (16|32)\)
// A copy that loads all before it stores is one call, even where the two ends overlap.
#include "common.h"

KEEP void shift(char *text, int by) {
  char kept[32];
  memcpy(kept, text, sizeof kept);
  memcpy(text + by, kept, sizeof kept);
}

int main(void) {
  char text[64] = "the quick brown fox jumps over a lazy dog";
  shift(text, 3);
  puts(text);
}
