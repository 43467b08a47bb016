// Clang keeps the address of this table, which follows its jump, in the link register.
// builds: arm -O2 clang
#include <stdio.h>

__attribute__((naked, target("arm"))) static int choose(unsigned which)
{
    __asm__("push {r4, lr}; cmp r0, #1; bhi 3f; add lr, pc, #4; ldr r1, [lr, r0, lsl #2]; add pc, lr, r1\n"
            "0: .word 1f - 0b, 2f - 0b\n"
            "1: mov r0, #11; pop {r4, pc}\n"
            "2: mov r0, #22\n"
            "3: pop {r4, pc}");
}

int main(int count, char **words)
{
    printf("%d %d %d\n", choose(count - 1), choose(count), choose(count + 4));
    return 0;
}
