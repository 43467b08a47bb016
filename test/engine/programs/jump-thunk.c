// builds: x86_64 -O2
// Calls through one thunk pass different arguments.
#include "common.h"

static long seven(void) { return 7; }
static long sum(long a, long b, long c) { return a + b + c; }

long both(long (*first)(void), long (*second)(long, long, long));
__asm__(".text\n"
        "both: push %rbx; push %rbp; push %rbp; mov %rdi, %rbx; mov %rsi, %rbp; call getpid@PLT\n"
        "mov %rbx, %rax; call thunk\n"
        "mov %rax, %rdi; mov $20, %esi; mov $300, %edx; mov %rbp, %rax; call thunk\n"
        "pop %rbp; pop %rbp; pop %rbx; ret\n"
        "thunk: jmp *%rax");

int main(void) { printf("%ld\n", both(seven, sum)); }
