// Returns that are jumps and calls, a jump that is a call, and junk behind tests that never fail.
// builds: x86_64 -O1
#include <stdio.h>

__asm__(
    ".text\n"
    "through: push %rsi; ret\n"
    "twice_over: push %rbx; mov %edi, %ebx; lea 1f(%rip), %rax; push %rax; jmp abs@PLT\n"
    "1: lea -1(%rbx), %ecx; imul %ebx, %ecx; and $1, %ecx; jnz 9f\n"
    "cmp $5, %eax; jl 2f; jge 2f\n"
    "9: .byte 0x0f, 0xff, 0x06\n"
    "2: call 3f; .long 1000, 2000\n"
    "3: pop %rdx; and $1, %ebx; add (%rdx,%rbx,4), %eax; lea 4f(%rip), %rcx; pop %rbx; push %rcx; ret\n"
    "4: inc %eax; ret\n");

int through(int, int (*)(int)), twice_over(int);

int main(int argc, char **argv)
{
    printf("%d %d\n", twice_over(-7 * argc), through(argc + 3, twice_over));
    return 0;
}
