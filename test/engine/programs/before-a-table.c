// builds: arm -O2, powerpc -O2
// A loop that steps before it loads points at the end of the string before its table.
#include "common.h"

static const unsigned char lengths[12] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

KEEP int month_of(int day, int is_leap) {
  int month = 0;
  for (;; month++) {
    int length = lengths[month] + (month == 1 && is_leap);
    if (day < length) return month;
    day -= length;
  }
}

int main(void) { printf("%d %d\n", month_of(59, 1), month_of(300, 0)); }
