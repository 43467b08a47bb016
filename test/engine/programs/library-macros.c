// The C library's macros come back.
// builds: x86_64 -O2, mips -O2
// shows: errno = 0;[^]*is_space\(
#include "common.h"

#include <ctype.h>
#include <errno.h>

int main(int argc, char **argv) {
  const char *text = argc > 5 ? argv[1] : "  99999999999999999999999";
  errno = 0;
  long number = strtol(text, NULL, 10);
  if (isspace((unsigned char)text[argc])) puts("space");
  printf("%d %d %s\n", number > 0, errno == ERANGE, text);
}
