// Functions that only hand their arguments on: on the stack, in floats, and with a hidden result pointer.
// builds: x86_64 -O2, aarch64 -O2, i686 -O2, arm -O2, riscv64 -O2, mipsel -O2, powerpc -O2
#include <stdio.h>

struct big { long parts[5]; };
#define MANY long a, long b, long c, long d, long e, long f, long g, long h, long i, long j
#define KEPT __attribute__((noipa))

static long add_all(MANY) { return a + b * 2 + c + d + e + f + g * 3 + h * 5 + i * 7 + j * 11; }
static double scale(double x, double y, float z) { return x * 3 + y - z; }
KEPT static struct big spread(long x) { return (struct big){{x, x + 1, x * 2, 7, x - 3}}; }

static long (*volatile adder)(MANY) = add_all;
static double (*volatile scaler)(double, double, float) = scale;

KEPT static long pass_many(MANY) { return adder(a, b, c, d, e, f, g, h, i, j); }
KEPT static double pass_floats(double x, double y, float z) { return scaler(x, y, z); }
KEPT static struct big pass_big(long x) { return spread(x + 1); }
static long (*volatile outer_adder)(MANY) = pass_many;
static double (*volatile outer_scaler)(double, double, float) = pass_floats;
static struct big (*volatile outer_spreader)(long) = pass_big;

int main(int argc, char **argv)
{
    printf("%ld\n", outer_adder(argc, 2, 3, 4, 5, 6, 7, 8, 9, 10));
    printf("%g\n", outer_scaler(argc, 2.5, 0.25f));
    struct big big = outer_spreader(argc + 20);
    printf("%ld %ld %ld\n", big.parts[0], big.parts[2], big.parts[4]);
    return 0;
}
