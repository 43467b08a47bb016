#include <stdarg.h>

struct big {
  long part[5];
};

void use(void *);
__thread int own = 3;
extern __thread long other;

int thread_local_sum(int step) { return (own += step) + other; }

int on_alloca(int size) {
  char *room = __builtin_alloca(size & 255);
  room[0] = 1;
  use(room);
  return room[1];
}

long sum_unnamed(int count, ...) {
  va_list list;
  long sum = 0;
  va_start(list, count);
  for (int at = 0; at < (count & 15); at++) sum += at & 1 ? (long)va_arg(list, double) : va_arg(list, long);
  va_end(list);
  return sum;
}

struct big spread(long value) { return (struct big){{value, 1, 2, 3, value + 4}}; }

long add_up(int count, long *from) {
  long sums[3] = {0};
  for (int at = 0; at < count; at++) sums[at] += from[at];
  use(sums);
  return sums[1];
}

int over_aligned(int value) {
  _Alignas(64) int items[4] = {value};
  use(items);
  return items[1];
}
