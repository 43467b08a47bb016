// One `alloca` is in plain sight, and another is found only once the jump table has been read.
// builds: x86_64 -O2
#include "common.h"

KEEP static void fill(char *room, int size, int letter) {
  memset(room, letter, size - 1);
  room[size - 1] = 0;
}

KEEP static void show(int kind, int size) {
  char *first = __builtin_alloca(size), *second = first;
  fill(first, size, 'a');
  switch (kind) {
    case 0: puts("none"); break;
    case 1: fill(first, 3, 'b'); break;
    case 2: second = __builtin_alloca(size * 9); fill(second, size * 9, 'c'); break;
    case 3: putchar('d'); break;
    case 4: printf("%d\n", size); break;
    case 5: second++; break;
  }
  printf("%s %s\n", first, second);
}

int main(void) {
  for (int kind = 0; kind < 7; kind++) show(kind, 90 + kind);
}
