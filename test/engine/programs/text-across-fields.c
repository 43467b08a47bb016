// builds: mipsel -O0
// Text that is stored word by word is compared whole.
#include "common.h"

static char buffer[32];

int main(void) {
  for (int at = 0; at < 3; at++) __builtin_strcpy(buffer + at, "a few words");
  __builtin_strcpy(buffer, "a few words");
  if (strcmp(buffer, "a few words") == 0) puts("same");
}
