/* Gives the same number wherever it runs, whatever the size of an int. It needs no data and no library. */
#include <stdint.h>

#ifdef __SDCC
#define APART
#else
#define APART __attribute__((noinline))
#endif
#define MIX(value) (sum = mix(sum, (uint32_t)(value)))

APART uint32_t mix(uint32_t sum, uint32_t value) { return (sum << 1 | sum >> 31) + (value ^ sum >> 8); }

#define ORDER(a, b) ((a < b) | (a <= b) << 1 | (a == b) << 2 | (a > 100) << 3 | (a >= 7) << 4 | (b != 0) << 5)
#define OPERATIONS(name, Unsigned, Signed, BITS)                    \
  APART uint32_t name(uint32_t sum, Unsigned a, Unsigned b) {       \
    Signed x = (Signed)a, y = (Signed)b;                            \
    uint8_t count;                                                  \
    MIX((Unsigned)(a + b));                                         \
    MIX((Unsigned)(a - b));                                         \
    MIX((Unsigned)(a + 0x55));                                      \
    MIX((Unsigned)(a - 1));                                         \
    MIX((Unsigned)-b);                                              \
    MIX((Unsigned)((a & ~b) | (a ^ 0x5a)));                         \
    MIX((Unsigned)(a << 3));                                        \
    MIX(a >> 1);                                                    \
    MIX(x >> 2);                                                    \
    MIX(x >> (BITS - 1));                                           \
    MIX(ORDER(a, b));                                               \
    MIX(ORDER(x, y));                                               \
    MIX(x < y ? x : y);                                             \
    if (a & 16) MIX(1);                                             \
    for (count = b & 7; count > 0; count--) a = (Unsigned)(a >> 1); \
    MIX(a);                                                         \
    PRODUCTS(Unsigned)                                              \
    return sum;                                                     \
  }

#ifdef NO_PRODUCTS
#define PRODUCTS(Unsigned)
#else
#define PRODUCTS(Unsigned)         \
  MIX((Unsigned)(1u * a * b));     \
  if (b > 0) MIX(a / b), MIX(a % b); \
  if (y > 0) MIX(x / y), MIX(x % y);
#endif

OPERATIONS(bytes, uint8_t, int8_t, 8)
OPERATIONS(words, uint16_t, int16_t, 16)
OPERATIONS(longs, uint32_t, int32_t, 32)

APART void fill(uint16_t *cells, uint8_t count, uint16_t seed) {
  while (count-- > 0) *cells++ = seed += 0x9e37;
}

#ifdef WITH_FLOATS
/* Every value is exact, so the width of the registers makes no difference. */
#define FLOATS(name, Float)                                                               \
  APART uint32_t name(uint32_t sum, int16_t a, int16_t b) {                               \
    volatile Float zero = 0;                                                              \
    Float x = a / (Float)4, y = b == -1 ? zero / zero : b == 0x7fff ? -zero : b + 0.5f;    \
    MIX((x < y) | (x <= y) << 1 | (x == y) << 2 | (x > y) << 3 | !(x >= y) << 4);         \
    MIX(__builtin_isunordered(x, y) | __builtin_islessgreater(x, y) << 1 | (y != 0) << 2); \
    if (!__builtin_isless(x, y)) MIX(1);                                                  \
    if (!__builtin_islessequal(x, y)) MIX(2);                                             \
    if (x + y > 0) MIX((int32_t)(x - y * 2));                                             \
    MIX((int32_t)(float)-x);                                                              \
    return sum;                                                                           \
  }
FLOATS(singles, float)
FLOATS(doubles, double)
#ifdef __sparc__
/* Its long double is a library's work. */
#define extended doubles
#else
FLOATS(extended, long double)
#endif
#endif

uint32_t checksum(uint8_t a, uint16_t b, uint32_t c, uint32_t d, uint32_t e, uint16_t f, uint32_t sum) {
  uint16_t cells[40];
  fill(cells, 40, f);
  MIX(cells[a & 31]);
  MIX(e);
  sum = bytes(sum, a, (uint8_t)b);
  sum = words(sum, b, f);
#ifdef WITH_FLOATS
  sum = extended(doubles(singles(sum, b, f), f, b), b, f);
#endif
  return longs(sum, c, d);
}

#ifdef ON_HOST
#include <stdio.h>
int main(void) {
  unsigned a, b, c, d, e, f, g;
  while (scanf("%u %u %u %u %u %u %u", &a, &b, &c, &d, &e, &f, &g) == 7) printf("%u\n", checksum(a, b, c, d, e, f, g));
}
#endif
