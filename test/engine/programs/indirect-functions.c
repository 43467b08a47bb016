// Functions that resolvers pick at load time: called directly, through a pointer and by a jump, with floats and a stack.
// builds: x86_64 -O2, x86_64 -O0, aarch64 -O2, powerpc -O2
// shows: static .* __attribute__\(\(ifunc\(
#include <stdint.h>
#include <stdio.h>
static uint32_t plain(uint32_t a, uint32_t b) { return a * 3 + b; }
static uint32_t other(uint32_t a, uint32_t b) { return a * 5 + b; }
static double half(double x, int n) { return x / 2 + n; }
static uint64_t wide(uint64_t a, int b, int c, int d, int e, int f, int g, int h, int i, int j) { return a * 0x100000001 + b + c * d + e - f + g * h + i * j; }
volatile int mode;
static void *choose(void) { return mode ? other : plain; }
static void *choose_half(void) { return half; }
static void *choose_wide(void) { return wide; }
uint32_t combine(uint32_t a, uint32_t b) __attribute__((ifunc("choose")));
static double scale(double, int) __attribute__((ifunc("choose_half")));
static uint64_t many(uint64_t, int, int, int, int, int, int, int, int, int) __attribute__((ifunc("choose_wide")));
uint32_t (*volatile pointer)(uint32_t, uint32_t) = combine;
__attribute__((noinline)) static double forward(double x, int n) { return scale(x, n); }
int main(int argc, char **argv) {
    printf("%u %u\n", combine(argc, 7), pointer(4, 9));
    printf("%f %f\n", scale(argc * 3.0, 2) * 3, forward(argc + 8.0, argc));
    printf("%llx\n", (unsigned long long)many(argc + 0x500000000, 2, 3, 4, 5, 6, 7, 8, 9, argc));
    return 0;
}
