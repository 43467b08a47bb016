// builds: x86_64 -O2
// shows: void func_\w+\(struct \w+ \*\w+\)\n
// What a callee happens to leave in a register is no result, and gives no function a parameter.
#include "common.h"

struct node {
  struct node *next;
  long uses;
};

KEEP void release(struct node *node) {
  if (node) printf("%ld %d\n", node->uses, node->next != NULL);
}

/* It saves the register of a third argument, which most callers do not pass. */
KEEP long configure(int option, int mode, ...) {
  va_list rest;
  va_start(rest, mode);
  long value = option == 1 ? va_arg(rest, int) : mode;
  va_end(rest);
  return value;
}

KEEP long finish(struct node *node) {
  release(node);
  return configure(2, 3) + 1;
}

int main(void) {
  struct node node = {NULL, 4};
  printf("%ld %ld %ld\n", finish(&node), finish(NULL), configure(1, 0, 9));
}
