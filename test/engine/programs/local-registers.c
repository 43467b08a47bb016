// A local function takes its arguments in registers that the convention does not use.
// builds: i686 -Os, i686 -O2
#include "common.h"

struct link { struct link *next; int key; };

__attribute__((noinline)) static struct link *find(struct link *at, int key) {
  while (at != NULL && at->key != key) at = at->next;
  return at;
}

int main(int argc, char **argv) {
  struct link last = {NULL, 2}, first = {&last, 1};
  printf("%d %d\n", find(&first, argc + 1) == &last, find(&last, argc) == NULL);
}
