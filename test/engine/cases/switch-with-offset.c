uint32_t func_1000(uint32_t a1)
{
    uint32_t v1;

    v1 = a1 - 5;
    if (v1 <= 1) {
        switch (v1) {
        case 0:
            break;
        case 1:
            return 9;
        }
    }
    return 7;
}
