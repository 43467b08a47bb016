// builds: arm -O2, powerpc -O2, mips -O0 clang, i686 -O0 clang
// With no caller to ask: a high half that also has another use, and a float beside a scratch integer.
#include "common.h"

static uint64_t hash(const char *text, uint64_t value) {
  while (*text) {
    value = (value ^ (unsigned char)*text++) * 0x1000193;
    value ^= value >> 29;
  }
  return value;
}

static float scale(int kind, float x) {
  if (kind == 0) return x * 0.3f;
  if (kind == 1) return x + 0x1.234568p40f;
  return x > 0.1f ? 0.5f : 1.5f;
}

uint64_t (*volatile hasher)(const char *, uint64_t) = hash;
float (*volatile scaler)(int, float) = scale;

int main(void) {
  printf("%llx\n", (unsigned long long)hasher("text", 0x123456789));
  for (int kind = 0; kind < 3; kind++) printf("%a\n", scaler(kind, 1.0f));
}
