// Computed gotos by label differences, from a constant table and from a variable, and by a label that is kept as state.
// builds: x86_64 -O0, x86_64 -O2, arm -O2, arm -O0 clang -mthumb, aarch64 -O2
#include <stdio.h>

static __attribute__((noinline)) int run(const unsigned char *code)
{
    static const int offsets[] = {&&stop - &&stop, &&add - &&stop, &&twice - &&stop};
    int value = 1;
next:
    goto *(&&stop + offsets[*code++]);
add:
    value += 5;
    goto next;
twice:
    value *= 2;
    goto next;
stop:
    return value;
}

static __attribute__((noinline)) int choose(int which)
{
    static int offsets[] = {&&first - &&base, &&second - &&base};
    if (which > 5)
        offsets[0] = offsets[1];
    goto *(&&base + offsets[which & 1]);
first:
    which += 100;
base:
    return which + 1;
second:
    return which * 7;
}

static __attribute__((noinline)) int step(void)
{
    static void *place;
    static int count;
    if (place)
        goto *place;
    place = &&later;
    return count += 3;
later:
    place = &&last;
    return count *= 5;
last:
    return --count;
}

int main(int argc, char **argv)
{
    static const unsigned char code[] = {1, 2, 2, 1, 0};
    printf("%d %d", run(code + argc - 1), choose(argc + 1));
    printf(" %d", choose(argc + 7));
    for (int i = 0; i < 3; i++)
        printf(" %d", step());
    return 0;
}
