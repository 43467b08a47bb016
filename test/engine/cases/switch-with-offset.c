uint32_t func_1000(int32_t a1)
{
    if ((uint32_t)(a1 - 5) <= 1) {
        switch (a1 - 5) {
        case 0:
            break;
        case 1:
            return 9;
        }
    }
    return 7;
}
