#include <stdio.h>

int subject(int *items, unsigned seed);

int main(void)
{
    unsigned state = 1;
    for (int trial = 0; trial < 200; trial++) {
        int items[16];
        for (int i = 0; i < 16; i++)
            items[i] = (int)(state = state * 1664525 + 1013904223) >> (trial % 30);
        printf("%d", subject(items, state >> 9));
        for (int i = 0; i < 16; i++)
            printf(" %d", items[i]);
        putchar('\n');
    }
}
