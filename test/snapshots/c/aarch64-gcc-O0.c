/*
 * Decompiled by flatline. To build it:
 *
 *     cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off -shared -fPIC this.c -o library.so -lm
 */

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

struct __jmp_buf_tag;
struct struct12;
struct struct26;
struct struct10;
struct struct3;

struct frame_of_apply_line {
    uint8_t padding_0[8];
    char *local_28;
    int64_t local_20;
    uint64_t local_18;
    char *local_10;
    uint64_t local_8;
} __attribute__((aligned(16)));

struct struct11 {
    char *field_0;
    char *field_8;
};

struct frame_of_format_text {
    uint8_t padding_0[8];
    char *local_118;
    uint64_t local_110;
    char *local_108;
    uint8_t padding_32[8];
    struct struct12 *local_f8;
    struct struct12 *local_f0;
    void *local_e8;
    int32_t local_e0;
    int32_t local_dc;
    struct struct11 local_d8;
    uint8_t padding_88[4];
    int32_t local_c4;
    char *local_c0;
    uint8_t padding_104[4];
    int32_t local_b4;
    uint64_t local_b0;
    uint64_t local_a8;
    uint64_t local_a0;
    uint64_t local_98;
    uint64_t local_90;
    uint64_t local_88;
    uint64_t local_80;
    uint64_t local_78;
    uint64_t local_70;
    uint64_t local_68;
    uint64_t local_60;
    uint64_t local_58;
    uint64_t local_50;
    uint64_t local_48;
    uint64_t local_40;
    uint64_t local_38;
    uint8_t local_30[48];
    uint8_t argument_0[1024];
} __attribute__((aligned(16)));

struct frame_of_func_2cfc {
    char local_10[12];
    int32_t local_4;
} __attribute__((aligned(16)));

struct struct23 {
    struct struct26 *field_0;
    double *field_8;
    double *field_10;
    int32_t field_18;
    int32_t field_1c;
};

struct frame_of_func_40a0 {
    struct struct23 local_120;
    uint8_t padding_32[8];
    char *local_f8;
    uint8_t padding_48[8];
    struct struct26 *local_e8;
    struct struct26 *local_e0;
    void *local_d8;
    int32_t local_d0;
    int32_t local_cc;
    double local_c8;
    uint64_t local_c0;
    uint64_t local_b8;
    uint64_t local_b0;
    uint64_t local_a8;
    uint64_t local_a0;
    uint64_t local_98;
    uint64_t local_90;
    uint64_t local_88;
    uint64_t local_80;
    uint64_t local_78;
    uint64_t local_70;
    uint64_t local_68;
    uint64_t local_60;
    uint64_t local_58;
    uint64_t local_50;
    uint64_t local_48;
    uint8_t local_40[64];
    uint8_t argument_0;
} __attribute__((aligned(16)));

struct frame_of_merge_lists {
    struct struct10 *local_10;
    struct struct10 **local_8;
} __attribute__((aligned(16)));

struct frame_of_program_21 {
    uint8_t padding_0[48];
    uint64_t local_50;
    uint8_t padding_56[8];
    int32_t local_40[16];
} __attribute__((aligned(64)));

struct struct27 {
    uint8_t padding_0[40];
    int64_t field_28;
};

struct frame_of_program_24 {
    uint64_t local_50;
    uint8_t padding_8[8];
    struct struct27 local_40;
    char local_10[16];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint8_t padding_0[8];
    uint32_t local_58[17];
    uint32_t local_14;
    uint8_t padding_80[2];
    uint8_t local_e;
    uint8_t local_d;
    int32_t local_c;
    int32_t local_8;
    int32_t local_4;
} __attribute__((aligned(16)));

struct struct25 {
    struct struct3 *items_0[1];
    int32_t field_8;
};

struct layout_of_data {
    uint8_t table_60e8[8];
    uint8_t table_60f0[8];
    char *field_60f8;
    int32_t *field_6100;
    int32_t *table_6108[4];
    struct struct25 table_6128[6];
    uint8_t padding_160[8];
    uint8_t table_6190[312];
};

struct layout_of_data_3c54 {
    uint8_t table_3c54[108];
    uint8_t table_3cc0[12];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_5db8 {
    char *table_5db8[7];
    char *field_5df0;
    int64_t field_5df8;
    int64_t table_5e00[7];
    char *field_5e38;
    double (*table_5e40[7])(void *);
};

struct layout_of_rodata {
    uint8_t table_4480[72];
    uint8_t table_44c8[296];
    uint8_t table_45f0[244];
} __attribute__((aligned(8)));

struct struct1 {
    struct struct1 *items_0[1];
    struct struct1 *next;
    int32_t field_10;
    int32_t field_14;
};

struct struct2 {
    struct struct2 *link_0;
    struct struct2 *link_8;
    uint32_t field_10;
};

struct struct3 {
    struct struct3 *next;
    int32_t field_8;
    char text_c[1];
};

struct struct4 {
    void *(*callback_0)(uint64_t);
    void (*callback_8)(void *);
};

struct struct5 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct6 {
    char *field_0;
    int32_t field_8;
};

struct struct7 {
    uint8_t *field_0;
    uint8_t *field_8;
    uint64_t field_10;
};

struct struct8 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct9 {
    uint64_t field_0;
    int32_t items_8[1];
};

struct struct10 {
    int32_t field_0;
    struct struct10 *next;
};

struct struct12 {
    char *field_0;
    uint8_t padding_8[3];
    uint8_t bytes_b[4];
    uint8_t bytes_f[1];
};

struct struct13 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct14 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct15 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct16 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct17 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct18 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct19 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct20 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct21 {
    int32_t field_0;
    char text_4[1];
};

struct struct22 {
    int32_t field_0;
    char text_4[1];
};

struct struct24 {
    uint8_t padding_0[8];
    char *field_8;
};

struct struct26 {
    double field_0;
    uint8_t padding_8[3];
    uint8_t bytes_b[4];
    uint8_t bytes_f[1];
};

extern const unsigned short **__ctype_b_loc(void);
extern int *__errno_location(void);
extern int _setjmp(struct __jmp_buf_tag *environment) __attribute__((returns_twice));
extern void *bsearch(const void *key, const void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
extern void *calloc(size_t count, size_t size);
extern void free(void *memory);
extern _Noreturn void longjmp(struct __jmp_buf_tag *environment, int value);
extern int memcmp(const void *left, const void *right, size_t size);
extern void *memcpy(void *destination, const void *source, size_t size);
extern void *memmove(void *destination, const void *source, size_t size);
extern void *memset(void *destination, int byte, size_t size);
extern int printf(const char *format, ...);
extern int putchar(int c);
extern int puts(const char *text);
extern void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
extern void *realloc(void *memory, size_t size);
extern int snprintf(char *buffer, size_t size, const char *format, ...);
extern double sqrt(double x);
extern char *strchr(const char *text, int c);
extern int strcmp(const char *left, const char *right);
extern char *strcpy(char *destination, const char *source);
extern size_t strlen(const char *text);
extern int strncmp(const char *left, const char *right, size_t length);
extern size_t strspn(const char *text, const char *characters);
extern double strtod(const char *text, char **end);
extern long strtol(const char *text, char **end, int base);

static int32_t func_11c0(struct struct1 *);
static void func_11ec(struct struct1 *);
static struct struct1 *func_1244(struct struct1 *, int32_t);
struct struct1 *avl_insert(struct struct1 *, struct struct1 *);
void avl_walk(struct struct2 *, uint32_t, void (*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(uint8_t *, int32_t, int32_t *);
static uint32_t func_1b54(int32_t);
int32_t format_date(char *, uint64_t, uint32_t);
static struct struct3 *func_1e5c(char *);
int32_t map_add(char *, int32_t);
int32_t map_remove(char *);
int32_t channel_open(struct struct4 *, uint64_t, struct struct5 **);
char *apply_line(int32_t *, char *);
static uint32_t func_2420(struct struct6 *);
static uint32_t func_2584(struct struct6 *);
static uint32_t func_2650(struct struct6 *);
int32_t evaluate_expression(char *, uint32_t *);
static int32_t func_2748(struct struct7 *, uint64_t);
uint32_t buffer_insert(struct struct7 *, uint8_t *, char *);
void buffer_release(struct struct8 *);
uint32_t heap_pop(struct struct9 *, int32_t *);
struct struct10 *merge_lists(struct struct10 *, struct struct10 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
static void func_2cb0(struct struct11 *, char);
static void func_2cfc(struct struct11 *, uint32_t, uint32_t, int32_t);
uint64_t format_text(char *, uint64_t, char *, ...);
int32_t parse_header(struct struct13 *, uint8_t *, uint64_t);
int32_t clip_rect(struct struct15 *, struct struct14 *);
void add_sample(struct struct16 *, float);
double deviation(struct struct17 *);
static double func_35ec(struct struct18 *);
static double func_361c(struct struct19 *);
static double func_3648(struct struct20 *);
char *largest_shape(int32_t *, int32_t, double *);
static int32_t func_37c4(struct struct22 *, struct struct21 *);
int32_t rank_of(void *, uint64_t, void *);
uint32_t utf8_decode(uint8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static void *func_3bc8(void) __attribute__((constructor(101)));
static int32_t func_3be0(int32_t);
void program_20(int32_t);
static int32_t func_3d54(int32_t *, int32_t);
static int32_t func_3de8(int32_t);
void program_21(int32_t, uint64_t);
static double func_3f94(char *, struct struct23 *);
static double func_40a0(char *, ...);
void program_22(uint32_t);
void program_23(int32_t, struct struct24 *);
static void func_4298(char *, struct struct27 *);
static void func_42d4(struct struct27 *);
void program_24(int32_t, uint64_t);
void shift(char *, int32_t);
int32_t program_25(void);
static void func_43fc(double);
void program_26(int32_t);

static const struct layout_of_data_3c54 data_3c54;
static struct layout_of_data data;

static const struct layout_of_data_3c54 data_3c54 = {
    .table_3c54 = {
        224, 19, 64, 249, 1, 16, 0, 145, 225, 19, 0, 249, 0, 0, 64, 185, 225, 47, 64, 185, 32, 0, 0, 11, 224,
        47, 0, 185, 0, 0, 0, 240, 2, 224, 3, 145, 225, 31, 128, 185, 224, 3, 1, 170, 0, 248, 127, 211, 0, 0,
        1, 139, 0, 240, 125, 211, 64, 0, 0, 139, 0, 8, 64, 249, 225, 19, 64, 249, 63, 0, 0, 235, 224, 23, 159,
        26, 0, 28, 0, 18, 225, 3, 0, 42, 0, 0, 0, 208, 0, 160, 57, 145, 33, 124, 64, 147, 0, 120, 97, 248, 31,
        32, 3, 213, 0, 0, 31, 214,
    },
    .table_3cc0 = { 224, 47, 64, 185, 253, 123, 195, 168, 192, 3, 95, 214 },
};

static struct layout_of_rodata rodata = {
    .table_4480 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    .table_44c8 = {
        31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0, 0, 84, 104, 117, 0, 0, 0, 0, 0, 70, 114, 105,
        0, 0, 0, 0, 0, 83, 97, 116, 0, 0, 0, 0, 0, 83, 117, 110, 0, 0, 0, 0, 0, 77, 111, 110, 0, 0, 0, 0, 0,
        84, 117, 101, 0, 0, 0, 0, 0, 87, 101, 100, 0, 0, 0, 0, 0, 37, 115, 32, 37, 48, 52, 100, 45, 37, 48,
        50, 100, 45, 37, 48, 50, 100, 32, 37, 48, 50, 100, 58, 37, 48, 50, 100, 58, 37, 48, 50, 100, 0, 0, 0,
        0, 0, 0, 0, 0, 119, 105, 100, 116, 104, 0, 0, 0, 111, 102, 102, 115, 101, 116, 0, 0, 118, 101, 114,
        98, 111, 115, 101, 0, 32, 9, 0, 0, 0, 0, 0, 0, 109, 105, 115, 115, 105, 110, 103, 32, 39, 61, 39, 0,
        0, 0, 0, 0, 116, 105, 116, 108, 101, 0, 0, 0, 37, 115, 0, 0, 0, 0, 0, 0, 99, 117, 116, 32, 115, 104,
        111, 114, 116, 0, 0, 0, 0, 0, 0, 0, 110, 111, 116, 32, 97, 32, 110, 117, 109, 98, 101, 114, 0, 0, 0,
        0, 111, 117, 116, 32, 111, 102, 32, 114, 97, 110, 103, 101, 0, 0, 0, 0, 117, 110, 107, 110, 111, 119,
        110, 32, 111, 112, 116, 105, 111, 110, 0, 0, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100,
        101, 102, 0, 0, 0, 0, 0, 0, 0, 0, 99, 105, 114, 99, 108, 101, 0, 0, 98, 111, 120, 0, 0, 0, 0, 0, 116,
        114, 105, 97, 110, 103, 108, 101,
    },
    .table_45f0 = {
        110, 111, 110, 101, 0, 0, 0, 0, 24, 45, 68, 84, 251, 33, 9, 64, 170, 76, 88, 232, 122, 182, 219, 63,
        97, 108, 108, 0, 0, 0, 0, 0, 101, 110, 100, 0, 0, 0, 0, 0, 37, 115, 32, 37, 100, 10, 0, 0, 37, 100,
        32, 37, 100, 10, 0, 0, 105, 100, 0, 0, 0, 0, 0, 0, 37, 103, 10, 0, 0, 0, 0, 0, 105, 105, 105, 105,
        105, 105, 105, 100, 0, 0, 0, 0, 0, 0, 0, 0, 32, 32, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57,
        57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0, 0, 0, 0, 0, 0, 0, 115, 112, 97, 99, 101, 0, 0, 0, 37,
        100, 32, 37, 100, 32, 37, 115, 10, 0, 0, 0, 0, 0, 0, 0, 37, 115, 32, 37, 108, 100, 10, 0, 97, 32, 115,
        104, 111, 114, 116, 32, 108, 97, 98, 101, 108, 0, 0, 0, 116, 104, 101, 32, 113, 117, 105, 99, 107, 32,
        98, 114, 111, 119, 110, 32, 102, 111, 120, 32, 106, 117, 109, 112, 115, 32, 111, 118, 101, 114, 32,
        97, 32, 108, 97, 122, 121, 32, 100, 111, 103, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 115, 97, 109, 101, 0, 0, 0, 0, 110, 97, 110,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_5db8 data_rel_ro_5db8 = {
    .table_5db8 = {
        "Thu\000\000\000\000", "Fri\000\000\000\000", "Sat\000\000\000\000", "Sun\000\000\000\000",
        "Mon\000\000\000\000", "Tue\000\000\000\000", "Wed\000\000\000\000",
    },
    .field_5df0 = "width",
    .field_5df8 = 1,
    .table_5e00 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_5e38 = "circle",
    .table_5e40 = {
        (double (*)(void *))func_35ec, (double (*)(void *))"box\000\000\000\000",
        (double (*)(void *))func_361c, (double (*)(void *))"triangle", (double (*)(void *))func_3648,
        (double (*)(void *))&data_3c54, (double (*)(void *))data_3c54.table_3cc0,
    },
};

static struct layout_of_data data = {
    .table_60e8 = { 3, 0, 0, 0, 1 },
    .table_60f0 = { 4, 0, 0, 0, 1 },
    .field_60f8 = "all\000\000\000\000",
    .field_6100 = (int32_t *)data.table_60e8,
    .table_6108 = {
        (int32_t *)&data.field_60f8, (int32_t *)"end\000\000\000\000", (int32_t *)data.table_60f0,
        (int32_t *)&data.field_60f8,
    },
};

static inline unsigned __int128 bits_of_float128(long double value)
{
    union { unsigned __int128 bits; long double value; } both = { .value = value };
    return both.bits;
}

static inline void copy_arguments64(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint64_t *)to)[i] = va_arg(*from, uint64_t);
}

#define errno (*__errno_location())

#define is_space(c) (((*__ctype_b_loc())[c] & 0x2000) != 0)

static int32_t func_11c0(struct struct1 *node)
{
    if (!node)
        return 0;
    return node->field_14;
}

static void func_11ec(struct struct1 *node)
{
    int32_t v1 = func_11c0(node->items_0[0]);
    int32_t v2 = func_11c0(node->next);
    node->field_14 = (v1 <= v2 ? v2 : v1) + 1;
}

static struct struct1 *func_1244(struct struct1 *node, int32_t a2)
{
    struct struct1 *node2 = *(node->items_0 + a2);
    *(node->items_0 + a2) = *(node2->items_0 + (a2 == 0));
    *(node2->items_0 + (a2 == 0)) = node;
    func_11ec(node);
    func_11ec(node2);
    return node2;
}

struct struct1 *avl_insert(struct struct1 *node, struct struct1 *node2)
{
    if (!node)
        return node2;
    int32_t v1 = node2->field_10;
    int32_t v2 = node->field_10;
    struct struct1 **p = node->items_0 + (v2 <= v1);
    *p = avl_insert(*p, node2);
    struct struct1 *node3 = *p;
    func_11ec(node);
    int32_t v3 = node3->field_14;
    if (v3 - func_11c0(*(node->items_0 + (v1 < v2))) <= 1)
        return node;
    int32_t v4 = func_11c0(*(node3->items_0 + (v1 < v2)));
    if (v4 > func_11c0(*(node3->items_0 + (v2 <= v1))))
        *p = func_1244(node3, v1 < v2);
    return func_1244(node, v2 <= v1);
}

void avl_walk(struct struct2 *node, uint32_t a2, void (*callback)(uint64_t, uint64_t))
{
    if (node) {
        avl_walk(node->link_0, a2 + 1, callback);
        callback(node->field_10, a2);
        avl_walk(node->link_8, a2 + 1, callback);
    }
}

uint64_t base64_encode(uint8_t *a1, uint8_t *a2, uint64_t a3)
{
    uint8_t *p = a1;
    for (uint64_t v1 = 0; v1 < a3; v1 += 3) {
        uint8_t v2 = a2[v1];
        uint32_t v3;
        if (v1 + 1 >= a3)
            v3 = v2 << 16;
        else
            v3 = (v2 << 16) | (a2[v1 + 1] << 8);
        if (v1 + 2 < a3)
            v3 |= a2[v1 + 2];
        *p = *(rodata.table_4480 + (v3 >> 18));
        p[1] = rodata.table_4480[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 + 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_4480[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_4480[v3 & 0x3f];
        p[3] = v5;
        p += 4;
    }
    *p = 0;
    return p - a1;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    int32_t result = 0;
    int32_t v1 = 0;
    uint32_t v2 = 0;
    for (; *text && *text != '='; text++) {
        char *match = strchr((const char *)rodata.table_4480, *text);
        if (!match)
            return -1;
        int32_t v3 = v1 + 6;
        v2 = (v2 << 6) | ((uint64_t)match - (uint64_t)&rodata);
        if (v3 < 8) {
            v1 = v3;
        } else {
            v1 -= 2;
            a1[result] = v2 >> (v1 & 0x1f);
            result++;
        }
    }
    return result;
}

int32_t run_program(uint8_t *a1, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    frame.local_4 = 0;
    frame.local_8 = 0;
    frame.local_c = 200;
    for (;;) {
        if (frame.local_c <= 0)
            return -4;
        int32_t v1 = frame.local_8;
        if (v1 == a2 - 1 || v1 + 1 > a2)
            return -4;
        frame.local_d = a1[frame.local_8];
        frame.local_e = a1[frame.local_8 + 1L];
        frame.local_8 += 2;
        if (frame.local_d && frame.local_4 <= 1)
            return -1;
        if (frame.local_4 == 16)
            return -2;
        uint8_t v2 = frame.local_d;
        if (v2 == 9) {
            uint32_t v3 = *(frame.local_58 + (frame.local_4 - 2));
            *a3 = *(frame.local_58 + (frame.local_4 - 1)) ^ (v3 << 8);
            return frame.local_4;
        }
        if (v2 >= 10)
            break;
        if (v2 == 8) {
            frame.local_4--;
        } else {
            if (v2 > 8)
                break;
            if (v2 == 7) {
                *(frame.local_58 + (frame.local_4 - 1)) >>= frame.local_e & 7;
            } else {
                if (v2 >= 8)
                    break;
                if (v2 == 6) {
                    frame.local_4--;
                    if (*(frame.local_58 + frame.local_4) & 1)
                        frame.local_8 = frame.local_e & 0x1e;
                } else {
                    if (v2 > 6)
                        break;
                    if (v2 == 5) {
                        frame.local_14 = *(frame.local_58 + (frame.local_4 - 1));
                        *(frame.local_58 + (frame.local_4 - 1)) = *(frame.local_58 + (frame.local_4 - 2));
                        *(frame.local_58 + (frame.local_4 - 2)) = frame.local_14;
                    } else {
                        if (v2 > 5)
                            break;
                        if (v2 == 4) {
                            *(frame.local_58 + frame.local_4) = *(frame.local_58 + (frame.local_4 - 1));
                            frame.local_4++;
                        } else {
                            if (v2 > 4)
                                break;
                            if (v2 == 3) {
                                frame.local_4--;
                                uint32_t v4 = *(frame.local_58 + frame.local_4);
                                *(frame.local_58 + (frame.local_4 - 1)) *= v4;
                            } else {
                                if (v2 >= 4)
                                    break;
                                if (v2 == 2) {
                                    frame.local_4--;
                                    uint32_t v5 = *(frame.local_58 + frame.local_4);
                                    *(frame.local_58 + (frame.local_4 - 1)) -= v5;
                                } else {
                                    if (v2 > 2)
                                        break;
                                    if (!v2) {
                                        uint8_t v6 = frame.local_e;
                                        int32_t v7 = frame.local_4;
                                        frame.local_4 = v7 + 1;
                                        *(frame.local_58 + v7) = (int8_t)v6;
                                    } else {
                                        if (v2 != 1)
                                            break;
                                        frame.local_4--;
                                        uint32_t v8 = *(frame.local_58 + frame.local_4);
                                        *(frame.local_58 + (frame.local_4 - 1)) += v8;
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
        frame.local_c--;
    }
    return -3;
}

static uint32_t func_1b54(int32_t a1)
{
    if ((a1 & 3) || (a1 % 100 == 0 && (a1 % 400)))
        return 0;
    return 1;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_5db8.table_5db8 + (int32_t)(v1 - a3 / 604800 * 7));
    int32_t i = 1970;
    for (;;) {
        int32_t v2 = func_1b54(i);
        if (v1 - 364 == v2 || v1 < v2 + 364)
            break;
        v1 = v1 - func_1b54(i) - 365;
        i++;
    }
    int32_t j = 0;
    for (;;) {
        uint8_t v3 = *(rodata.table_44c8 + j);
        int32_t v4;
        if (j != 1 || !func_1b54(i))
            v4 = 0;
        else
            v4 = 1;
        int32_t v5 = v4 + v3;
        j++;
        if (v1 < v5)
            break;
        v1 -= v5;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, j, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

static struct struct3 *func_1e5c(char *right)
{
    uint32_t v1 = 5381;
    for (char *p = right; *p; p++)
        v1 = v1 * 33 + *p;
    struct struct3 *node = (struct struct3 *)(data.table_6128[0].items_0 + v1 % 13);
    while (node->next && strcmp((char *)node->next + 12, right))
        node = node->next;
    return node;
}

int32_t map_add(char *text, int32_t a2)
{
    struct struct3 *node = func_1e5c(text);
    if (!node->next) {
        node->next = calloc(1, strlen(text) + 17);
        if (!node->next)
            return -1;
        strcpy(node->next->text_c, text);
    }
    struct struct3 *node2 = node->next;
    node2->field_8 = node->next->field_8 + a2;
    return node2->field_8;
}

int32_t map_remove(char *text)
{
    struct struct3 *node = func_1e5c(text);
    struct struct3 *memory = node->next;
    if (!memory)
        return -1;
    int32_t result = memory->field_8;
    node->next = memory->next;
    free(memory);
    return result;
}

int32_t channel_open(struct struct4 *a1, uint64_t size, struct struct5 **a3)
{
    if (!size || size > 64)
        return -22;
    struct struct5 *p = a1->callback_0(24);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        p->field_0 = a1->callback_0(size);
        if (!p->field_0) {
            result = -2;
        } else {
            p->field_8 = (uint64_t)a1->callback_0(size << 1);
            if (p->field_8) {
                memset(p->field_0, 42, size);
                p->field_10 = size;
                *a3 = p;
                return 0;
            }
            a1->callback_8(p->field_0);
            result = -3;
        }
        a1->callback_8(p);
    }
    *a3 = NULL;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    struct frame_of_apply_line frame;

    char *text2 = text + strspn(text, " \t");
    if (*text2 && *text2 != '#') {
        frame.local_10 = strchr(text2, 61);
        if (!frame.local_10)
            return "missing '='\000\000\000\000";
        frame.local_18 = frame.local_10 - text2;
        if (frame.local_18 == 5 && !strncmp(text2, "title", 5))
            return snprintf((char *)(a1 + 3), 12, "%s", frame.local_10 + 1) < 12 ? NULL : (char *)"cut short\000\000\000\000\000\000";
        frame.local_8 = 0;
        for (;;) {
            if (frame.local_8 >= 3)
                return "unknown option\000";
            uint64_t length = strlen(*(char **)(&data_rel_ro_5db8.field_5df0 + frame.local_8 * 3));
            if (frame.local_18 == length && !memcmp(text2, *(char **)(&data_rel_ro_5db8.field_5df0 + frame.local_8 * 3), frame.local_18))
                break;
            frame.local_8++;
        }
        errno = 0;
        frame.local_20 = strtol(frame.local_10 + 1, &frame.local_28, 0);
        if (errno || frame.local_10 + 1 == frame.local_28 || *frame.local_28)
            return "not a number\000\000\000";
        if (frame.local_20 < *(int64_t *)(&data_rel_ro_5db8.field_5df8 + frame.local_8 * 3) || frame.local_20 > *(data_rel_ro_5db8.table_5e00 + frame.local_8 * 3))
            return "out of range\000\000\000";
        a1[frame.local_8] = frame.local_20;
    }
    return NULL;
}

static uint32_t func_2420(struct struct6 *a1)
{
    if (*a1->field_0 == '-') {
        a1->field_0++;
        return -func_2420(a1);
    }
    if (*a1->field_0 == '(') {
        a1->field_0++;
        uint32_t result = func_2650(a1);
        if (*a1->field_0 == ')')
            a1->field_0++;
        else
            a1->field_8 = 1;
        return result;
    }
    if (*a1->field_0 < '0' || *a1->field_0 > '9')
        a1->field_8 = 1;
    uint32_t result2 = 0;
    while (*a1->field_0 >= '0' && *a1->field_0 <= '9') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        result2 = result2 * 10 + *p - 48;
    }
    return result2;
}

static uint32_t func_2584(struct struct6 *a1)
{
    uint32_t result = func_2420(a1);
    while (*a1->field_0 == '*' || *a1->field_0 == '/') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_2420(a1);
        if (c == '/' && !v1)
            a1->field_8 = 2;
        else if (c == '*')
            result *= v1;
        else
            result = !v1 ? 0 : result / v1;
    }
    return result;
}

static uint32_t func_2650(struct struct6 *a1)
{
    uint32_t result = func_2584(a1);
    while (*a1->field_0 == '+' || *a1->field_0 == '-') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_2584(a1);
        result = c != '+' ? result - v1 : result + v1;
    }
    return result;
}

int32_t evaluate_expression(char *text, uint32_t *a2)
{
    struct struct6 local;

    local.field_0 = text;
    local.field_8 = 0;
    *a2 = func_2650(&local);
    if (*local.field_0)
        return 3;
    return local.field_8;
}

static int32_t func_2748(struct struct7 *a1, uint64_t a2)
{
    uint64_t size;
    if (!a1->field_10)
        size = 8;
    else
        size = a1->field_10;
    if (a1->field_10 < a2) {
        while (size < a2)
            size <<= 1;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_0 = block;
        a1->field_10 = size;
    }
    return 0;
}

uint32_t buffer_insert(struct struct7 *a1, uint8_t *a2, char *text)
{
    uint64_t length = strlen(text);
    if (a1->field_8 < a2 || func_2748(a1, (uint64_t)a1->field_8 + length + 1))
        return -1;
    memmove((void *)((uint64_t)a1->field_0 + ((uint64_t)a2 + length)), (const void *)((uint64_t)a1->field_0 + (uint64_t)a2), a1->field_8 - a2);
    memcpy((void *)((uint64_t)a1->field_0 + (uint64_t)a2), text, length);
    a1->field_8 += length;
    *(uint8_t *)((uint64_t)a1->field_0 + (uint64_t)a1->field_8) = 0;
    return 0;
}

void buffer_release(struct struct8 *a1)
{
    free(a1->field_0);
    a1->field_0 = NULL;
    a1->field_8 = 0;
    a1->field_10 = 0;
}

uint32_t heap_pop(struct struct9 *a1, int32_t *a2)
{
    if (!a1->field_0)
        return 0;
    *a2 = a1->items_8[0];
    a1->field_0--;
    int32_t v1 = a1->items_8[a1->field_0];
    uint64_t v2 = 0;
    for (;;) {
        uint64_t v3 = (v2 << 1) + 1;
        if (v3 >= a1->field_0)
            break;
        uint64_t v4 = (v2 << 1) + 2;
        if (a1->field_0 > v4)
            v3 = a1->items_8[v3] <= a1->items_8[v4] ? v3 : v4;
        if (v1 <= a1->items_8[v3])
            break;
        a1->items_8[v2] = a1->items_8[v3];
        v2 = v3;
    }
    a1->items_8[v2] = v1;
    return 1;
}

struct struct10 *merge_lists(struct struct10 *node, struct struct10 *node2)
{
    struct frame_of_merge_lists frame;

    frame.local_10 = NULL;
    frame.local_8 = &frame.local_10;
    while (node && node2) {
        if (node->field_0 <= node2->field_0) {
            *frame.local_8 = node;
            node = node->next;
        } else {
            *frame.local_8 = node2;
            node2 = node2->next;
        }
        frame.local_8 = &(*frame.local_8)->next;
    }
    *frame.local_8 = !node ? node2 : node;
    return frame.local_10;
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t count2, int32_t count3)
{
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count3; j++) {
            int32_t v1 = a1[i * count3 + j];
            for (int32_t k = 0; k < count2; k++)
                v1 += a2[i * count2 + k] * a3[k * count3 + j];
            a1[i * count3 + j] = v1;
        }
    }
}

static void func_2cb0(struct struct11 *a1, char c)
{
    if (a1->field_8 > a1->field_0) {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        *p = c;
    }
}

static void func_2cfc(struct struct11 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_2cfc frame;

    frame.local_4 = 0;
    do {
        uint32_t v1 = a2 / a3;
        int32_t v2 = frame.local_4;
        frame.local_4 = v2 + 1;
        *(frame.local_10 + v2) = "0123456789abcdef\000\000\000\000\000\000\000"[a2 - (!a3 ? 0 : v1) * a3];
        a2 = !a3 ? 0 : a2 / a3;
    } while (a2);
    for (; a4 > frame.local_4; a4--)
        func_2cb0(a1, '0');
    while (frame.local_4) {
        frame.local_4--;
        func_2cb0(a1, *(frame.local_10 + frame.local_4));
    }
}

uint64_t format_text(char *text, uint64_t a2, char *text2, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text2);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    long double x = va_arg(unnamed, long double);
    long double x2 = va_arg(unnamed, long double);
    long double x3 = va_arg(unnamed, long double);
    long double x4 = va_arg(unnamed, long double);
    long double x5 = va_arg(unnamed, long double);
    long double x6 = va_arg(unnamed, long double);
    long double x7 = va_arg(unnamed, long double);
    long double x8 = va_arg(unnamed, long double);
    copy_arguments64(&unnamed, frame.argument_0, 128);
    frame.local_108 = text;
    frame.local_110 = a2;
    frame.local_118 = text2;
    *(uint64_t *)(frame.local_30 + 8) = v1;
    *(uint64_t *)(frame.local_30 + 16) = v2;
    *(uint64_t *)(frame.local_30 + 24) = v3;
    *(uint64_t *)(frame.local_30 + 32) = v4;
    *(uint64_t *)(frame.local_30 + 40) = v5;
    frame.local_b0 = bits_of_float128(x);
    frame.local_a8 = bits_of_float128(x) >> 64;
    frame.local_a0 = bits_of_float128(x2);
    frame.local_98 = bits_of_float128(x2) >> 64;
    frame.local_90 = bits_of_float128(x3);
    frame.local_88 = bits_of_float128(x3) >> 64;
    frame.local_80 = bits_of_float128(x4);
    frame.local_78 = bits_of_float128(x4) >> 64;
    frame.local_70 = bits_of_float128(x5);
    frame.local_68 = bits_of_float128(x5) >> 64;
    frame.local_60 = bits_of_float128(x6);
    frame.local_58 = bits_of_float128(x6) >> 64;
    frame.local_50 = bits_of_float128(x7);
    frame.local_48 = bits_of_float128(x7) >> 64;
    frame.local_40 = bits_of_float128(x8);
    frame.local_38 = bits_of_float128(x8) >> 64;
    frame.local_d8.field_0 = frame.local_108;
    frame.local_d8.field_8 = frame.local_108 + (frame.local_110 - 1);
    frame.local_f8 = (struct struct12 *)frame.argument_0;
    frame.local_f0 = (struct struct12 *)frame.argument_0;
    frame.local_e8 = frame.local_30;
    frame.local_e0 = -40;
    frame.local_dc = -128;
    while (*frame.local_118) {
        if (*frame.local_118 == '%') {
            frame.local_b4 = 0;
            for (;;) {
                frame.local_118++;
                if (*frame.local_118 < '0' || *frame.local_118 > '9')
                    break;
                frame.local_b4 = *frame.local_118 + frame.local_b4 * 10 - 48;
            }
            if (*frame.local_118 == 'd') {
                int32_t v6 = frame.local_e0;
                struct struct12 *p = frame.local_f8;
                if (v6 >= 0) {
                    frame.local_f8 = (struct struct12 *)(((uint64_t)p + 11) & ~7);
                } else {
                    frame.local_e0 = v6 + 8;
                    if (frame.local_e0 <= 0)
                        p = (struct struct12 *)((uint8_t *)&frame.local_f0->field_0 + v6);
                    else
                        frame.local_f8 = (struct struct12 *)(((uint64_t)p + 11) & ~7);
                }
                frame.local_c4 = *(int32_t *)&p->field_0;
                if (frame.local_c4 < 0)
                    func_2cb0(&frame.local_d8, '-');
                int32_t v7;
                if (frame.local_c4 >= 0)
                    v7 = frame.local_c4;
                else
                    v7 = -frame.local_c4;
                func_2cfc(&frame.local_d8, v7, 10, frame.local_b4);
            } else if (*frame.local_118 == 'x') {
                int32_t v8 = frame.local_e0;
                struct struct12 *p2 = frame.local_f8;
                if (v8 >= 0) {
                    frame.local_f8 = (struct struct12 *)(((uint64_t)p2 + 11) & ~7);
                } else {
                    frame.local_e0 = v8 + 8;
                    if (frame.local_e0 <= 0)
                        p2 = (struct struct12 *)((uint8_t *)&frame.local_f0->field_0 + v8);
                    else
                        frame.local_f8 = (struct struct12 *)(((uint64_t)p2 + 11) & ~7);
                }
                func_2cfc(&frame.local_d8, *(int32_t *)&p2->field_0, 16, frame.local_b4);
            } else if (*frame.local_118 == 's') {
                int32_t v9 = frame.local_e0;
                struct struct12 *p3 = frame.local_f8;
                if (v9 >= 0) {
                    frame.local_f8 = (struct struct12 *)(((uint64_t)p3 + 15) & ~7);
                } else {
                    frame.local_e0 = v9 + 8;
                    if (frame.local_e0 <= 0)
                        p3 = (struct struct12 *)((uint8_t *)&frame.local_f0->field_0 + v9);
                    else
                        frame.local_f8 = (struct struct12 *)(((uint64_t)p3 + 15) & ~7);
                }
                frame.local_c0 = p3->field_0;
                while (*frame.local_c0) {
                    func_2cb0(&frame.local_d8, *frame.local_c0);
                    frame.local_c0++;
                }
            } else {
                if (!*frame.local_118)
                    break;
                func_2cb0(&frame.local_d8, *frame.local_118);
            }
        } else {
            func_2cb0(&frame.local_d8, *frame.local_118);
        }
        frame.local_118++;
    }
    *frame.local_d8.field_0 = 0;
    return frame.local_d8.field_0 - frame.local_108;
}

int32_t parse_header(struct struct13 *a1, uint8_t *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    a1->field_0 = (a1->field_0 & 0xfff8) | (*a2 >> 5);
    if (!(a1->field_0 & 7))
        return -2;
    a1->field_0 = (a1->field_0 & 0xfff7) | (((*a2 >> 4) & 1) << 3);
    a1->field_0 = (a1->field_0 & 0xf) | ((((*a2 << 8) & 0xf00) | a2[1]) << 4);
    a1->field_2 = (a2[2] << 8) | a2[3];
    a1->field_4 = (a2[4] << 24) | (a2[5] << 16) | (a2[6] << 8) | a2[7];
    if (a1->field_2 > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return a1->field_2 + 8;
}

int32_t clip_rect(struct struct15 *a1, struct struct14 *a2)
{
    int16_t v1 = a2->field_0;
    int16_t v2 = a1->field_0;
    int16_t v3 = a2->field_2;
    int16_t v4 = a1->field_2;
    int16_t v5 = a1->field_2;
    uint16_t v6 = a1->field_6;
    int32_t v7 = a1->field_0 + a1->field_4;
    if (v7 > a2->field_0 + a2->field_4)
        v7 = a2->field_0 + a2->field_4;
    int32_t v8 = v5 + v6;
    if (v8 > a2->field_2 + a2->field_6)
        v8 = a2->field_2 + a2->field_6;
    int16_t v9 = v1 < v2 ? v2 : v1;
    int32_t v10 = v9;
    if (v7 > v10) {
        int16_t v11 = v3 < v4 ? v4 : v3;
        int32_t v12 = v11;
        if (v8 > v12) {
            a1->field_0 = v9;
            a1->field_2 = v11;
            a1->field_4 = (v7 & 0xffff) - (v10 & 0xffff);
            a1->field_6 = (v8 & 0xffff) - (v12 & 0xffff);
            return a1->field_4 * a1->field_6;
        }
    }
    return 0;
}

void add_sample(struct struct16 *a1, float a2)
{
    if (__builtin_isnan(a2))
        return;
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        a1->field_1c = a2;
        a1->field_18 = a1->field_1c;
    }
    if (a2 < a1->field_18)
        a1->field_18 = a2;
    if (a1->field_1c < a2)
        a1->field_1c = a2;
    double x = a2 - a1->field_8;
    a1->field_8 += x / (uint32_t)a1->field_0;
    a1->field_10 += (a2 - a1->field_8) * x;
}

double deviation(struct struct17 *a1)
{
    if (a1->field_0 < 2)
        return 0.0;
    return sqrt(a1->field_10 / (a1->field_0 - 1));
}

static double func_35ec(struct struct18 *a1)
{
    return a1->field_8 * 3.141592653589793 * a1->field_8;
}

static double func_361c(struct struct19 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_3648(struct struct20 *a1)
{
    return a1->field_8 * 0.4330127018922193 * a1->field_8;
}

char *largest_shape(int32_t *a1, int32_t count, double *a3)
{
    *a3 = 0.0;
    double x = 0.0;
    char *p = (char *)rodata.table_45f0;
    for (int32_t i = 0; i < count; i++) {
        int32_t *p2 = a1 + i * 4L;
        if (*p2 >= 0 && *p2 <= 2) {
            double x2 = (*(data_rel_ro_5db8.table_5e40 + *p2 * 2L))(p2);
            *a3 += x2;
            if (x < x2) {
                x = x2;
                p = *(char **)(&data_rel_ro_5db8.field_5e38 + *p2 * 2L);
            }
        }
    }
    return p;
}

static int32_t func_37c4(struct struct22 *a1, struct struct21 *a2)
{
    if (a1->field_0 == a2->field_0)
        return strcmp((char *)a1 + 4, (char *)a2 + 4);
    return a1->field_0 <= a2->field_0 ? 1 : -1;
}

int32_t rank_of(void *items, uint64_t count, void *key)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_37c4);
    void *p = bsearch(key, items, count, 12, (int (*)(const void *, const void *))func_37c4);
    return !p ? 0 : ((int64_t)((uint64_t)p - (uint64_t)items) >> 2) * 0xaaaaaaabU + 1;
}

uint32_t utf8_decode(uint8_t *a1, uint64_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    if ((int8_t)*a1 >= 0) {
        *a3 = *a1;
        return 1;
    }
    uint32_t v1;
    uint32_t result;
    uint8_t v2;
    if ((*a1 & 0xe0) == 192) {
        v1 = 128;
        result = 2;
        v2 = *a1 & 0x1f;
    } else if ((*a1 & 0xf0) == 224) {
        v1 = 2048;
        result = 3;
        v2 = *a1 & 0xf;
    } else {
        if ((*a1 & 0xf8) != 240)
            return -1;
        v1 = 0x10000;
        result = 4;
        v2 = *a1 & 7;
    }
    if (result > a2)
        return -2;
    uint32_t v3 = v2;
    for (uint64_t i = 1; i < result; i++) {
        if ((a1[i] & 0xc0) != 128)
            return -1;
        v3 = (v3 << 6) | (a1[i] & 0x3f);
    }
    if (v3 < v1 || v3 >= 0x110000 || (v3 >= 0xd800 && v3 < 0xe000))
        return -3;
    *a3 = v3;
    return result;
}

int32_t wildcard_match(char *text, uint8_t *a2)
{
    uint8_t *p = NULL;
    char *p2 = NULL;
    while (*a2) {
        char *p3 = text + 1;
        if (*text == '*') {
            p = a2;
            p2 = text;
        } else {
            if (*text != '?' && *text != *a2) {
                if (!p2)
                    return 0;
                a2 = p + 1;
                text = p2 + 1;
                p = a2;
                continue;
            }
            a2++;
        }
        text = p3;
    }
    while (*text == '*')
        text++;
    return *text == 0;
}

static void *func_3bc8(void)
{
    *(int32_t *)(data.table_60f0 + 4) = 9;
    return &data;
}

static int32_t func_3be0(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = (&data.field_6100)[a1 * 3L];
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data.table_6108 + a1 * 3L)) {
        case 0:
            p = p2;
            break;
        case 1:
            return result;
        }
    }
    return result;
}

void program_20(int32_t count)
{
    for (int32_t i = 0; i <= count; i++) {
        char *p = (&data.field_60f8)[i * 3L];
        printf("%s %d\n", p, func_3be0(i));
    }
}

static int32_t func_3d54(int32_t *a1, int32_t count)
{
    int32_t value = ((uint64_t)a1 & 0x3f) == 0;
    for (int32_t i = 0; i < count; i++)
        value += a1[i];
    if (count == 3)
        longjmp((struct __jmp_buf_tag *)data.table_6190, value);
    return value;
}

static int32_t func_3de8(int32_t count)
{
    void *p = __builtin_alloca(((((int64_t)count << 2) + 15) & ~0xf) + 512);
    for (int32_t i = 0; i < count; i++)
        ((int32_t *)(((uint64_t)p + 259) & ~3))[i] = i * i;
    return ((int32_t *)(((uint64_t)p + 259) & ~3))[count - 1] + ((int32_t *)(((uint64_t)p + 259) & ~3))[count / 2];
}

void program_21(int32_t a1, uint64_t a2)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.local_50 = a2;
    frame.local_40[0] = a1;
    frame.local_40[1] = 2;
    frame.local_40[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_6190);
    if (!v1)
        func_3d54(frame.local_40, 3);
    int32_t v2 = func_3d54(frame.local_40, 2);
    int32_t v3 = func_3de8(a1 + 9);
    printf("%d %d\n", v2, v3);
}

static double func_3f94(char *text, struct struct23 *a2)
{
    double result = 0.0;
    for (; *text; text++) {
        double x;
        if (*text == 'i') {
            int32_t v1 = a2->field_18;
            struct struct26 *p = a2->field_0;
            if (v1 >= 0) {
                a2->field_0 = (struct struct26 *)(((uint64_t)p + 11) & ~7);
            } else {
                a2->field_18 = v1 + 8;
                if (a2->field_18 <= 0)
                    p = (struct struct26 *)((uint8_t *)a2->field_8 + v1);
                else
                    a2->field_0 = (struct struct26 *)(((uint64_t)p + 11) & ~7);
            }
            x = (double)*(int32_t *)&p->field_0;
        } else {
            int32_t v2 = a2->field_1c;
            struct struct26 *p2 = a2->field_0;
            if (v2 >= 0) {
                a2->field_0 = (struct struct26 *)(((uint64_t)p2 + 15) & ~7);
            } else {
                a2->field_1c = v2 + 16;
                if (a2->field_1c <= 0)
                    p2 = (struct struct26 *)((uint8_t *)a2->field_10 + v2);
                else
                    a2->field_0 = (struct struct26 *)(((uint64_t)p2 + 15) & ~7);
            }
            x = p2->field_0;
        }
        result = x + (result + result);
    }
    return result;
}

static double func_40a0(char *text, ...)
{
    struct frame_of_func_40a0 frame;
    va_list unnamed;
    va_start(unnamed, text);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    uint64_t v6 = va_arg(unnamed, uint64_t);
    uint64_t v7 = va_arg(unnamed, uint64_t);
    long double x = va_arg(unnamed, long double);
    long double x2 = va_arg(unnamed, long double);
    long double x3 = va_arg(unnamed, long double);
    long double x4 = va_arg(unnamed, long double);
    long double x5 = va_arg(unnamed, long double);
    long double x6 = va_arg(unnamed, long double);
    long double x7 = va_arg(unnamed, long double);
    long double x8 = va_arg(unnamed, long double);
    frame.local_f8 = text;
    *(uint64_t *)(frame.local_40 + 8) = v1;
    *(uint64_t *)(frame.local_40 + 16) = v2;
    *(uint64_t *)(frame.local_40 + 24) = v3;
    *(uint64_t *)(frame.local_40 + 32) = v4;
    *(uint64_t *)(frame.local_40 + 40) = v5;
    *(uint64_t *)(frame.local_40 + 48) = v6;
    *(uint64_t *)(frame.local_40 + 56) = v7;
    frame.local_c0 = bits_of_float128(x);
    frame.local_b8 = bits_of_float128(x) >> 64;
    frame.local_b0 = bits_of_float128(x2);
    frame.local_a8 = bits_of_float128(x2) >> 64;
    frame.local_a0 = bits_of_float128(x3);
    frame.local_98 = bits_of_float128(x3) >> 64;
    frame.local_90 = bits_of_float128(x4);
    frame.local_88 = bits_of_float128(x4) >> 64;
    frame.local_80 = bits_of_float128(x5);
    frame.local_78 = bits_of_float128(x5) >> 64;
    frame.local_70 = bits_of_float128(x6);
    frame.local_68 = bits_of_float128(x6) >> 64;
    frame.local_60 = bits_of_float128(x7);
    frame.local_58 = bits_of_float128(x7) >> 64;
    frame.local_50 = bits_of_float128(x8);
    frame.local_48 = bits_of_float128(x8) >> 64;
    frame.local_e8 = (struct struct26 *)&frame.argument_0;
    frame.local_e0 = (struct struct26 *)&frame.argument_0;
    frame.local_d8 = frame.local_40;
    frame.local_d0 = -56;
    frame.local_cc = -128;
    __builtin_memmove(&frame, &frame.local_e8, 32);
    frame.local_c8 = func_3f94(frame.local_f8, &frame.local_120);
    return frame.local_c8;
}

void program_22(uint32_t a1)
{
    printf("%g\n", func_40a0("id\000\000\000\000\000", (uint64_t)a1, 2.5));
    printf("%g\n", func_40a0("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 6UL, 7UL, 0.5));
}

void program_23(int32_t a1, struct struct24 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999\000\000\000\000\000\000";
    else
        text = a2->field_8;
    errno = 0;
    int64_t v1 = strtol(text, NULL, 10);
    if (is_space(text[a1]))
        puts("space");
    printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

static void func_4298(char *text, struct struct27 *a2)
{
    printf("%s %ld\n", text, a2->field_28);
}

static void func_42d4(struct struct27 *destination)
{
    memset(destination, 0, 48);
}

void program_24(int32_t a1, uint64_t a2)
{
    struct frame_of_program_24 frame;

    frame.local_50 = a2;
    __builtin_memcpy(frame.local_10, "a short label", 14);
    frame.local_40.field_28 = a1;
    func_4298(frame.local_10, &frame.local_40);
    func_42d4(&frame.local_40);
    func_4298(frame.local_10 + a1, &frame.local_40);
}

void shift(char *text, int32_t a2)
{
    __builtin_memmove(text + a2, text, 32);
}

int32_t program_25(void)
{
    _Alignas(16) char buffer[64];

    __builtin_memcpy(buffer, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift(buffer, 3);
    return puts(buffer);
}

static void func_43fc(double a1)
{
    if (a1 == 1.5)
        puts("same");
    putchar(46);
}

void program_26(int32_t a1)
{
    func_43fc(a1 + 0.5);
    func_43fc(strtod("nan", NULL));
}
