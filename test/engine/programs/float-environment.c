// builds: x86_64 -O0, aarch64 -O0, i686 -O0
// The library's functions round by the mode too, and a division whose result is dropped still sets its flag.
#include <fenv.h>
#include <math.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    static const int modes[] = { FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO, FE_TONEAREST };
    double x = argc + 1.5, constant = -0.5, zero = argc - 1;
    for (int i = 0; i < 4; i++) {
        fesetround(modes[i]);
        double whole = rint(x), near = nearbyint(constant), root = sqrt(x);
        long number = lrint(-x);
        fesetround(FE_TONEAREST);
        printf("%a %a %a %ld\n", whole, near, root, number);
    }
    fesetround(FE_UPWARD);
    double up = rint(x);
    fesetround(FE_DOWNWARD);
    double down = rint(x);
    printf("%a %a\n", up, down);
    feclearexcept(FE_ALL_EXCEPT);
    int before = fetestexcept(FE_DIVBYZERO);
    volatile double dropped = x / zero;
    printf("%d %d\n", before != 0, fetestexcept(FE_DIVBYZERO) != 0);
    return 0;
}
