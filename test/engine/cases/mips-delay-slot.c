int32_t func_1000(int32_t a1, int32_t a2)
{
    return a1 - a2;
}
