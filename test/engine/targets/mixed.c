/* What an ABI decides: where floats, wide and narrow integers, structs and unnamed arguments go, and calls through
   pointers. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APART __attribute__((noinline, noclone))

struct pair { double x, y; };
struct __attribute__((packed)) record { char tag; uint64_t wide; };

static volatile int seed = -7;

APART static double weigh(int a, double b, long long c, float d, unsigned e, double f, long g, long h, long i, long j)
{
    return a * b + c / d - e * f + (g ^ h) + i % j;
}

APART static struct pair turn(struct pair p, float by)
{
    return (struct pair){ p.y * by, -p.x };
}

APART static double total(const char *kinds, ...)
{
    va_list rest;
    double sum = 0;
    va_start(rest, kinds);
    for (; *kinds; kinds++)
        sum = sum * 2 + (*kinds == 'd' ? va_arg(rest, double) : va_arg(rest, int));
    va_end(rest);
    return sum;
}

APART static int order(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

APART static unsigned relations(double a, double b)
{
    return (a < b) | (a <= b) << 1 | (a == b) << 2 | !(a > b) << 3 | !(a >= b) << 4 | (b != b) << 5;
}

APART static uint64_t step(struct record *record)
{
    return record->wide = record->wide * 3 + record->tag;
}

APART static void scale(int *restrict to, const short *restrict from)
{
    for (int i = 0; i < 16; i++)
        to[i] = from[i] * 5 + (from[i] > 3 ? 1 : 9);
}

/* Its callers set only the registers that it reads for them. */
APART static long pick(int count, ...)
{
    va_list rest;
    long a = 0, b = 0, c = 0;
    va_start(rest, count);
    if (count > 0)
        a = va_arg(rest, long);
    if (count > 1)
        b = va_arg(rest, long);
    if (count > 2)
        c = va_arg(rest, long);
    va_end(rest);
    return a + 3 * b + 7 * c;
}

static int (*volatile chosen)(const void *, const void *) = order;

int main(void)
{
    int numbers[16];
    short small[16];
    struct record records[2] = { { 1, 2 }, { 3, 0x123456789 } };
    for (int i = 0; i < 16; i++)
        small[i] = seed * i % 11 + i;
    scale(numbers, small);
    qsort(numbers, 16, sizeof *numbers, order);
    struct pair p = turn((struct pair){ seed, 2.5 }, seed / 4.0f);
    printf("%a %a %a\n", weigh(seed, 1.5, seed * 5000000000LL, seed, seed, 0.25, 1, seed, 100, seed), p.x, p.y);
    printf("%a %d %d\n", total("ididiidididi", 1, 0.5, seed, 2.5, 3, 4, 1e3, 5, -1.0, 6, 8.0, 7), numbers[3], chosen(numbers, numbers + 9));
    printf("%x %x %llx\n", relations(seed, p.y), relations(seed, strtod("nan", NULL)), (unsigned long long)step(records + (seed & 1)));
    printf("%ld ", pick(0));
    printf("%ld\n", pick(3, 1L, (long)seed, 100L));
    return 0;
}
