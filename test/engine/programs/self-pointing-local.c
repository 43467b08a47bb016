// A list's head lies at the very bottom of the frame, and points to itself until a callee changes that.
// builds: riscv64 -O2 gcc -fno-stack-protector, arm -O2, arm -O0 clang -mthumb
#include <stdio.h>

struct link {
    struct link *next, *previous;
};

static struct link items[3];

__attribute__((noinline)) void append(struct link *head, struct link *item)
{
    *item = (struct link){head, head->previous};
    head->previous->next = item;
    head->previous = item;
}
void (*volatile appender)(struct link *, struct link *) = append;

__attribute__((noinline)) static long last_of(int count)
{
    struct link head = {&head, &head};
    for (int at = 0; at < count; at++)
        appender(&head, &items[at]);
    return head.previous == &head ? -1 : head.previous - items;
}

int main(int argc, char **argv)
{
    printf("%ld %ld\n", last_of(argc - 1), last_of(argc + 2));
    return 0;
}
