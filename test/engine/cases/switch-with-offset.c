uint32_t func_1000(int32_t a1)
{
    switch (a1) {
    case 6:
        return 9;
    default:
        return 7;
    }
}
