#define APART __attribute__((noinline, noipa))

#if defined(__i386__)
#define FOREIGN __attribute__((regparm(3)))
#define POPPING __attribute__((stdcall))
#elif defined(__x86_64__)
#define FOREIGN __attribute__((ms_abi))
#define POPPING
#else
#define FOREIGN
#define POPPING
#endif

int printf(const char *, ...);
long total;

static APART long weigh(long a, long b, long c, long d, long e, long f, long g, long h, long i) {
  total = a + b + c + d + e + f + g + h;
  return i * 9;
}
long many(long x) { return weigh(x, 1, 2, 3, 4, 5, 6, 7, x ^ 77) + 1; }

static APART void scale(double by) { total = by > 2.5; }
int scaled(double x) {
  scale(x * 3);
  return 1;
}

struct big {
  long part[6];
};
static APART struct big spread(long value) { return (struct big){{value, 1, 2, 3, 4, value + 5}}; }
long last_part(long value) { return spread(value).part[5]; }

static APART unsigned long long widen(unsigned value) { return value * 3 + 1; }
unsigned long long widened(unsigned value) { return value * 5 + 1; }
void keep_wide(unsigned value, unsigned long long *to) { *to = widen(value); }

static int POPPING add(int a, int b) { return a + 2 * b; }
static int POPPING mix(int a, int b) { return a ^ b; }
typedef int POPPING service(int, int);
static service *const popping[] = {add, mix};
int through_table(int a, int b) { return popping[a & 1](a, b + 1) + 1; }

int ask(int FOREIGN (*answer)(int, int, int, int, int), int a) { return answer(a, 2, 3, 4, a + 1) + 1; }

static APART int highest_bit(unsigned long value) { return __builtin_clzl(value | 1); }
int scanned(unsigned long value, long unused, long other) { return highest_bit(value) + (total = other); }

int show(int a) { return printf("%d %d\n", a, a * 3) + 1; }
