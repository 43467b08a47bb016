int subject(int *items, unsigned seed)
{
    int moves = 0;
    for (int i = 1; i < 8 + (int)(seed & 7); i++) {
        int item = items[i], j = i;
        for (; j > 0 && items[j - 1] > item; j--, moves++)
            items[j] = items[j - 1];
        items[j] = item;
    }
    return moves;
}
