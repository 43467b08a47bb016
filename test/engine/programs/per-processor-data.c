// A kernel reaches each processor's own data through the segment that holds no thread pointer.
// builds: x86_64 -O2, x86_64 -O0 clang, i686 -O2
// shows: add_[fg]s32\(
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

static struct { uint32_t count; uint16_t flags; uint8_t level; uintptr_t task; } copies[2] = { { 1, 2, 3, 4 }, { 50, 0x61, 70, 80 } };

#ifdef __x86_64__
#define SEGMENT "%%gs:"
#define SELECT() syscall(158, 0x1001, sizeof copies[0])
#else
#define SEGMENT "%%fs:"
#define SELECT() __asm__ volatile("mov %%ds, %%eax; mov %%eax, %%fs" ::: "eax", "memory")
#endif

int main(int argc, char **argv)
{
    uintptr_t task;
    uint8_t isZero;
    SELECT();
    __asm__ volatile("incl " SEGMENT "(%0)" : : "r"(&copies[0].count) : "memory");
    __asm__ volatile("subl %1, " SEGMENT "(%0)" : : "r"(&copies[0].count), "r"(argc + 6) : "memory");
    __asm__ volatile("andw $0x21, " SEGMENT "4(%1); setz %0" : "=q"(isZero) : "r"(copies) : "memory");
    __asm__ volatile("movb %1, " SEGMENT "(%0)" : : "r"(&copies[0].level), "q"((uint8_t)(argc + 8)) : "memory");
    __asm__ volatile("mov " SEGMENT "(%1), %0" : "=r"(task) : "r"(&copies[0].task) : "memory");
    for (int i = 0; i < argc + 1; i++)
        printf("%d %d %d %d %d\n", copies[i].count, copies[i].flags, copies[i].level, (int)task, isZero);
    return 0;
}
