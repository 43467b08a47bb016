// builds: x86_64 -O2
// A call that is not known never to return seems to bring another value to the register of a jump table.
#include "common.h"

long pick(long kind, void (*fail)(void));
__asm__(".text\n"
        "pick: push %rbx; lea 5f(%rip), %rbx; test %rdi, %rdi; jns 1f\n"
        "mov %rdi, %rbx; call *%rsi\n"
        "1: xor %eax, %eax; cmp $1, %rdi; ja 4f\n"
        "movslq (%rbx,%rdi,4), %rax; add %rbx, %rax; jmp *%rax\n"
        "2: mov $11, %eax; jmp 4f\n"
        "3: mov $22, %eax\n"
        "4: pop %rbx; ret\n"
        ".section .rodata; 5: .long 2b - 5b, 3b - 5b; .text");

int main(void) { printf("%ld %ld %ld\n", pick(0, abort), pick(1, abort), pick(2, abort)); }
