// builds: x86_64 -O2
// One path saves a register in the slot that another gives to its callee.
#include "common.h"

KEEP void divide(long *both, long a, long b) {
  both[0] = a / b;
  both[1] = a % b;
}

long rest(void (*use)(long *, long, long), long a, long b);
__asm__(".text\n"
        "rest: test %rdx, %rdx; jz 1f\n"
        "sub $24, %rsp; mov %rdi, %rax; lea 8(%rsp), %rdi; call *%rax; mov 16(%rsp), %rax; add $24, %rsp; ret\n"
        "1: push %rbx; mov %rsi, %rbx; call getpid@PLT; mov %rbx, %rax; pop %rbx; ret");

int main(void) { printf("%ld %ld\n", rest(divide, 47, 10), rest(divide, 5, 0)); }
