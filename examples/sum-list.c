struct item { struct item *next; int weight; char kind; };

int sum_list(const struct item *item)
{
    int sum = 0;
    for (; item; item = item->next)
        if (item->kind != '#')
            sum += item->weight / 10;
    return sum;
}
