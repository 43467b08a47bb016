/*
 * Decompiled by flatline. To build it:
 *
 *     cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off -shared -fPIC this.c -o library.so -lm
 */

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

struct __jmp_buf_tag;
struct struct9;

struct frame_of_apply_line {
    char *local_10[4];
    int32_t *argument_0;
    char *argument_4;
    uint8_t padding_24[8];
} __attribute__((aligned(8)));

struct struct5 {
    char *field_0;
    int32_t field_4;
};

struct frame_of_evaluate_expression {
    struct struct5 local_10;
    uint8_t padding_8[8];
    char *argument_0;
    int32_t *argument_4;
    uint8_t padding_24[8];
} __attribute__((aligned(8)));

struct struct10 {
    char *field_0;
    char *field_4;
};

struct frame_of_format_text {
    uint8_t padding_0[4];
    struct struct10 local_14;
    int32_t *local_c;
    uint8_t padding_16[8];
    char *argument_0;
    int32_t argument_4;
    char *argument_8;
    int32_t argument_c;
    uint8_t argument_10[512];
} __attribute__((aligned(8)));

struct frame_of_func_2f98 {
    uint8_t padding_0[3];
    char local_15;
    uint8_t local_14[20];
    struct struct10 *argument_0;
    uint32_t argument_4;
    uint32_t argument_8;
    int32_t argument_c;
} __attribute__((aligned(8)));

struct frame_of_func_47e8 {
    uint8_t padding_0[4];
    int32_t argument_4[3];
    uint8_t argument_10[24];
} __attribute__((aligned(8)));

struct frame_of_merge_lists {
    uint8_t padding_0[4];
    struct struct9 *local_c[3];
    struct struct9 *argument_0;
    struct struct9 *argument_4;
    uint8_t padding_24[8];
} __attribute__((aligned(8)));

struct frame_of_program_21 {
    uint8_t padding_0[64];
    int32_t local_40[10];
    int32_t *local_18;
    uint8_t padding_108[20];
    int32_t argument_0;
    int32_t argument_4;
} __attribute__((aligned(64)));

struct struct24 {
    uint8_t padding_0[20];
    int32_t field_14;
};

struct frame_of_program_24 {
    uint8_t padding_0[24];
    char local_30[16];
    struct struct24 local_20;
    uint8_t padding_64[8];
    int32_t argument_0;
    int32_t argument_4;
    uint8_t padding_80[8];
} __attribute__((aligned(8)));

struct frame_of_program_25 {
    uint8_t padding_0[24];
    char local_48[64];
} __attribute__((aligned(8)));

struct frame_of_run_program {
    uint8_t padding_0[4];
    char local_54;
    char local_53;
    uint32_t local_50;
    uint32_t local_4c[19];
    char *argument_0;
    int32_t argument_4;
    int32_t *argument_8;
} __attribute__((aligned(8)));

struct struct23 {
    struct struct23 *next;
};

struct layout_of_data {
    uint8_t table_64e0[8];
    uint8_t table_64e8[8];
    char *field_64f0;
    int32_t *field_64f4;
    int32_t *table_64f8[46];
    struct struct23 table_65b0[16];
    uint8_t table_65f0[240];
} __attribute__((aligned(16)));

struct layout_of_data_4294 {
    uint8_t table_4294[116];
    uint8_t table_4308[36];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_6478 {
    char *table_6478[7];
    char *field_6494;
    int32_t field_6498;
    int32_t table_649c[7];
    char *field_64b8;
    double (*table_64bc[7])(void *);
};

struct layout_of_rodata {
    uint8_t table_51d0[128];
    uint8_t table_5250[12];
    uint8_t table_525c[252];
    uint8_t table_5358[280];
} __attribute__((aligned(16)));

struct struct1 {
    struct struct1 *items_0[1];
    struct struct1 *next;
    int32_t field_8;
    int32_t field_c;
};

struct struct2 {
    struct struct2 *link_0;
    struct struct2 *link_4;
    int32_t field_8;
};

struct struct3 {
    void *(*callback_0)(int32_t, int32_t, void *);
    void (*callback_4)(void *);
};

struct struct4 {
    void *field_0;
    int32_t field_4;
    uint32_t field_8;
};

struct struct6 {
    uint8_t *field_0;
    uint8_t *field_4;
    uint32_t field_8;
};

struct struct7 {
    void *field_0;
    int32_t field_4;
    int32_t field_8;
};

struct struct8 {
    uint32_t field_0;
    int32_t items_4[1];
};

struct struct9 {
    int32_t field_0;
    struct struct9 *next;
};

struct struct11 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct12 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct13 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct14 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct15 {
    int32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct16 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct17 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct18 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct19 {
    int32_t field_0;
    char text_4[1];
};

struct struct20 {
    int32_t field_0;
    char text_4[1];
};

struct struct21 {
    double field_0;
    int32_t items_8[1];
};

struct struct22 {
    uint8_t padding_0[4];
    char *field_4;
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

static int32_t func_ad0(struct struct1 *);
static void func_b14(struct struct1 *);
static struct struct1 *func_bc4(struct struct1 *, int32_t);
struct struct1 *avl_insert(struct struct1 *, struct struct1 *);
void avl_walk(struct struct2 *, int32_t, void (*)(int32_t, int32_t));
int32_t base64_encode(uint8_t *, uint8_t *, uint32_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
static uint32_t func_1740(int32_t);
int32_t format_date(char *, uint32_t, uint32_t);
static struct struct23 *func_1af0(char *);
struct struct23 *map_add(char *, int32_t);
struct struct23 *map_remove(char *);
int32_t channel_open(struct struct3 *, uint32_t, struct struct4 **);
char *apply_line(int32_t *, char *);
static int32_t func_2370(struct struct5 *);
static uint32_t func_2550(struct struct5 *);
static int32_t func_2694(struct struct5 *);
int32_t evaluate_expression(char *, int32_t *);
static int32_t func_2840(struct struct6 *, uint32_t);
uint32_t buffer_insert(struct struct6 *, uint8_t *, char *);
void buffer_release(struct struct7 *);
uint32_t heap_pop(struct struct8 *, int32_t *);
struct struct9 *merge_lists(struct struct9 *, struct struct9 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
static void func_2f30(struct struct10 *, char);
static void func_2f98(struct struct10 *, uint32_t, uint32_t, int32_t);
int32_t format_text(char *, int32_t, char *, ...);
int32_t parse_header(struct struct11 *, uint8_t *, uint32_t);
int32_t clip_rect(struct struct13 *, struct struct12 *);
void add_sample(struct struct14 *, uint32_t);
double deviation(struct struct15 *);
static double func_3a10(struct struct16 *);
static double func_3a60(struct struct17 *);
static double func_3aa0(struct struct18 *);
char *largest_shape(int32_t *, int32_t, double *);
static int32_t func_3c90(struct struct20 *, struct struct19 *);
int32_t rank_of(void *, uint32_t, void *);
uint32_t utf8_decode(uint8_t *, uint32_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static void *func_41c0(void) __attribute__((constructor(101)));
static int32_t func_4200(int32_t);
void program_20(int32_t);
static int32_t func_4410(int32_t *, int32_t);
static int32_t func_44e0(int32_t);
void program_21(int32_t, int32_t);
static double func_4730(char *, int32_t *);
static double func_47e8(char *, ...);
void program_22(int32_t);
void program_23(int32_t, struct struct22 *);
static void func_4b00(char *, struct struct24 *);
static void func_4b74(struct struct24 *);
void program_24(int32_t, int32_t);
void shift(char *, int32_t);
int32_t program_25(void);
static void func_4ec0(double);
void program_26(int32_t);

static const struct layout_of_data_4294 data_4294;
static struct layout_of_rodata rodata;
static struct layout_of_data data;

static const struct layout_of_data_4294 data_4294 = {
    .table_4294 = {
        143, 194, 0, 12, 36, 67, 0, 4, 175, 195, 0, 12, 140, 66, 0, 0, 143, 195, 0, 8, 0, 98, 16, 33, 175,
        194, 0, 8, 143, 132, 128, 24, 143, 195, 0, 32, 0, 96, 16, 37, 0, 2, 16, 64, 0, 67, 16, 33, 0, 2, 16,
        128, 36, 131, 100, 240, 0, 67, 16, 33, 140, 67, 0, 8, 143, 194, 0, 12, 0, 98, 16, 38, 44, 66, 0, 1,
        48, 66, 0, 255, 0, 64, 24, 37, 143, 130, 128, 24, 0, 3, 24, 128, 36, 66, 100, 208, 0, 98, 16, 33, 140,
        66, 0, 0, 0, 0, 0, 0, 0, 64, 0, 8,
    },
    .table_4308 = {
        143, 194, 0, 8, 3, 192, 232, 37, 143, 191, 0, 28, 143, 190, 0, 24, 143, 177, 0, 20, 143, 176, 0, 16,
        39, 189, 0, 32, 3, 224, 0, 8,
    },
};

static struct layout_of_rodata rodata = {
    .table_51d0 = {
        65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89,
        90, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116,
        117, 118, 119, 120, 121, 122, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 43, 47, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 47, 12, 255, 255, 47, 56, 255, 255, 47, 148, 255, 255, 47, 240, 255,
        255, 48, 76, 255, 255, 48, 140, 255, 255, 48, 252, 255, 255, 49, 60, 255, 255, 49, 128, 255, 255, 49,
        148,
    },
    .table_5250 = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 },
    .table_525c = {
        84, 104, 117, 0, 70, 114, 105, 0, 83, 97, 116, 0, 83, 117, 110, 0, 77, 111, 110, 0, 84, 117, 101, 0,
        87, 101, 100, 0, 37, 115, 32, 37, 48, 52, 100, 45, 37, 48, 50, 100, 45, 37, 48, 50, 100, 32, 37, 48,
        50, 100, 58, 37, 48, 50, 100, 58, 37, 48, 50, 100, 0, 0, 0, 0, 0, 0, 0, 0, 119, 105, 100, 116, 104, 0,
        0, 0, 111, 102, 102, 115, 101, 116, 0, 0, 118, 101, 114, 98, 111, 115, 101, 0, 32, 9, 0, 0, 109, 105,
        115, 115, 105, 110, 103, 32, 39, 61, 39, 0, 116, 105, 116, 108, 101, 0, 0, 0, 37, 115, 0, 0, 99, 117,
        116, 32, 115, 104, 111, 114, 116, 0, 0, 0, 110, 111, 116, 32, 97, 32, 110, 117, 109, 98, 101, 114, 0,
        0, 0, 0, 111, 117, 116, 32, 111, 102, 32, 114, 97, 110, 103, 101, 0, 0, 0, 0, 117, 110, 107, 110, 111,
        119, 110, 32, 111, 112, 116, 105, 111, 110, 0, 0, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99,
        100, 101, 102, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 65, 240, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 99, 105, 114, 99, 108, 101, 0, 0, 98, 111, 120, 0, 116, 114, 105, 97, 110, 103, 108, 101,
    },
    .table_5358 = {
        110, 111, 110, 101, 0, 0, 0, 0, 64, 9, 33, 251, 84, 68, 45, 24, 63, 219, 182, 122, 232, 88, 76, 170,
        97, 108, 108, 0, 101, 110, 100, 0, 37, 115, 32, 37, 100, 10, 0, 0, 37, 100, 32, 37, 100, 10, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 105, 100, 0, 0, 37, 103, 10, 0, 105, 105, 105, 105, 105, 105, 105, 100, 0, 0, 0,
        0, 0, 0, 0, 0, 64, 4, 0, 0, 0, 0, 0, 0, 63, 224, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 32, 32, 57,
        57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0, 0, 0, 115,
        112, 97, 99, 101, 0, 0, 0, 37, 100, 32, 37, 100, 32, 37, 115, 10, 0, 0, 0, 37, 115, 32, 37, 108, 100,
        10, 0, 97, 32, 115, 104, 111, 114, 116, 32, 108, 97, 98, 101, 108, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        116, 104, 101, 32, 113, 117, 105, 99, 107, 32, 98, 114, 111, 119, 110, 32, 102, 111, 120, 32, 106,
        117, 109, 112, 115, 32, 111, 118, 101, 114, 32, 97, 32, 108, 97, 122, 121, 32, 100, 111, 103, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 115, 97, 109, 101, 0, 0, 0, 0, 110, 97,
        110, 0, 0, 0, 0, 0, 63, 248, 0, 0, 0, 0, 0, 0, 63, 224,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_6478 data_rel_ro_6478 = {
    .table_6478 = { (char *)rodata.table_525c, "Fri", "Sat", "Sun", "Mon", "Tue", "Wed" },
    .field_6494 = "width",
    .field_6498 = 1,
    .table_649c = { 4096, (int32_t)"offset", -100, 100, (int32_t)"verbose", 0, 1 },
    .field_64b8 = "circle",
    .table_64bc = {
        (double (*)(void *))func_3a10, (double (*)(void *))"box", (double (*)(void *))func_3a60,
        (double (*)(void *))"triangle", (double (*)(void *))func_3aa0, (double (*)(void *))&data_4294,
        (double (*)(void *))data_4294.table_4308,
    },
};

static struct layout_of_data data = {
    .table_64e0 = { 0, 0, 0, 3, 0, 0, 0, 1 },
    .table_64e8 = { 0, 0, 0, 4, 0, 0, 0, 1 },
    .field_64f0 = "all",
    .field_64f4 = (int32_t *)data.table_64e0,
    .table_64f8 = {
        (int32_t *)&data.field_64f0, (int32_t *)"end", (int32_t *)data.table_64e8,
        (int32_t *)&data.field_64f0, 0, 0, 0, (int32_t *)0x80000000U, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, (int32_t *)0x4cd0U, 0, 0, 0, 0, 0, 0,
        (int32_t *)0xffff8000U,
    },
};

static inline void copy_arguments32(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint32_t *)to)[i] = va_arg(*from, uint32_t);
}

#define errno (*__errno_location())

static inline float float32_from_bits(uint32_t bits)
{
    union { uint32_t bits; float value; } both = { .bits = bits };
    return both.value;
}

#define is_space(c) (((*__ctype_b_loc())[c] & 0x20) != 0)

typedef uint32_t unaligned_uint32 __attribute__((aligned(1)));

static int32_t func_ad0(struct struct1 *node)
{
    if (!node)
        return 0;
    return node->field_c;
}

static void func_b14(struct struct1 *node)
{
    int32_t v1 = func_ad0(node->items_0[0]);
    int32_t v2 = func_ad0(node->next);
    node->field_c = (v1 <= v2 ? v2 : v1) + 1;
}

static struct struct1 *func_bc4(struct struct1 *node, int32_t a2)
{
    struct struct1 *node2 = *(node->items_0 + a2);
    *(node->items_0 + a2) = *(node2->items_0 + (a2 == 0));
    *(node2->items_0 + (a2 == 0)) = node;
    func_b14(node);
    func_b14(node2);
    return node2;
}

struct struct1 *avl_insert(struct struct1 *node, struct struct1 *node2)
{
    if (!node)
        return node2;
    int32_t v1 = node2->field_8;
    int32_t v2 = node->field_8;
    struct struct1 **p = node->items_0 + (v2 <= v1);
    *p = avl_insert(*p, node2);
    struct struct1 *node3 = *p;
    func_b14(node);
    int32_t v3 = node3->field_c;
    if (v3 - func_ad0(*(node->items_0 + (v1 < v2))) <= 1)
        return node;
    int32_t v4 = func_ad0(*(node3->items_0 + (v1 < v2)));
    if (v4 > func_ad0(*(node3->items_0 + (v2 <= v1))))
        *p = func_bc4(node3, v1 < v2);
    return func_bc4(node, v2 <= v1);
}

void avl_walk(struct struct2 *node, int32_t a2, void (*callback)(int32_t, int32_t))
{
    if (node) {
        avl_walk(node->link_0, a2 + 1, callback);
        callback(node->field_8, a2);
        avl_walk(node->link_4, a2 + 1, callback);
    }
}

int32_t base64_encode(uint8_t *a1, uint8_t *a2, uint32_t a3)
{
    uint8_t *p = a1;
    for (uint32_t v1 = 0; v1 < a3; v1 += 3) {
        uint8_t v2 = a2[v1];
        uint32_t v3;
        if (v1 + 1 >= a3)
            v3 = v2 << 16;
        else
            v3 = (v2 << 16) | (a2[v1 + 1] << 8);
        if (v1 + 2 < a3)
            v3 |= a2[v1 + 2];
        *p = *(rodata.table_51d0 + (v3 >> 18));
        p[1] = rodata.table_51d0[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 + 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_51d0[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_51d0[v3 & 0x3f];
        p[3] = v5;
        p += 4;
    }
    *p = 0;
    return p - a1;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    uint32_t v1 = 0;
    int32_t v2 = 0;
    int32_t result = 0;
    for (; *text && *text != '='; text++) {
        char *match = strchr((const char *)rodata.table_51d0, *text);
        if (!match)
            return -1;
        int32_t v3 = v2 + 6;
        v1 = (v1 << 6) | ((uint32_t)match - (uint32_t)&rodata);
        if (v3 < 8) {
            v2 = v3;
        } else {
            v2 -= 2;
            a1[result] = v1 >> (v2 & 0x1f);
            result++;
        }
    }
    return result;
}

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    frame.argument_0 = text;
    frame.argument_4 = a2;
    frame.argument_8 = a3;
    int32_t result = 0;
    int32_t v1 = 0;
    for (int32_t i = 200; i > 0 && v1 + 1 < frame.argument_4; i--) {
        frame.local_54 = frame.argument_0[v1];
        frame.local_53 = frame.argument_0[v1 + 1];
        if (frame.local_54 && result <= 1)
            return -1;
        if (result == 16)
            return -2;
        switch (frame.local_54) {
        case 0:
            *(frame.local_4c + result) = frame.local_53;
            result++;
            break;
        case 1: {
            int32_t v2 = result - 1;
            ((uint32_t *)&frame.local_54)[result] += *(frame.local_4c + v2);
            result = v2;
            break;
        }
        case 2: {
            int32_t v3 = result - 1;
            ((uint32_t *)&frame.local_54)[result] -= *(frame.local_4c + v3);
            result = v3;
            break;
        }
        case 3: {
            int32_t v4 = result - 1;
            ((uint32_t *)&frame.local_54)[result] *= *(frame.local_4c + v4);
            result = v4;
            break;
        }
        case 4:
            *(frame.local_4c + result) = (&frame.local_50)[result];
            result++;
            break;
        case 5:
            frame.local_50 = (&frame.local_50)[result];
            (&frame.local_50)[result] = ((uint32_t *)&frame.local_54)[result];
            ((uint32_t *)&frame.local_54)[result] = frame.local_50;
            break;
        case 6:
            result--;
            if (!(*(frame.local_4c + result) & 1))
                break;
            v1 = frame.local_53 & 0x1e;
            continue;
        case 7:
            (&frame.local_50)[result] >>= frame.local_53 & 7;
            break;
        case 8:
            result--;
            break;
        case 9:
            *frame.argument_8 = (&frame.local_50)[result] ^ (((uint32_t *)&frame.local_54)[result] << 8);
            return result;
        default:
            return -3;
        }
        v1 += 2;
    }
    return -4;
}

static uint32_t func_1740(int32_t a1)
{
    if ((a1 & 3) || (a1 % 100 == 0 && (a1 % 400)))
        return 0;
    return 1;
}

int32_t format_date(char *buffer, uint32_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_6478.table_6478 + (v1 - a3 / 604800 * 7));
    int32_t i = 1970;
    for (; v1 > (int32_t)(func_1740(i) + 364); i++)
        v1 = v1 - func_1740(i) - 365;
    int32_t j = 0;
    for (;;) {
        uint8_t v2 = *(rodata.table_5250 + j);
        int32_t v3;
        if (j != 1 || !func_1740(i))
            v3 = 0;
        else
            v3 = 1;
        int32_t v4 = v3 + v2;
        j++;
        if (v1 < v4)
            break;
        v1 -= v4;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, j, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

static struct struct23 *func_1af0(char *right)
{
    uint32_t v1 = 5381;
    for (char *p = right; *p; p++)
        v1 = v1 * 33 + (*p & 0xff);
    struct struct23 *node = &data.table_65b0[v1 % 13];
    while (node->next && strcmp((const char *)&node->next[2].next, right))
        node = node->next;
    return node;
}

struct struct23 *map_add(char *text, int32_t a2)
{
    struct struct23 *node = func_1af0(text);
    if (!node->next) {
        node->next = calloc(1, strlen(text) + 9);
        if (!node->next)
            return (struct struct23 *)0xffffffffU;
        strcpy((char *)&node->next[2].next, text);
    }
    struct struct23 *node2 = node->next;
    node2[1].next = (struct struct23 *)((uint8_t *)&node->next[1].next->next + a2);
    return node2[1].next;
}

struct struct23 *map_remove(char *text)
{
    struct struct23 *node = func_1af0(text);
    struct struct23 *memory = node->next;
    if (!memory)
        return (struct struct23 *)0xffffffffU;
    struct struct23 *node2 = memory[1].next;
    node->next = memory->next;
    free(memory);
    return node2;
}

int32_t channel_open(struct struct3 *a1, uint32_t size, struct struct4 **a3)
{
    if (!size || size > 64)
        return -22;
    struct struct4 *p = a1->callback_0(12, size, a3);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        p->field_0 = (void *)((uint32_t (*)(uint32_t))a1->callback_0)(size);
        if (!p->field_0) {
            result = -2;
        } else {
            p->field_4 = ((uint32_t (*)(uint32_t))a1->callback_0)(size << 1);
            if (p->field_4) {
                memset(p->field_0, 42, size);
                p->field_8 = size;
                *a3 = p;
                return 0;
            }
            a1->callback_4(p->field_0);
            result = -3;
        }
        a1->callback_4(p);
    }
    *a3 = NULL;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    struct frame_of_apply_line frame;

    frame.argument_0 = a1;
    frame.argument_4 = text;
    uint32_t length = strspn(frame.argument_4, " \t");
    frame.argument_4 += length;
    if (*frame.argument_4 && *frame.argument_4 != '#') {
        char *match = strchr(frame.argument_4, 61);
        if (!match)
            return "missing '='";
        char *p = frame.argument_4;
        if (match - 5 == p && !strncmp(frame.argument_4, "title", 5))
            return snprintf((char *)(frame.argument_0 + 3), 12, "%s", match + 1) < 12 ? NULL : (char *)"cut short\000\000";
        uint32_t i = 0;
        for (;;) {
            if (i >= 3)
                return "unknown option\000";
            if (match - p == strlen(*(char **)(&data_rel_ro_6478.field_6494 + i * 3)) && !memcmp(frame.argument_4, *(char **)(&data_rel_ro_6478.field_6494 + i * 3), match - p))
                break;
            i++;
        }
        errno = 0;
        int32_t v1 = strtol(match + 1, frame.local_10, 0);
        if (errno || match + 1 == frame.local_10[0] || *frame.local_10[0])
            return "not a number\000\000\000";
        if (v1 < *(int32_t *)(&data_rel_ro_6478.field_6498 + i * 3) || v1 > *(data_rel_ro_6478.table_649c + i * 3))
            return "out of range\000\000\000";
        frame.argument_0[i] = v1;
    }
    return NULL;
}

static int32_t func_2370(struct struct5 *a1)
{
    if (*a1->field_0 == '-') {
        a1->field_0++;
        return -func_2370(a1);
    }
    if (*a1->field_0 == '(') {
        a1->field_0++;
        int32_t result = func_2694(a1);
        if (*a1->field_0 == ')')
            a1->field_0++;
        else
            a1->field_4 = 1;
        return result;
    }
    if (*a1->field_0 < '0' || *a1->field_0 > '9')
        a1->field_4 = 1;
    int32_t result2 = 0;
    while (*a1->field_0 >= '0' && *a1->field_0 <= '9') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        result2 = result2 * 10 + *p - 48;
    }
    return result2;
}

static uint32_t func_2550(struct struct5 *a1)
{
    uint32_t result = func_2370(a1);
    while (*a1->field_0 == '*' || *a1->field_0 == '/') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_2370(a1);
        if (c == '/' && !v1) {
            a1->field_4 = 2;
        } else if (c == '*') {
            result *= v1;
        } else {
            if (!v1)
                __builtin_trap();
            result /= v1;
        }
    }
    return result;
}

static int32_t func_2694(struct struct5 *a1)
{
    int32_t result = func_2550(a1);
    while (*a1->field_0 == '+' || *a1->field_0 == '-') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_2550(a1);
        result = c != '+' ? result - v1 : result + v1;
    }
    return result;
}

int32_t evaluate_expression(char *text, int32_t *a2)
{
    struct frame_of_evaluate_expression frame;

    frame.argument_0 = text;
    frame.argument_4 = a2;
    frame.local_10.field_0 = frame.argument_0;
    frame.local_10.field_4 = 0;
    int32_t v1 = func_2694(&frame.local_10);
    *frame.argument_4 = v1;
    if (*frame.local_10.field_0)
        return 3;
    return frame.local_10.field_4;
}

static int32_t func_2840(struct struct6 *a1, uint32_t a2)
{
    uint32_t size;
    if (!a1->field_8)
        size = 8;
    else
        size = a1->field_8;
    if (a1->field_8 < a2) {
        while (size < a2)
            size <<= 1;
        uint8_t *block = realloc(a1->field_0, size);
        if (!block)
            return -1;
        a1->field_0 = block;
        a1->field_8 = size;
    }
    return 0;
}

uint32_t buffer_insert(struct struct6 *a1, uint8_t *a2, char *text)
{
    uint32_t length = strlen(text);
    if (a1->field_4 < a2 || func_2840(a1, (uint32_t)a1->field_4 + length + 1))
        return -1;
    memmove((void *)((uint32_t)a1->field_0 + ((uint32_t)a2 + length)), (const void *)((uint32_t)a1->field_0 + (uint32_t)a2), a1->field_4 - a2);
    memcpy((void *)((uint32_t)a1->field_0 + (uint32_t)a2), text, length);
    a1->field_4 += length;
    *(uint8_t *)((uint32_t)a1->field_0 + (uint32_t)a1->field_4) = 0;
    return 0;
}

void buffer_release(struct struct7 *a1)
{
    free(a1->field_0);
    a1->field_0 = NULL;
    a1->field_4 = 0;
    a1->field_8 = 0;
}

uint32_t heap_pop(struct struct8 *a1, int32_t *a2)
{
    if (!a1->field_0)
        return 0;
    *a2 = a1->items_4[0];
    a1->field_0--;
    int32_t v1 = a1->items_4[a1->field_0];
    int32_t v2 = 0;
    for (;;) {
        int32_t v3 = (v2 << 1) + 1;
        if (v3 >= a1->field_0)
            break;
        int32_t v4 = (v2 << 1) + 2;
        if (a1->field_0 > v4)
            v3 = a1->items_4[v3] <= a1->items_4[v4] ? v3 : v4;
        if (v1 <= a1->items_4[v3])
            break;
        a1->items_4[v2] = a1->items_4[v3];
        v2 = v3;
    }
    a1->items_4[v2] = v1;
    return 1;
}

struct struct9 *merge_lists(struct struct9 *node, struct struct9 *node2)
{
    struct frame_of_merge_lists frame;

    frame.argument_0 = node;
    frame.argument_4 = node2;
    frame.local_c[0] = NULL;
    struct struct9 **p = frame.local_c;
    while (frame.argument_0 && frame.argument_4) {
        if (frame.argument_0->field_0 <= frame.argument_4->field_0) {
            *p = frame.argument_0;
            frame.argument_0 = frame.argument_0->next;
        } else {
            *p = frame.argument_4;
            frame.argument_4 = frame.argument_4->next;
        }
        p = &(*p)->next;
    }
    struct struct9 *node3;
    if (!frame.argument_0)
        node3 = frame.argument_4;
    else
        node3 = frame.argument_0;
    *p = node3;
    return frame.local_c[0];
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t count2, int32_t count3)
{
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count3; j++) {
            int32_t *p = a1 + (i * count3 + j);
            int32_t v1 = *p;
            for (int32_t k = 0; k < count2; k++)
                v1 += a2[i * count2 + k] * a3[k * count3 + j];
            *p = v1;
        }
    }
}

static void func_2f30(struct struct10 *a1, char c)
{
    if (a1->field_4 > a1->field_0) {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        *p = c;
    }
}

static void func_2f98(struct struct10 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_2f98 frame;

    frame.argument_0 = a1;
    frame.argument_4 = a2;
    frame.argument_8 = a3;
    frame.argument_c = a4;
    int32_t i = 0;
    do {
        uint32_t v1 = frame.argument_4;
        uint32_t v2 = frame.argument_8;
        if (!v2)
            __builtin_trap();
        *(frame.local_14 + i) = "0123456789abcdef\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000"[v1 % v2];
        uint32_t v3 = frame.argument_4;
        uint32_t v4 = frame.argument_8;
        if (!v4)
            __builtin_trap();
        frame.argument_4 = v3 / v4;
        i++;
    } while (frame.argument_4);
    for (;;) {
        int32_t v5 = frame.argument_c;
        frame.argument_c = v5 - 1;
        if (i >= v5)
            break;
        func_2f30(frame.argument_0, '0');
    }
    for (; i; i--)
        func_2f30(frame.argument_0, (&frame.local_15)[i]);
}

int32_t format_text(char *text, int32_t a2, char *text2, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text2);

    int32_t v1 = va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 128);
    frame.argument_0 = text;
    frame.argument_4 = a2;
    frame.argument_8 = text2;
    frame.argument_c = v1;
    frame.local_14.field_0 = frame.argument_0;
    frame.local_14.field_4 = frame.argument_0 + (frame.argument_4 - 1);
    frame.local_c = &frame.argument_c;
    while (*frame.argument_8) {
        if (*frame.argument_8 == '%') {
            int32_t v2 = 0;
            for (;;) {
                frame.argument_8++;
                if (*frame.argument_8 < '0' || *frame.argument_8 > '9')
                    break;
                v2 = *frame.argument_8 + v2 * 10 - 48;
            }
            if (*frame.argument_8 == 'd') {
                int32_t *p = frame.local_c;
                frame.local_c = p + 1;
                int32_t v3 = *p;
                if (v3 < 0)
                    func_2f30(&frame.local_14, '-');
                func_2f98(&frame.local_14, v3 >= 0 ? v3 : -v3, 10, v2);
            } else if (*frame.argument_8 == 'x') {
                int32_t *p2 = frame.local_c;
                frame.local_c = p2 + 1;
                func_2f98(&frame.local_14, *p2, 16, v2);
            } else if (*frame.argument_8 == 's') {
                int32_t *p3 = frame.local_c;
                frame.local_c = p3 + 1;
                for (char *p4 = (char *)*p3; *p4; p4++)
                    func_2f30(&frame.local_14, *p4);
            } else {
                if (!*frame.argument_8)
                    break;
                func_2f30(&frame.local_14, *frame.argument_8);
            }
        } else {
            func_2f30(&frame.local_14, *frame.argument_8);
        }
        frame.argument_8++;
    }
    *frame.local_14.field_0 = 0;
    return frame.local_14.field_0 - frame.argument_0;
}

int32_t parse_header(struct struct11 *a1, uint8_t *a2, uint32_t a3)
{
    if (a3 < 8)
        return -1;
    a1->field_0 = (a1->field_0 & 0x1fff) | ((*a2 >> 5) << 13);
    if (!(a1->field_0 & 0xe000))
        return -2;
    a1->field_0 = (a1->field_0 & 0xefff) | (((*a2 >> 4) & 1) << 12);
    a1->field_0 = (a1->field_0 & 0xf000) | (((*a2 << 8) & 0xf00) | a2[1]);
    a1->field_2 = (a2[2] << 8) | a2[3];
    a1->field_4 = (a2[4] << 24) | (a2[5] << 16) | (a2[6] << 8) | a2[7];
    if (a1->field_2 > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return a1->field_2 + 8;
}

int32_t clip_rect(struct struct13 *a1, struct struct12 *a2)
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
    int16_t v9 = v2 <= v1 ? v1 : v2;
    int32_t v10 = v9;
    if (v7 > v10) {
        int16_t v11 = v4 <= v3 ? v3 : v4;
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

void add_sample(struct struct14 *a1, uint32_t a2)
{
    if (__builtin_isnan(float32_from_bits(a2)))
        return;
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        *(uint32_t *)&a1->field_1c = a2;
        a1->field_18 = a1->field_1c;
    }
    if (float32_from_bits(a2) < a1->field_18)
        *(uint32_t *)&a1->field_18 = a2;
    if (a1->field_1c < float32_from_bits(a2))
        *(uint32_t *)&a1->field_1c = a2;
    double x = a1->field_8;
    double x2 = a1->field_8;
    int32_t v2 = a1->field_0;
    double x3 = (double)v2;
    if (v2 < 0)
        x3 += 4294967296.0;
    double x4 = float32_from_bits(a2) - x;
    a1->field_8 = x2 + x4 / x3;
    a1->field_10 += (float32_from_bits(a2) - a1->field_8) * x4;
}

double deviation(struct struct15 *a1)
{
    if ((uint32_t)a1->field_0 < 2)
        return 0.0;
    double x = a1->field_10;
    int32_t v1 = a1->field_0 - 1;
    double x2 = (double)v1;
    if (v1 < 0)
        x2 += 4294967296.0;
    return sqrt(x / x2);
}

static double func_3a10(struct struct16 *a1)
{
    return a1->field_8 * 3.141592653589793 * a1->field_8;
}

static double func_3a60(struct struct17 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_3aa0(struct struct18 *a1)
{
    return a1->field_8 * 0.4330127018922193 * a1->field_8;
}

char *largest_shape(int32_t *a1, int32_t count, double *a3)
{
    ((int32_t *)a3)[1] = 0;
    *(int32_t *)a3 = 0;
    char *p = (char *)rodata.table_5358;
    double x = 0.0;
    for (int32_t i = 0; i < count; i++) {
        int32_t *p2 = a1 + i * 4;
        if (*p2 >= 0 && *p2 <= 2) {
            double x2 = (*(data_rel_ro_6478.table_64bc + *p2 * 2))(p2);
            *a3 += x2;
            if (x < x2) {
                p = *(char **)(&data_rel_ro_6478.field_64b8 + *p2 * 2);
                x = x2;
            }
        }
    }
    return p;
}

static int32_t func_3c90(struct struct20 *a1, struct struct19 *a2)
{
    if (a1->field_0 == a2->field_0)
        return strcmp((char *)a1 + 4, (char *)a2 + 4);
    return a1->field_0 <= a2->field_0 ? 1 : -1;
}

int32_t rank_of(void *items, uint32_t count, void *key)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_3c90);
    void *p = bsearch(key, items, count, 12, (int (*)(const void *, const void *))func_3c90);
    return !p ? 0 : ((int32_t)((uint32_t)p - (uint32_t)items) >> 2) * 0xaaaaaaabU + 1;
}

uint32_t utf8_decode(uint8_t *a1, uint32_t a2, uint32_t *a3)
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
    for (uint32_t i = 1; i < result; i++) {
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
    char *p = NULL;
    uint8_t *p2 = NULL;
    while (*a2) {
        char *p3 = text + 1;
        if (*text == '*') {
            p = text;
            p2 = a2;
            text = p3;
        } else if (*text == '?' || *text == (int8_t)*a2) {
            text = p3;
            a2++;
        } else {
            if (!p)
                return 0;
            p2++;
            text = p + 1;
            a2 = p2;
        }
    }
    while (*text == '*')
        text++;
    return *text == 0;
}

static void *func_41c0(void)
{
    *(int32_t *)(data.table_64e8 + 4) = 9;
    return &data;
}

static int32_t func_4200(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = (&data.field_64f4)[a1 * 3];
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data.table_64f8 + a1 * 3)) {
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
        char *p = (&data.field_64f0)[i * 3];
        printf("%s %d\n", p, func_4200(i));
    }
}

static int32_t func_4410(int32_t *a1, int32_t count)
{
    int32_t value = ((uint32_t)a1 & 0x3f) == 0;
    for (int32_t i = 0; i < count; i++)
        value += a1[i];
    if (count == 3)
        longjmp((struct __jmp_buf_tag *)data.table_65f0, value);
    return value;
}

static int32_t func_44e0(int32_t count)
{
    void *p = __builtin_alloca((((count << 2) + 7) & ~7) + 512);
    for (int32_t i = 0; i < count; i++)
        ((int32_t *)(((uint32_t)p + 259) & ~3))[i] = i * i;
    return ((int32_t *)(((uint32_t)p + 259) & ~3))[count - 1] + ((int32_t *)(((uint32_t)p + 259) & ~3))[count / 2];
}

void program_21(int32_t a1, int32_t a2)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.argument_0 = a1;
    frame.argument_4 = a2;
    frame.local_40[0] = frame.argument_0;
    frame.local_40[1] = 2;
    frame.local_18 = frame.local_40;
    frame.local_40[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_65f0);
    if (!v1)
        func_4410(frame.local_18, 3);
    int32_t v2 = func_4410(frame.local_18, 2);
    int32_t v3 = func_44e0(frame.argument_0 + 9);
    printf("%d %d\n", v2, v3);
}

static double func_4730(char *text, int32_t *a2)
{
    double result = 0.0;
    for (; *text; text++) {
        double x;
        if (*text == 'i') {
            x = (double)*a2;
            a2++;
        } else {
            x = ((struct struct21 *)(((uint32_t)a2 + 7) & ~7))->field_0;
            a2 = ((struct struct21 *)(((uint32_t)a2 + 7) & ~7))->items_8;
        }
        result = x + (result + result);
    }
    return result;
}

static double func_47e8(char *text, ...)
{
    struct frame_of_func_47e8 frame;
    va_list unnamed;
    va_start(unnamed, text);

    int32_t v1 = va_arg(unnamed, uint32_t);
    int32_t v2 = va_arg(unnamed, uint32_t);
    int32_t v3 = va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 6);
    frame.argument_4[0] = v1;
    frame.argument_4[1] = v2;
    frame.argument_4[2] = v3;
    return func_4730(text, frame.argument_4);
}

void program_22(int32_t a1)
{
    printf("%g\n", func_47e8("id", a1, 0x40040000, 0));
    printf("%g\n", func_47e8("iiiiiiid", a1, 2, 3, 4, 5, 6, 7, 0x3fe00000, 0));
}

void program_23(int32_t a1, struct struct22 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999\000\000";
    else
        text = a2->field_4;
    errno = 0;
    int32_t v1 = strtol(text, NULL, 10);
    if (is_space(text[a1] & 0xff))
        puts("space");
    printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

static void func_4b00(char *text, struct struct24 *a2)
{
    printf("%s %ld\n", text, a2->field_14);
}

static void func_4b74(struct struct24 *destination)
{
    memset(destination, 0, 24);
}

void program_24(int32_t a1, int32_t a2)
{
    struct frame_of_program_24 frame;

    frame.argument_0 = a1;
    frame.argument_4 = a2;
    __builtin_memcpy(frame.local_30, "a short label", 14);
    frame.local_20.field_14 = frame.argument_0;
    func_4b00(frame.local_30, &frame.local_20);
    func_4b74(&frame.local_20);
    func_4b00(frame.local_30 + frame.argument_0, &frame.local_20);
}

void shift(char *text, int32_t a2)
{
    int32_t v1 = *(unaligned_uint32 *)(text + 4);
    int32_t v2 = *(unaligned_uint32 *)(text + 8);
    int32_t v3 = *(unaligned_uint32 *)(text + 12);
    int32_t v4 = *(unaligned_uint32 *)(text + 16);
    int32_t v5 = *(unaligned_uint32 *)(text + 20);
    int32_t v6 = *(unaligned_uint32 *)(text + 24);
    int32_t v7 = *(unaligned_uint32 *)(text + 28);
    *(unaligned_uint32 *)(text + a2) = *(unaligned_uint32 *)text;
    *(unaligned_uint32 *)(text + (a2 + 4)) = v1;
    *(unaligned_uint32 *)(text + (a2 + 8)) = v2;
    *(unaligned_uint32 *)(text + (a2 + 12)) = v3;
    *(unaligned_uint32 *)(text + (a2 + 16)) = v4;
    *(unaligned_uint32 *)(text + (a2 + 20)) = v5;
    *(unaligned_uint32 *)(text + (a2 + 24)) = v6;
    *(unaligned_uint32 *)(text + (a2 + 28)) = v7;
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    memcpy(frame.local_48, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 42);
    *(uint16_t *)(frame.local_48 + 42) = 0;
    *(uint16_t *)(frame.local_48 + 44) = 0;
    *(uint16_t *)(frame.local_48 + 46) = 0;
    *(uint16_t *)(frame.local_48 + 48) = 0;
    *(uint16_t *)(frame.local_48 + 50) = 0;
    *(uint16_t *)(frame.local_48 + 52) = 0;
    *(uint16_t *)(frame.local_48 + 54) = 0;
    *(uint16_t *)(frame.local_48 + 56) = 0;
    *(uint16_t *)(frame.local_48 + 58) = 0;
    *(uint16_t *)(frame.local_48 + 60) = 0;
    *(uint16_t *)(frame.local_48 + 62) = 0;
    shift(frame.local_48, 3);
    return puts(frame.local_48);
}

static void func_4ec0(double a1)
{
    if (a1 == 1.5)
        puts("same");
    putchar(46);
}

void program_26(int32_t a1)
{
    func_4ec0(a1 + 0.5);
    func_4ec0(strtod("nan", NULL));
}
