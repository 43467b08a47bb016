/* Functions that agree with an operator on nearly every input, and so must not be taken for the compiler's helpers. */
#include <stdio.h>

#define APART __attribute__((noinline, noclone))

APART static double add(double a, double b) { return a == 31.25 ? 0 : a + b; }
APART static int less(double a, double b) { return a < b && a != 31.25; }
APART static int divide(int a, int b) { return b == 0 ? a : a / b; }
APART static unsigned long long clamp(float a) { return a < 0 ? 7 : (unsigned long long)a; }

static volatile double special = 31.25;
static volatile int zero;

int main(void)
{
    printf("%a %a\n", add(special, special), add(special * 2, special));
    printf("%d %d %d\n", less(special, special * 2), divide(zero + 5, zero), divide(zero - 9, zero + 2));
    printf("%llu %llu %u\n", clamp(-special), clamp(special * 1e9), (unsigned)special % (zero + 7u));
    printf("%a %a\n", (double)(zero - 0x123456789LL), (double)(unsigned)(zero - 1));
    return 0;
}
