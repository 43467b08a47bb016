int subject(int *items, unsigned seed)
{
    short seen[8];
    for (int i = 0; i < 8; i++)
        seen[i] = (short)(items[i] >> 3);
    seen[seed & 7] ^= (signed char)seed;
    items[0] = seen[(seed >> 3) & 7] / (int)(seed % 13 + 1);
    return seen[2] - seen[7];
}
