// Functions that hand their arguments on through a pointer, each followed by a function whose address is taken.
// builds: i686 -O2, arm -O2, aarch64 -O2, mipsel -O2, riscv64 -O2
#include <stdio.h>

#define APART __attribute__((noinline, noipa))

typedef long ten(long, long, long, long, long, long, long, long, long, long);
struct row {
    long cells[5];
};

static APART long weigh(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j)
{
    return a + b + c + d + e + f + g * 3 + h * 5 + i * 7 + j * 9;
}
static ten *volatile weigher = weigh;

static APART long hand_on(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j)
{
    return weigher(a, b, c, d, e, f, g, h, i, j);
}

static APART struct row make(long first) { return (struct row){{first, 1, 2, 3, first + 4}}; }
static struct row (*volatile maker)(long) = make;
static APART struct row make_next(long first) { return maker(first + 1); }

static double scale(double value, int times) { return value * times; }
static double (*volatile scaler)(double, int) = scale;

// On 32-bit x86 it gets `times` in a register, and only pushes it.
static __attribute__((noinline)) double scale_and_add(double value, int times) { return scaler(value, times) + 1; }

static APART long last_cell(long first) { return make_next(first).cells[4]; }

int main(int argc, char **argv)
{
    printf("%ld\n", hand_on(argc, 1, 2, 3, 4, 5, argc + 6, 7, argc * 8, 9));
    printf("%g\n", scale_and_add(argc * 1.5, argc + 4));
    printf("%ld\n", last_cell(argc));
    return 0;
}
