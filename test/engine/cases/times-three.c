int32_t func_1000(int32_t a1)
{
    return a1 * 3;
}
