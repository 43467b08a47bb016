/*
 * Decompiled by flatline. To build it:
 *
 *     cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off -shared -fPIC this.c -o library.so -lm
 */

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct __jmp_buf_tag;
struct _IO_FILE;
struct struct21;
struct struct37;
struct struct12;
struct struct4;
struct struct5;
struct struct6;
struct struct7;
struct struct8;
struct struct9;
struct struct10;
struct struct11;

struct struct20 {
    char *field_0;
    char *field_8;
};

struct frame_of_format_text {
    struct struct20 local_60;
    struct struct21 *local_50;
    struct struct21 *local_48;
    void *local_40;
    int32_t local_38;
    int32_t local_34;
    uint8_t local_30[48];
    uint8_t argument_0[1024];
} __attribute__((aligned(16)));

struct struct34 {
    struct struct37 *field_0;
    double *field_8;
    double *field_10;
    int32_t field_18;
    int32_t field_1c;
};

struct frame_of_func_31f0 {
    struct struct34 local_100;
    struct struct37 *local_e0;
    struct struct37 *local_d8;
    void *local_d0;
    int32_t local_c8;
    int32_t local_c4;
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

struct struct36 {
    uint64_t field_0;
    uint64_t field_8;
    uint64_t field_10;
    uint64_t field_18;
    uint64_t field_20;
    int64_t field_28;
};

struct frame_of_program_24 {
    uint8_t padding_0[16];
    char local_40[16];
    struct struct36 local_30;
} __attribute__((aligned(16)));

struct frame_of_program_25 {
    uint8_t padding_0[32];
    char local_40[64];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint8_t padding_0[12];
    uint8_t local_44[4];
    uint32_t local_40[16];
} __attribute__((aligned(16)));

struct layout_of_data {
    uint8_t table_60e0[8];
    uint8_t table_60e8[8];
    struct struct12 *table_60f0[13];
    uint8_t table_6158[312];
} __attribute__((aligned(16)));

struct layout_of_data_2f20 {
    uint8_t table_2f20[52];
    uint8_t table_2f54[12];
} __attribute__((aligned(16)));

struct layout_of_data_rel_ro_5d80 {
    char *table_5d80[7];
    char *field_5db8;
    int64_t field_5dc0;
    int64_t table_5dc8[7];
    char *field_5e00;
    double (*table_5e08[6])(void *);
    int32_t *field_5e38;
    int32_t *table_5e40[6];
} __attribute__((aligned(16)));

struct layout_of_rodata {
    uint8_t table_3520[160];
    uint8_t table_35c0[8];
    uint8_t table_35c8[444];
} __attribute__((aligned(16)));

struct struct1 {
    uint8_t padding_0[20];
    int32_t field_14;
};

struct struct2 {
    struct struct2 *items_0[1];
    struct struct1 *field_8;
    int32_t field_10;
    int32_t field_14;
};

struct struct3 {
    struct struct4 *field_0;
    struct struct3 *next;
    uint32_t field_10;
};

struct struct4 {
    struct struct5 *field_0;
    struct struct4 *next;
    uint32_t field_10;
};

struct struct5 {
    struct struct6 *field_0;
    struct struct5 *next;
    uint32_t field_10;
};

struct struct6 {
    struct struct7 *field_0;
    struct struct6 *next;
    uint32_t field_10;
};

struct struct7 {
    struct struct8 *field_0;
    struct struct7 *next;
    uint32_t field_10;
};

struct struct8 {
    struct struct9 *field_0;
    struct struct8 *next;
    uint32_t field_10;
};

struct struct9 {
    struct struct10 *field_0;
    struct struct9 *next;
    uint32_t field_10;
};

struct struct10 {
    struct struct11 *field_0;
    struct struct10 *next;
    uint32_t field_10;
};

struct struct11 {
    struct struct3 *field_0;
    struct struct11 *next;
    uint32_t field_10;
};

struct struct12 {
    struct struct12 *next;
    int32_t field_8;
    char text_c[1];
};

struct struct13 {
    void *(*callback_0)(uint64_t);
    void (*callback_8)(void *);
};

struct struct14 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct15 {
    char *field_0;
    int32_t field_8;
};

struct struct16 {
    uint8_t *field_0;
    uint8_t *field_8;
    uint64_t field_10;
};

struct struct17 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct18 {
    uint64_t field_0;
    int32_t items_8[2];
    int32_t field_10;
};

struct struct19 {
    int32_t field_0;
    struct struct19 *next;
};

struct struct21 {
    char *field_0;
    uint8_t padding_8[3];
    uint8_t bytes_b[4];
    uint8_t bytes_f[1];
};

struct struct22 {
    uint8_t field_0;
    uint8_t field_1;
    uint16_t field_2;
    int32_t field_4;
    uint8_t bytes_8[1];
};

struct struct23 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    void *field_8;
};

struct struct24 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct25 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct26 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct27 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct28 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct29 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct30 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct31 {
    int32_t field_0;
    char text_4[1];
};

struct struct32 {
    int32_t field_0;
    char text_4[1];
};

struct struct33 {
    int32_t field_0;
    char text_4[1];
};

struct struct35 {
    uint8_t padding_0[8];
    char *field_8;
};

struct struct37 {
    double field_0;
    uint8_t padding_8[3];
    uint8_t bytes_b[4];
    uint8_t bytes_f[1];
};

extern const unsigned short **__ctype_b_loc(void);
extern int *__errno_location(void);
extern int _setjmp(struct __jmp_buf_tag *environment) __attribute__((returns_twice));
extern void *calloc(size_t count, size_t size);
extern void free(void *memory);
extern _Noreturn void longjmp(struct __jmp_buf_tag *environment, int value);
extern int memcmp(const void *left, const void *right, size_t size);
extern void *memcpy(void *destination, const void *source, size_t size);
extern void *memmove(void *destination, const void *source, size_t size);
extern void *memset(void *destination, int byte, size_t size);
extern int printf(const char *format, ...);
extern int putc(int c, struct _IO_FILE *stream);
extern int puts(const char *text);
extern void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
extern void *realloc(void *memory, size_t size);
extern int snprintf(char *buffer, size_t size, const char *format, ...);
extern double sqrt(double x);
extern struct _IO_FILE *stdout;
extern char *strchr(const char *text, int c);
extern int strcmp(const char *left, const char *right);
extern char *strcpy(char *destination, const char *source);
extern size_t strlen(const char *text);
extern int strncmp(const char *left, const char *right, size_t length);
extern size_t strspn(const char *text, const char *characters);
extern double strtod(const char *text, char **end);
extern long strtol(const char *text, char **end, int base);

static void func_11b0(void) __attribute__((constructor(101)));
static struct struct2 *func_11c0(struct struct2 *, int32_t);
struct struct2 *avl_insert(struct struct2 *, struct struct2 *);
struct struct3 *avl_walk(struct struct3 *, uint32_t, void *(*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(int8_t *, int32_t, int32_t *);
int32_t format_date(char *, uint64_t, uint32_t);
static struct struct12 *func_1b90(char *);
int32_t map_add(char *, int32_t);
int32_t map_remove(char *);
int32_t channel_open(struct struct13 *, uint64_t, struct struct14 **);
char *apply_line(int32_t *, char *);
static uint32_t func_1ff0(struct struct15 *);
static uint32_t func_2080(struct struct15 *);
static uint32_t func_2190(struct struct15 *);
int32_t evaluate_expression(char *, uint32_t *);
static int32_t func_22a0(struct struct16 *, uint64_t);
int32_t buffer_insert(struct struct16 *, uint8_t *, char *);
void buffer_release(struct struct17 *);
uint32_t heap_pop(struct struct18 *, int32_t *);
struct struct19 *merge_lists(struct struct19 *, struct struct19 *);
int32_t *matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, uint64_t);
static void func_2610(struct struct20 *, uint32_t, uint32_t, int32_t);
int32_t format_text(char *, uint64_t, char *, ...);
int32_t parse_header(struct struct23 *, struct struct22 *, uint64_t);
int32_t clip_rect(struct struct25 *, struct struct24 *);
double add_sample(struct struct26 *, double);
double deviation(struct struct27 *);
static double func_2b10(struct struct28 *);
static double func_2b30(struct struct29 *);
static double func_2b44(struct struct30 *);
char *largest_shape(int32_t *, int32_t, double *);
static int32_t func_2c30(struct struct32 *, struct struct31 *);
int32_t rank_of(int32_t *, uint64_t, struct struct33 *);
uint32_t utf8_decode(uint8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static int32_t func_2ee0(int32_t);
int32_t program_20(int32_t);
static int32_t func_2fd0(int32_t *, int32_t);
static int32_t func_3020(uint64_t);
int32_t program_21(int32_t);
static double func_3120(char *, struct struct34 *);
static double func_31f0(char *, ...);
int32_t program_22(uint32_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);
int32_t program_23(int32_t, struct struct35 *);
static void func_3370(struct struct36 *);
static int32_t func_3380(char *, struct struct36 *);
int32_t program_24(int32_t);
char *shift(char *, int32_t);
int32_t program_25(void);
static int32_t func_3490(double);
int32_t program_26(int32_t);

static const struct layout_of_data_2f20 data_2f20;
static struct layout_of_rodata rodata;
static struct layout_of_data data;

static const struct layout_of_data_2f20 data_2f20 = {
    .table_2f20 = {
        128, 4, 4, 139, 161, 192, 56, 145, 230, 3, 2, 170, 32, 12, 0, 139, 66, 16, 0, 145, 198, 0, 64, 185, 0,
        8, 64, 249, 99, 0, 6, 11, 31, 0, 2, 235, 224, 23, 159, 154, 32, 12, 0, 139, 0, 24, 64, 249, 0, 0, 31,
        214,
    },
    .table_2f54 = { 224, 3, 3, 42, 253, 123, 193, 168, 192, 3, 95, 214 },
};

static struct layout_of_rodata rodata = {
    .table_3520 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/\000\000\000\000\000\000\000\000%s %04d-%02d-%02d %02d:%02d:"
        "%02d\000\000\000\000\000\000\000\000Thu\000\000\000\000\000Fri\000\000\000\000\000Sat\000\000\000\000\000Sun\000\000\000\000\000Mon\000\000\000\000\000Tue",
    .table_35c0 = "Wed",
    .table_35c8 = {
        31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0, 0, 111, 117, 116, 32, 111, 102, 32, 114, 97,
        110, 103, 101, 0, 0, 0, 0, 110, 111, 116, 32, 97, 32, 110, 117, 109, 98, 101, 114, 0, 0, 0, 0, 109,
        105, 115, 115, 105, 110, 103, 32, 39, 61, 39, 0, 0, 0, 0, 0, 99, 117, 116, 32, 115, 104, 111, 114,
        116, 0, 0, 0, 0, 0, 0, 0, 117, 110, 107, 110, 111, 119, 110, 32, 111, 112, 116, 105, 111, 110, 0, 0,
        32, 9, 0, 0, 0, 0, 0, 0, 116, 105, 116, 108, 101, 0, 0, 0, 37, 115, 0, 0, 0, 0, 0, 0, 119, 105, 100,
        116, 104, 0, 0, 0, 111, 102, 102, 115, 101, 116, 0, 0, 118, 101, 114, 98, 111, 115, 101, 0, 48, 49,
        50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102, 0, 0, 0, 0, 0, 0, 0, 0, 110, 111, 110, 101,
        0, 0, 0, 0, 99, 105, 114, 99, 108, 101, 0, 0, 98, 111, 120, 0, 0, 0, 0, 0, 116, 114, 105, 97, 110,
        103, 108, 101, 0, 0, 0, 0, 0, 0, 0, 0, 24, 45, 68, 84, 251, 33, 9, 64, 170, 76, 88, 232, 122, 182,
        219, 63, 97, 108, 108, 0, 0, 0, 0, 0, 37, 115, 32, 37, 100, 10, 0, 0, 101, 110, 100, 0, 0, 0, 0, 0,
        37, 100, 32, 37, 100, 10, 0, 0, 105, 100, 0, 0, 0, 0, 0, 0, 37, 103, 10, 0, 0, 0, 0, 0, 105, 105, 105,
        105, 105, 105, 105, 100, 0, 0, 0, 0, 0, 0, 0, 0, 32, 32, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57,
        57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0, 0, 0, 0, 0, 0, 0, 115, 112, 97, 99, 101, 0, 0, 0,
        37, 100, 32, 37, 100, 32, 37, 115, 10, 0, 0, 0, 0, 0, 0, 0, 37, 115, 32, 37, 108, 100, 10, 0, 97, 32,
        115, 104, 111, 114, 116, 32, 108, 97, 98, 101, 108, 0, 0, 0, 116, 104, 101, 32, 113, 117, 105, 99,
        107, 32, 98, 114, 111, 119, 110, 32, 102, 111, 120, 32, 106, 117, 109, 112, 115, 32, 111, 118, 101,
        114, 32, 97, 32, 108, 97, 122, 121, 32, 100, 111, 103, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 115, 97, 109, 101, 0, 0, 0, 0, 110, 97, 110,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_5d80 data_rel_ro_5d80 = {
    .table_5d80 = {
        "Thu\000\000\000\000", "Fri\000\000\000\000", "Sat\000\000\000\000", "Sun\000\000\000\000",
        "Mon\000\000\000\000", "Tue\000\000\000\000", (char *)rodata.table_35c0,
    },
    .field_5db8 = "width",
    .field_5dc0 = 1,
    .table_5dc8 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_5e00 = "circle",
    .table_5e08 = {
        (double (*)(void *))func_2b10, (double (*)(void *))"box\000\000\000\000",
        (double (*)(void *))func_2b30, (double (*)(void *))"triangle", (double (*)(void *))func_2b44,
        (double (*)(void *))"all",
    },
    .field_5e38 = (int32_t *)data.table_60e0,
    .table_5e40 = {
        (int32_t *)data.table_60f0, (int32_t *)"end", (int32_t *)data.table_60e8, (int32_t *)data.table_60f0,
        (int32_t *)data_2f20.table_2f20, (int32_t *)data_2f20.table_2f54,
    },
};
static struct layout_of_data data = { .table_60e0 = { 3, 0, 0, 0, 1 }, .table_60e8 = { 4, 0, 0, 0, 1 } };

static inline unsigned __int128 bits_of_float128(long double value)
{
    union { unsigned __int128 bits; long double value; } both = { .value = value };
    return both.bits;
}

static inline uint64_t bits_of_float64(double value)
{
    union { uint64_t bits; double value; } both = { .value = value };
    return both.bits;
}

static inline void copy_arguments64(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint64_t *)to)[i] = va_arg(*from, uint64_t);
}

#define errno (*__errno_location())

static inline float float32_from_bits(uint32_t bits)
{
    union { uint32_t bits; float value; } both = { .bits = bits };
    return both.value;
}

static inline uint32_t rotate_left32(uint32_t x, uint64_t count)
{
    return x << (count & 31) | x >> (-count & 31);
}

static inline uint64_t rotate_left64(uint64_t x, uint64_t count)
{
    return x << (count & 63) | x >> (-count & 63);
}

static inline int sub_overflows32(int32_t a, int32_t b)
{
    int32_t result;
    return __builtin_sub_overflow(a, b, &result);
}

static void func_11b0(void)
{
    *(int32_t *)(data.table_60e8 + 4) = 9;
}

static struct struct2 *func_11c0(struct struct2 *a1, int32_t a2)
{
    struct struct2 *p = *(a1->items_0 + a2);
    *(a1->items_0 + a2) = *(p->items_0 + (a2 ^ 1));
    *(p->items_0 + (a2 ^ 1)) = a1;
    struct struct2 *p2 = a1->items_0[0];
    int32_t v1;
    if (!p2)
        v1 = 0;
    else
        v1 = p2->field_14;
    struct struct1 *p3 = a1->field_8;
    int32_t v2;
    if (!p3)
        v2 = 0;
    else
        v2 = p3->field_14;
    struct struct2 *p4 = p->items_0[0];
    a1->field_14 = (v1 <= v2 ? v2 : v1) + 1;
    int32_t v3;
    if (!p4)
        v3 = 0;
    else
        v3 = p4->field_14;
    struct struct1 *p5 = p->field_8;
    int32_t v4;
    if (!p5)
        v4 = 0;
    else
        v4 = p5->field_14;
    p->field_14 = (v3 <= v4 ? v4 : v3) + 1;
    return p;
}

struct struct2 *avl_insert(struct struct2 *a1, struct struct2 *a2)
{
    if (!a1)
        return a2;
    int32_t v1 = a1->field_10;
    int32_t v2 = a2->field_10;
    uint64_t v3 = v1 <= v2;
    struct struct2 *p = avl_insert(*(a1->items_0 + v3), a2);
    *(a1->items_0 + v3) = p;
    struct struct2 *p2 = a1->items_0[0];
    int32_t v4;
    if (!p2)
        v4 = 0;
    else
        v4 = p2->field_14;
    struct struct1 *p3 = a1->field_8;
    int32_t v5;
    if (!p3)
        v5 = 0;
    else
        v5 = p3->field_14;
    struct struct2 *p4 = *(a1->items_0 + (v2 < v1));
    a1->field_14 = (v4 <= v5 ? v5 : v4) + 1;
    int32_t v6 = p->field_14;
    if (p4)
        v6 -= p4->field_14;
    if (v6 < 2)
        return a1;
    struct struct2 *p5 = *(p->items_0 + (v2 < v1));
    struct struct2 *p6 = *(p->items_0 + v3);
    int32_t v7;
    int32_t v8;
    if (!p5) {
        if (!p6)
            return func_11c0(a1, v1 <= v2);
        v7 = 0;
        v8 = p6->field_14;
    } else {
        v7 = p5->field_14;
        if (!p6)
            v8 = 0;
        else
            v8 = p6->field_14;
    }
    if (v7 > v8)
        *(a1->items_0 + v3) = func_11c0(p, v2 < v1);
    return func_11c0(a1, v1 <= v2);
}

struct struct3 *avl_walk(struct struct3 *node, uint32_t a2, void *(*callback)(uint64_t, uint64_t))
{
    if (!node)
        return node;
    void *(*callback2)(uint64_t, uint64_t) = callback;
    struct struct3 *node10;
    for (;;) {
        uint32_t v1 = a2 + 1;
        uint32_t i = v1;
        for (struct struct4 *node2 = node->field_0; node2; node2 = node2->next) {
            uint32_t v2 = i + 1;
            uint32_t j = v2;
            for (struct struct5 *node3 = node2->field_0; node3; node3 = node3->next) {
                uint32_t v3 = j + 1;
                uint32_t k = v3;
                struct struct6 *node4 = node3->field_0;
                for (; node4; node4 = node4->next) {
                    uint32_t v4 = k + 1;
                    uint32_t i2 = v4;
                    for (struct struct7 *node5 = node4->field_0; node5; node5 = node5->next) {
                        uint32_t v5 = i2 + 1;
                        uint32_t i3 = v5;
                        for (struct struct8 *node6 = node5->field_0; node6; node6 = node6->next) {
                            uint32_t v6 = i3 + 1;
                            uint32_t i4 = v6;
                            for (struct struct9 *node7 = node6->field_0; node7; node7 = node7->next) {
                                uint32_t v7 = i4 + 1;
                                uint32_t i5 = v7;
                                for (struct struct10 *node8 = node7->field_0; node8; node8 = node8->next) {
                                    uint32_t v8 = i5 + 1;
                                    uint32_t i6 = v8;
                                    for (struct struct11 *node9 = node8->field_0; node9; node9 = node9->next) {
                                        uint32_t v9 = i6 + 1;
                                        avl_walk(node9->field_0, v9, callback);
                                        callback(node9->field_10, i6);
                                        i6 = v9;
                                    }
                                    callback(node8->field_10, i5);
                                    i5 = v8;
                                }
                                callback(node7->field_10, i4);
                                i4 = v7;
                            }
                            callback(node6->field_10, i3);
                            i3 = v6;
                        }
                        ((void (*)(uint64_t, uint64_t, uint64_t))callback)(node5->field_10, i2, v5);
                        i2 = v5;
                    }
                    callback2 = (void *(*)(uint64_t, uint64_t))(uint64_t)v4;
                    ((void (*)(uint64_t, uint64_t, void *, void *))callback)(node4->field_10, k, (void *)callback2, node4);
                    k = v4;
                }
                ((void (*)(uint64_t, uint64_t, void *, void *))callback)(node3->field_10, j, (void *)callback2, node4);
                callback2 = NULL;
                j = v3;
            }
            callback(node2->field_10, i);
            callback2 = NULL;
            i = v2;
        }
        node10 = callback(node->field_10, a2);
        node = node->next;
        if (!node)
            break;
        callback2 = NULL;
        a2 = v1;
    }
    return node10;
}

uint64_t base64_encode(uint8_t *a1, uint8_t *a2, uint64_t a3)
{
    if (!a3) {
        *a1 = 0;
        return 0;
    }
    uint64_t v1 = 1;
    uint8_t *p = a1;
    uint64_t v2 = 2;
    uint8_t *p2;
    for (;;) {
        uint8_t v3 = a2[v1 - 1];
        uint32_t v4;
        if (v1 >= a3)
            v4 = v3 << 16;
        else
            v4 = (v3 << 16) | (a2[v1] << 8);
        p2 = p + 4;
        uint64_t v5 = v1 + 3;
        uint64_t v6 = v2 + 3;
        uint8_t v11;
        if (v2 >= a3) {
            uint8_t v7 = rodata.table_3520[(v4 >> 12) & 0x3f];
            *p = *(rodata.table_3520 + (v4 >> 18));
            p[1] = v7;
            if (v1 >= a3) {
                p[2] = 61;
                goto label_1;
            }
        } else {
            uint8_t v8 = a2[v1 + 1];
            uint32_t v9 = v4 | v8;
            uint8_t v10 = rodata.table_3520[(v9 >> 12) & 0x3f];
            *p = *(rodata.table_3520 + (v9 >> 18));
            p[1] = v10;
            if (v1 >= a3) {
                p[2] = 61;
                v11 = v4 | v8;
                goto label_2;
            }
            v4 = v9;
        }
        p[2] = rodata.table_3520[(v4 >> 6) & 0x3f];
        if (v2 < a3) {
            v11 = v4;
            goto label_2;
        }
    label_1:
        p[3] = 61;
        if (v1 + 2 >= a3)
            break;
        v1 = v5;
        p = p2;
        v2 = v6;
        continue;
    label_2:
        p[3] = rodata.table_3520[v11 & 0x3f];
        if (v1 + 2 >= a3)
            break;
        v1 = v5;
        p = p2;
        v2 = v6;
    }
    *p2 = 0;
    return p - a1 + 4;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    char c = *text;
    if (c == '=' || !c)
        return 0;
    int32_t v1 = 0;
    uint32_t v2 = 0;
    int32_t count = 0;
    for (;;) {
        char *match = strchr((const char *)rodata.table_3520, c);
        if (!match)
            return -1;
        int32_t v3 = v1 + 6;
        text++;
        v2 = ((uint64_t)match - (uint64_t)&rodata) | (v2 << 6);
        if (v3 >= 8) {
            v1 -= 2;
            a1[count] = v2 >> (v1 & 0x1f);
            c = *text;
            count++;
            if (c == '=' || !c)
                break;
        } else {
            c = *text;
            if (c == '=' || !c)
                return count;
            v1 = v3;
        }
    }
    return count;
}

int32_t run_program(int8_t *a1, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    if (a2 < 2)
        return -4;
    int8_t v1 = *a1;
    int8_t v2 = a1[1];
    if (v1)
        return -1;
    int32_t result = 0;
    int32_t v3 = 2;
    int32_t i = 200;
    for (;;) {
        switch (v1) {
        case 0:
            *(frame.local_40 + result) = v2;
            result++;
            break;
        case 1: {
            int32_t v4 = result - 1;
            *(frame.local_40 + (result - 2)) += *(frame.local_40 + v4);
            result = v4;
            break;
        }
        case 2: {
            int32_t v5 = result - 1;
            *(frame.local_40 + (result - 2)) -= *(frame.local_40 + v5);
            result = v5;
            break;
        }
        case 3: {
            int32_t v6 = result - 1;
            *(frame.local_40 + (result - 2)) *= *(frame.local_40 + v6);
            result = v6;
            break;
        }
        case 4:
            *(frame.local_40 + result) = *(frame.local_40 + (result - 1));
            result++;
            break;
        case 5: {
            uint64_t v7 = *(uint64_t *)(frame.local_44 + (result - 1) * 4L);
            *(uint64_t *)((uint8_t *)frame.local_40 + ((-(uint64_t)((uint32_t)(result - 2) >> 31) & 0xfffffffc00000000UL) | ((uint64_t)(uint32_t)(result - 2) << 2))) = (v7 << 32) | (v7 >> 32);
            break;
        }
        case 6:
            result--;
            v3 = (*(frame.local_40 + result) & 1) ? v2 & 0x1e : v3;
            break;
        case 7:
            *(frame.local_40 + (result - 1)) >>= v2 & 7;
            break;
        case 8:
            result--;
            break;
        case 9:
            *a3 = *(frame.local_40 + (result - 1)) ^ (*(frame.local_40 + (result - 2)) << 8);
            return result;
        default:
            return -3;
        }
        if (i == 1 || v3 + 1 >= a2)
            return -4;
        v1 = a1[v3];
        v2 = a1[v3 + 1L];
        if ((v1 && result == 1) || (v1 && result - 1 < 0) != (v1 && sub_overflows32(result, 1)))
            return -1;
        i--;
        v3 += 2;
        if (result == 16)
            return -2;
    }
    return -3;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_5d80.table_5d80 + (int32_t)(v1 - a3 / 604800 * 7));
    uint32_t i = 1970;
    bool v2;
    for (;;) {
        v2 = rotate_left32(i * 0xc28f5c29U, 28) < 0xa3d70b;
        int32_t v3;
        if (i & 3)
            v3 = 0;
        else
            v3 = rotate_left32(i * 0xc28f5c29U, 30) > 0x28f5c28 ? 1 : v2;
        if (v1 <= (!v3 ? 364 : 365))
            break;
        i++;
        v1 = v1 - v3 - 365;
    }
    uint8_t *p2 = rodata.table_35c8;
    int32_t j = 0;
    int32_t v5;
    for (;;) {
        int32_t v4 = *p2;
        v5 = j + 1;
        if (!(i & 3) && j == 1) {
            int32_t v6 = v4 + 1;
            if (i % 100) {
                if (v1 < v6)
                    break;
                v4 = v6;
                p2++;
                j = v5;
                v1 -= v4;
                continue;
            }
            v4 = v2 ? v6 : v4;
        }
        if (v1 < v4)
            break;
        p2++;
        j = v5;
        v1 -= v4;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, v5, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

static struct struct12 *func_1b90(char *right)
{
    char *p = right;
    uint32_t v1 = 5381;
    uint64_t v2 = 96;
    uint32_t v3 = 12;
    for (;;) {
        uint8_t v4 = *p;
        if (!v4)
            break;
        v1 = v4 + v1 * 33;
        v3 = v1 % 13;
        p++;
        v2 = (uint64_t)v3 << 3;
    }
    struct struct12 *node = (struct struct12 *)((uint8_t *)data.table_60f0 + v2);
    for (struct struct12 *node2 = *(data.table_60f0 + v3); node2 && strcmp((char *)node2 + 12, right); node2 = node2->next)
        node = node2;
    return node;
}

int32_t map_add(char *text, int32_t a2)
{
    struct struct12 *node = func_1b90(text);
    struct struct12 *node2 = node->next;
    if (!node2) {
        struct struct12 *block = calloc(1, strlen(text) + 17);
        node->next = block;
        if (!block)
            return -1;
        strcpy(block->text_c, text);
        node2 = node->next;
    }
    int32_t result = a2 + node2->field_8;
    node2->field_8 = result;
    return result;
}

int32_t map_remove(char *text)
{
    struct struct12 *node = func_1b90(text);
    struct struct12 *memory = node->next;
    if (!memory)
        return -1;
    int32_t result = memory->field_8;
    node->next = memory->next;
    free(memory);
    return result;
}

int32_t channel_open(struct struct13 *a1, uint64_t size, struct struct14 **a3)
{
    if (size - 1 >= 64)
        return -22;
    struct struct14 *p = a1->callback_0(24);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        void *p2 = a1->callback_0(size);
        p->field_0 = p2;
        if (!p2) {
            result = -2;
        } else {
            uint64_t v1 = (uint64_t)a1->callback_0(size << 1);
            p->field_8 = v1;
            if (v1) {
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
    char *local;

    char *text2 = text + strspn(text, " \t");
    char c = *text2;
    if (c != '#' && c) {
        char *match = strchr(text2, 61);
        if (!match)
            return "missing '='\000\000\000\000";
        if (match - 5 != text2 || strncmp(text2, "title", match - text2)) {
            uint64_t size = 5;
            char **p = (char **)&data_rel_ro_5d80.field_5db8;
            uint64_t i = 0;
            for (;;) {
                char *right = *p;
                if (size == match - text2 && !memcmp(text2, right, size))
                    break;
                if (i == 2)
                    return "unknown option\000";
                size = strlen(p[3]);
                i++;
                p += 3;
            }
            errno = 0;
            int64_t v1 = strtol(match + 1, &local, 0);
            if (!errno) {
                char *p2 = local;
                if (match + 1 != p2 && !*p2) {
                    if (v1 < *(int64_t *)(&data_rel_ro_5d80.field_5dc0 + i * 3) || *(data_rel_ro_5d80.table_5dc8 + i * 3) < v1)
                        return "out of range\000\000\000";
                    a1[i] = v1;
                    return NULL;
                }
            }
            return "not a number\000\000\000";
        }
        if (snprintf((char *)(a1 + 3), 12, "%s", match + 1) > 11)
            return "cut short\000\000\000\000\000\000";
    }
    return NULL;
}

static uint32_t func_1ff0(struct struct15 *a1)
{
    uint32_t result = func_2190(a1);
    char *p = a1->field_0;
    while (!((*p - 43) & 0xfd)) {
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_2190(a1);
        p = a1->field_0;
        result = c != '+' ? result - v1 : result + v1;
    }
    return result;
}

static uint32_t func_2080(struct struct15 *a1)
{
    char *p = a1->field_0;
    char *p2 = p + 1;
    int32_t v1 = 1;
    char c;
    for (;;) {
        c = p2[-1];
        if (c != '-')
            break;
        a1->field_0 = p2;
        v1 = -v1;
        p = p2;
        p2++;
    }
    if (c == '(') {
        a1->field_0 = p + 1;
        uint32_t v2 = func_1ff0(a1);
        char *p3 = a1->field_0;
        if (*p3 == ')')
            a1->field_0 = p3 + 1;
        else
            a1->field_8 = 1;
        return v2 * v1;
    }
    if (((c - '0') & 0xff) >= 10U)
        a1->field_8 = 1;
    int32_t v3 = 0;
    uint32_t result = 0;
    for (char *p4 = a1->field_0 + 1; ((p4[-1] - '0') & 0xff) < 10U; p4++) {
        a1->field_0 = p4;
        v3 = p4[-1] + v3 * 10 - 48;
        result = v3 * v1;
    }
    return result;
}

static uint32_t func_2190(struct struct15 *a1)
{
    uint32_t result = func_2080(a1);
    char *p = a1->field_0;
    char c = *p;
    if (c != '*' && c != '/')
        return result;
    for (;;) {
        a1->field_0 = p + 1;
        char c2 = *p;
        uint32_t v1 = func_2080(a1);
        if (c2 == '/' && !v1) {
            a1->field_8 = 2;
        } else {
            if (c2 != '*') {
                p = a1->field_0;
                char c3 = *p;
                result = !v1 ? 0 : result / v1;
                if (c3 != '*' && c3 != '/')
                    break;
                continue;
            }
            result *= v1;
        }
        p = a1->field_0;
        char c4 = *p;
        if (c4 != '*' && c4 != '/')
            return result;
    }
    return result;
}

int32_t evaluate_expression(char *text, uint32_t *a2)
{
    struct struct15 local;

    local.field_0 = text;
    local.field_8 = 0;
    uint32_t v1 = func_1ff0(&local);
    char *p = local.field_0;
    *a2 = v1;
    return !*p ? local.field_8 : 3;
}

static int32_t func_22a0(struct struct16 *a1, uint64_t a2)
{
    uint64_t v1 = a1->field_10;
    uint64_t size;
    if (v1) {
        if (v1 >= a2)
            return 0;
        size = v1 << 1;
        if (size >= a2)
            goto label_1;
    } else {
        if (!a2)
            return 0;
        if (a2 <= 8) {
            size = 8;
            goto label_1;
        }
        size = 8;
    }
    do {
        size <<= 1;
    } while (size < a2);
label_1:;
    uint8_t *block = realloc(a1->field_0, size);
    if (!block)
        return -1;
    a1->field_0 = block;
    a1->field_10 = size;
    return 0;
}

int32_t buffer_insert(struct struct16 *a1, uint8_t *a2, char *text)
{
    uint64_t length = strlen(text);
    uint8_t *p = a1->field_8;
    if (p >= a2) {
        int32_t result = func_22a0(a1, (uint64_t)p + length + 1);
        if (!result) {
            uint8_t *p2 = a1->field_0;
            memmove((void *)((uint64_t)p2 + (length + (uint64_t)a2)), (const void *)((uint64_t)p2 + (uint64_t)a2), a1->field_8 - a2);
            memcpy((void *)((uint64_t)a1->field_0 + (uint64_t)a2), text, length);
            uint8_t *p3 = a1->field_0;
            uint8_t *p4 = a1->field_8 + length;
            a1->field_8 = p4;
            *(uint8_t *)((uint64_t)p3 + (uint64_t)p4) = 0;
            return result;
        }
    }
    return -1;
}

void buffer_release(struct struct17 *a1)
{
    free(a1->field_0);
    a1->field_0 = NULL;
    a1->field_8 = 0;
    a1->field_10 = 0;
}

uint32_t heap_pop(struct struct18 *a1, int32_t *a2)
{
    uint64_t v1 = a1->field_0;
    if (!v1)
        return 0;
    *a2 = a1->items_8[0];
    uint64_t v2 = v1 - 1;
    int32_t v3 = *(a1->items_8 + v2);
    a1->field_0 = v2;
    uint64_t v4 = 1;
    uint64_t v5 = 0;
    while (v4 < v2) {
        int32_t v6 = *(a1->items_8 + v4);
        uint64_t v7 = (v5 + 1) << 1;
        if (v7 < v2) {
            int32_t v8 = (&a1->field_10)[v5 * 2];
            if (v6 > v8) {
                if (v3 <= v8)
                    break;
                v4 = v7;
                v6 = v8;
                *(a1->items_8 + v5) = v6;
                v5 = v4;
                v4 = (v4 << 1) + 1;
                continue;
            }
        }
        if (v6 >= v3)
            break;
        *(a1->items_8 + v5) = v6;
        v5 = v4;
        v4 = (v4 << 1) + 1;
    }
    *(a1->items_8 + v5) = v3;
    return 1;
}

struct struct19 *merge_lists(struct struct19 *node, struct struct19 *node2)
{
    struct struct19 *local;

    local = NULL;
    struct struct19 **p;
    if (!node2 || !node) {
        p = &local;
    } else {
        p = &local;
        do {
            if (node2->field_0 < node->field_0) {
                *p = node2;
                p = &node2->next;
                node2 = *p;
            } else {
                *p = node;
                p = &node->next;
                node = *p;
            }
        } while (node && node2);
    }
    *p = node ? node : node2;
    return local;
}

int32_t *matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t a4, int32_t a5, uint64_t a6)
{
    if (a4 <= 0)
        return a1;
    int32_t *p = a1;
    int32_t v1 = 0;
    int32_t i = 0;
    int32_t v2 = 0;
    do {
        int32_t *p2 = a3;
        for (int64_t j = 0; j < (int32_t)a6; j++) {
            int32_t v3 = a1[v2 + j];
            if (a5 > 0) {
                int32_t *p3 = a2 + v1;
                int32_t *p4 = p2;
                for (;;) {
                    p = p3 + 1;
                    v3 += *p3 * *p4;
                    p4 = (int32_t *)((uint8_t *)p4 + ((-((a6 >> 31) & 1) & 0xfffffffc00000000UL) | (rotate_left64(a6, 2) & 0x3fffffffcL)));
                    if (p == a2 + (a5 + (int64_t)v1))
                        break;
                    p3 = p;
                }
            }
            a1[v2 + j] = v3;
            p2++;
        }
        v1 += a5;
        v2 += a6;
    } while (++i != a4);
    return p;
}

static void func_2610(struct struct20 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    char buffer[17];

    uint64_t i = 1;
    for (;;) {
        uint32_t v1 = !a3 ? 0 : a2 / a3;
        buffer[i] = "0123456789abcdef\000\000\000\000\000\000\000"[a2 - v1 * a3];
        if (a2 < a3)
            break;
        i++;
        a2 = v1;
    }
    char *p = a1->field_0;
    char *p2 = a1->field_8;
    if ((int32_t)i < a4) {
        int32_t j = a4 - 1;
        do {
            if (p2 > p) {
                a1->field_0 = p + 1;
                *p = '0';
                p = a1->field_0;
                p2 = a1->field_8;
            }
        } while (--j != (int32_t)(i - 1));
    }
    int64_t k = (int32_t)i;
    for (;;) {
        if (p2 > p) {
            char c = buffer[k];
            a1->field_0 = p + 1;
            *p = c;
        }
        if ((uint32_t)k == 1)
            break;
        k--;
        p = a1->field_0;
        p2 = a1->field_8;
    }
}

int32_t format_text(char *text, uint64_t a2, char *text2, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text2);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    copy_arguments64(&unnamed, frame.argument_0, 128);
    *(uint64_t *)(frame.local_30 + 8) = v1;
    *(uint64_t *)(frame.local_30 + 16) = v2;
    *(uint64_t *)(frame.local_30 + 24) = v3;
    *(uint64_t *)(frame.local_30 + 32) = v4;
    *(uint64_t *)(frame.local_30 + 40) = v5;
    frame.local_60.field_0 = text;
    frame.local_60.field_8 = text + (a2 - 1);
    char c = *text2;
    frame.local_50 = (struct struct21 *)frame.argument_0;
    frame.local_48 = (struct struct21 *)frame.argument_0;
    frame.local_40 = frame.local_30;
    frame.local_38 = -40;
    frame.local_34 = 0;
    int32_t result;
    if (!c) {
        result = 0;
    } else {
        char *p9;
        for (;;) {
            if (c == '%') {
                char c2 = text2[1];
                char *p = text2 + 1;
                uint32_t v6 = c2 - '0';
                uint32_t v7 = 0;
                for (;;) {
                    text2 = p + 1;
                    if ((v6 & 0xff) >= 10)
                        break;
                    c2 = *text2;
                    p = text2;
                    v7 = v6 + v7 * 10;
                    v6 = c2 - '0';
                }
                switch (c2) {
                case 'd': {
                    int32_t v8 = frame.local_38;
                    struct struct21 *p2 = frame.local_50;
                    if (v8 >= 0) {
                        frame.local_50 = (struct struct21 *)(((uint64_t)p2 + 11) & ~7);
                    } else {
                        frame.local_38 = v8 + 8;
                        if (v8 + 8 > 0)
                            frame.local_50 = (struct struct21 *)(((uint64_t)p2 + 11) & ~7);
                        else
                            p2 = (struct struct21 *)((uint8_t *)&frame.local_48->field_0 + v8);
                    }
                    int32_t v9 = *(int32_t *)&p2->field_0;
                    if (v9 < 0) {
                        char *p3 = frame.local_60.field_0;
                        if (frame.local_60.field_8 > p3) {
                            *p3 = '-';
                            frame.local_60.field_0 = p3 + 1;
                        }
                        v9 = -v9;
                    }
                    func_2610(&frame.local_60, v9, 10, v7);
                    break;
                }
                case 's': {
                    int32_t v10 = frame.local_38;
                    struct struct21 *p4 = frame.local_50;
                    if (v10 >= 0) {
                        frame.local_50 = (struct struct21 *)(((uint64_t)p4 + 15) & ~7);
                    } else {
                        frame.local_38 = v10 + 8;
                        if (v10 + 8 > 0)
                            frame.local_50 = (struct struct21 *)(((uint64_t)p4 + 15) & ~7);
                        else
                            p4 = (struct struct21 *)((uint8_t *)&frame.local_48->field_0 + v10);
                    }
                    char *p5 = p4->field_0;
                    char c3 = *p5;
                    if (!c3)
                        break;
                    char *p6 = frame.local_60.field_8;
                    char *p7 = frame.local_60.field_0;
                    int32_t v11 = 0;
                    do {
                        if (p7 < p6) {
                            *p7 = c3;
                            p7++;
                            v11 = 1;
                        }
                        p5++;
                        c3 = *p5;
                    } while (c3);
                    if (!v11)
                        break;
                    frame.local_60.field_0 = p7;
                    break;
                }
                case 'x': {
                    int32_t v12 = frame.local_38;
                    struct struct21 *p8 = frame.local_50;
                    if (v12 < 0) {
                        frame.local_38 = v12 + 8;
                        if (v12 + 8 <= 0) {
                            p8 = (struct struct21 *)((uint8_t *)&frame.local_48->field_0 + v12);
                            func_2610(&frame.local_60, *(int32_t *)&p8->field_0, 16, v7);
                            break;
                        }
                    }
                    frame.local_50 = (struct struct21 *)(((uint64_t)p8 + 11) & ~7);
                    func_2610(&frame.local_60, *(int32_t *)&p8->field_0, 16, v7);
                    break;
                }
                default:
                    p9 = frame.local_60.field_0;
                    if (!c2)
                        goto label_1;
                    if (frame.local_60.field_8 <= p9)
                        break;
                    *p9 = c2;
                    frame.local_60.field_0 = p9 + 1;
                    c = *text2;
                    if (c)
                        continue;
                    goto label_2;
                }
                text2 = p;
            } else {
                char *p10 = frame.local_60.field_0;
                if (frame.local_60.field_8 > p10) {
                    *p10 = c;
                    frame.local_60.field_0 = p10 + 1;
                }
            }
            c = text2[1];
            if (!c)
                break;
            text2++;
        }
    label_2:
        p9 = frame.local_60.field_0;
    label_1:
        result = (uint64_t)p9 - (uint64_t)text;
        text = p9;
    }
    *text = 0;
    return result;
}

int32_t parse_header(struct struct23 *a1, struct struct22 *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    uint8_t v1 = a2->field_0 >> 5;
    uint16_t v2 = (a1->field_0 & 0xfff8) | v1;
    a1->field_0 = v2;
    if (!v1)
        return -2;
    uint16_t v3 = (v2 & 0xfff7) | (((a2->field_0 >> 4) << 3) & 8);
    a1->field_0 = v3;
    a1->field_0 = (v3 & 0xf) | ((((a2->field_0 & 0xf) << 8) | a2->field_1) << 4);
    uint16_t v4 = a2->field_2;
    uint16_t v5 = ((v4 & 0xff00) >> 8) | ((v4 & 0xff) << 8);
    a1->field_2 = v5;
    a1->field_4 = __builtin_bswap32(a2->field_4);
    if (v5 > a3 - 8)
        return -3;
    a1->field_8 = a2->bytes_8;
    return (((v4 & 0xff00) >> 8) | ((v4 & 0xff) << 8)) + 8;
}

int32_t clip_rect(struct struct25 *a1, struct struct24 *a2)
{
    int16_t v1 = a1->field_0;
    int16_t v2 = a2->field_0;
    int16_t v3 = a1->field_2;
    int16_t v4 = a2->field_2;
    int32_t v5 = v4 < v3 ? v3 : v4;
    int16_t v6 = v5;
    int32_t v7 = v6;
    int32_t v8 = a1->field_6 + v3;
    int32_t v9 = a2->field_6 + v4;
    int32_t v10 = v9 <= v8 ? v9 : v8;
    int32_t v11 = a1->field_4 + v1;
    int32_t v12 = a2->field_4 + v2;
    int32_t v13 = v12 <= v11 ? v12 : v11;
    int32_t v14 = v2 < v1 ? v1 : v2;
    int16_t v15 = v14;
    int32_t v16 = v15;
    bool v17 = v16 < v13;
    if (v13 <= v16 || v10 == v7 || (v17 && v10 - v7 < 0) != (v17 && sub_overflows32(v10, v7)))
        return 0;
    a1->field_0 = v15;
    a1->field_2 = v6;
    int32_t v18 = v13 - v14;
    a1->field_4 = v18;
    int32_t v19 = v10 - v5;
    a1->field_6 = v19;
    return (v18 & 0xffff) * (v19 & 0xffff);
}

double add_sample(struct struct26 *a1, double a2)
{
    float x = float32_from_bits(bits_of_float64(a2));
    if (__builtin_isnan(x))
        return a2;
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        a1->field_18 = x;
        a1->field_1c = x;
    } else {
        float x2 = a1->field_1c;
        if (x < a1->field_18)
            a1->field_18 = x;
        if (x2 < x)
            a1->field_1c = x;
    }
    double x3 = a1->field_8;
    double x4 = a1->field_10;
    double x5 = x - x3;
    double x6 = x5 / (uint32_t)(v1 + 1) + x3;
    a1->field_8 = x6;
    double result = __builtin_fma(x - x6, x5, x4);
    a1->field_10 = result;
    return result;
}

double deviation(struct struct27 *a1)
{
    uint32_t v1 = a1->field_0;
    if (v1 <= 1)
        return 0.0;
    double x = a1->field_10 / (v1 - 1);
    if (!(x < 0.0))
        return __builtin_sqrt(x);
    return sqrt(x);
}

static double func_2b10(struct struct28 *a1)
{
    double x = a1->field_8;
    return x * 3.141592653589793 * x;
}

static double func_2b30(struct struct29 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_2b44(struct struct30 *a1)
{
    double x = (double)a1->field_8;
    return x * 0.4330127018922193 * x;
}

char *largest_shape(int32_t *a1, int32_t a2, double *a3)
{
    *a3 = 0.0;
    if (a2 <= 0)
        return "none\000\000\000";
    int32_t *p = a1;
    char *p2 = "none\000\000\000";
    double x = 0.0;
    do {
        int32_t v1 = *p;
        if ((uint32_t)v1 <= 2) {
            double x2 = (*(data_rel_ro_5d80.table_5e08 + v1 * 2L))(p);
            *a3 += x2;
            if (x < x2) {
                p2 = *(char **)(&data_rel_ro_5d80.field_5e00 + *p * 2L);
                x = x2;
            }
        }
        p += 4;
    } while (p != a1 + a2 * 4L);
    return p2;
}

static int32_t func_2c30(struct struct32 *a1, struct struct31 *a2)
{
    int32_t v1 = a1->field_0;
    int32_t v2 = a2->field_0;
    if (v1 != v2)
        return v2 < v1 ? -1 : 1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

int32_t rank_of(int32_t *items, uint64_t count, struct struct33 *a3)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_2c30);
    uint64_t v1 = 0;
    for (;;) {
        uint64_t v2 = count + v1;
        uint64_t v3 = v2 & ~1;
        uint64_t v5;
        for (;;) {
            if (v1 >= count)
                return 0;
            int32_t v4 = a3->field_0;
            v5 = v2 >> 1;
            int64_t v6 = (v3 + v5) << 2;
            int32_t *p = (int32_t *)((uint8_t *)items + v6);
            int32_t v7 = *p;
            if (v4 == v7) {
                int32_t order = strcmp((char *)a3 + 4, (const char *)(p + 1));
                if (order >= 0) {
                    if (order)
                        break;
                    return (v6 >> 2) * 0xaaaaaaabU + 1;
                }
            } else if (v4 <= v7) {
                break;
            }
            v2 = v5 + v1;
            v3 = v2 & ~1;
            count = v5;
        }
        v1 = v5 + 1;
    }
    return 0;
}

uint32_t utf8_decode(uint8_t *a1, uint64_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    uint8_t v1 = *a1;
    if (!(v1 >> 7)) {
        *a3 = v1;
        return 1;
    }
    uint8_t v2;
    uint32_t result;
    uint32_t v3;
    if ((v1 & 0xe0) == 192) {
        v2 = v1 & 0x1f;
        result = 2;
        v3 = 128;
    } else if ((v1 & 0xf0) == 224) {
        v2 = v1 & 0xf;
        result = 3;
        v3 = 2048;
    } else {
        if ((v1 & 0xf8) != 240)
            return -1;
        v2 = v1 & 7;
        result = 4;
        v3 = 0x10000;
    }
    if (result > a2)
        return -2;
    uint64_t i = 1;
    uint32_t v4 = v2;
    do {
        uint8_t v5 = a1[i];
        if ((v5 & 0xc0) != 128)
            return -1;
        v4 = (v5 & 0x3f) | (v4 << 6);
    } while (++i != result);
    bool v6 = v3 > v4;
    if (((v6 || v4 > 0x10fffe) && (v6 || v4 != 0x10ffff)) || v4 - 55296 < 2048)
        return -3;
    *a3 = v4;
    return result;
}

int32_t wildcard_match(char *text, uint8_t *a2)
{
    uint8_t v1 = *a2;
    if (v1) {
        uint8_t *p = NULL;
        char *p2 = NULL;
        char *p3;
        for (;;) {
            char c = *text;
            p3 = text + 1;
            if (c == '*') {
                v1 = *a2;
                if (!v1)
                    break;
                p = a2;
                p2 = text;
                text = p3;
            } else {
                if (c == '?' || v1 == c) {
                    text = p3;
                    a2++;
                } else {
                    a2 = p + 1;
                    if (!p2)
                        return 0;
                    text = p2 + 1;
                    p = a2;
                }
                v1 = *a2;
                if (!v1)
                    goto label_1;
            }
        }
        text = p3;
    }
label_1:;
    char c2;
    for (;;) {
        c2 = *text;
        if (c2 != '*')
            break;
        text++;
    }
    return c2 == 0;
}

static int32_t func_2ee0(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = *(int32_t **)(&data_rel_ro_5d80.field_5e38 + a1 * 3L);
    for (;;) {
        result += *p;
        switch (p == *(data_rel_ro_5d80.table_5e40 + a1 * 3L) - 1) {
        case 0:
            p++;
            break;
        case 1:
            return result;
        }
    }
    return result;
}

int32_t program_20(int32_t a1)
{
    if (a1 < 0)
        return a1;
    int32_t result = printf("%s %d\n", "all", func_2ee0(0));
    if (!a1)
        return result;
    return printf("%s %d\n", "end", func_2ee0(1));
}

static int32_t func_2fd0(int32_t *a1, int32_t a2)
{
    int32_t value = ((uint64_t)a1 & 0x3f) == 0;
    if (a2 <= 0)
        return value;
    int32_t *p = a1;
    for (;;) {
        int32_t *p2 = p + 1;
        value += *p;
        if (p2 == a1 + a2)
            break;
        p = p2;
    }
    if (a2 == 3)
        longjmp((struct __jmp_buf_tag *)data.table_6158, value);
    return value;
}

static int32_t func_3020(uint64_t a1)
{
    int32_t *p = __builtin_alloca(((((-((a1 >> 31) & 1) & 0xfffffffc00000000UL) | (rotate_left64(a1, 2) & 0x3fffffffcL)) + 15) & ~0xf) + 512);
    int32_t v1 = a1;
    if (v1 > 0) {
        uint64_t i = 0;
        do {
            p[i + 64] = i * i;
        } while (++i != v1);
    }
    return p[v1 - 1 + 64L] + p[v1 / 2 + 64L];
}

int32_t program_21(int32_t a1)
{
    _Alignas(64) int32_t buffer[16];

    void *volatile kept_for_longjmp = &buffer;
    buffer[0] = a1;
    *(uint64_t *)(buffer + 1) = 0x300000002UL;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_6158);
    if (!v1)
        func_2fd0(buffer, 3);
    int32_t v2 = func_2fd0(buffer, 2);
    int32_t v3 = func_3020((uint32_t)(a1 + 9));
    int32_t result = printf("%d %d\n", v2, v3);
    return result;
}

static double func_3120(char *text, struct struct34 *a2)
{
    char c = *text;
    struct struct37 *p = a2->field_0;
    int32_t v1 = a2->field_18;
    int32_t v2 = a2->field_1c;
    if (!c)
        return 0.0;
    double *p2 = a2->field_10;
    double result = 0.0;
    do {
        double x;
        if (c == 'i') {
            struct struct37 *p3 = (struct struct37 *)(((uint64_t)p + 11) & ~7);
            if (v1 < 0) {
                int32_t v3 = v1 + 8;
                if (v3 <= 0) {
                    p3 = p;
                    p = (struct struct37 *)((uint8_t *)a2->field_8 + v1);
                }
                v1 = v3;
            }
            x = (double)*(int32_t *)&p->field_0;
            p = p3;
        } else {
            struct struct37 *p4 = (struct struct37 *)(((uint64_t)p + 15) & ~7);
            if (v2 < 0) {
                int32_t v4 = v2 + 16;
                if (v4 <= 0) {
                    p4 = p;
                    p = (struct struct37 *)((uint8_t *)p2 + v2);
                }
                v2 = v4;
            }
            x = p->field_0;
            p = p4;
        }
        text++;
        c = *text;
        result = result + result + x;
    } while (c);
    return result;
}

static double func_31f0(char *text, ...)
{
    struct frame_of_func_31f0 frame;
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
    frame.local_e0 = (struct struct37 *)&frame.argument_0;
    frame.local_d8 = (struct struct37 *)&frame.argument_0;
    frame.local_d0 = frame.local_40;
    frame.local_c8 = -56;
    frame.local_c4 = -128;
    frame.local_c0 = bits_of_float128(x);
    frame.local_b8 = bits_of_float128(x) >> 64;
    struct struct37 *p = frame.local_e0;
    struct struct37 *p2 = frame.local_d8;
    void *p3 = frame.local_d0;
    uint64_t v8 = *(uint64_t *)&frame.local_c8;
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
    *(uint64_t *)(frame.local_40 + 8) = v1;
    *(uint64_t *)(frame.local_40 + 16) = v2;
    *(uint64_t *)(frame.local_40 + 24) = v3;
    *(uint64_t *)(frame.local_40 + 32) = v4;
    *(uint64_t *)(frame.local_40 + 40) = v5;
    *(uint64_t *)(frame.local_40 + 48) = v6;
    *(uint64_t *)(frame.local_40 + 56) = v7;
    frame.local_100.field_0 = p;
    frame.local_100.field_8 = (double *)p2;
    frame.local_100.field_10 = p3;
    *(uint64_t *)&frame.local_100.field_18 = v8;
    return func_3120(text, &frame.local_100);
}

int32_t program_22(uint32_t a1, uint64_t a2, uint64_t a3, uint64_t a4, uint64_t a5, uint64_t a6, uint64_t a7, uint64_t a8)
{
    printf("%g\n", func_31f0("id\000\000\000\000\000", (uint64_t)a1, a3, a4, a5, a6, a7, a8, 2.5));
    return printf("%g\n", func_31f0("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 6UL, 7UL, 0.5));
}

int32_t program_23(int32_t a1, struct struct35 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999\000\000\000\000\000\000";
    else
        text = a2->field_8;
    errno = 0;
    int64_t v1 = strtol(text, NULL, 10);
    unsigned short *p = (unsigned short *)*__ctype_b_loc();
    if ((p[text[a1]] >> 13) & 1)
        puts("space");
    return printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

static void func_3370(struct struct36 *a1)
{
    a1->field_0 = 0;
    a1->field_8 = 0;
    a1->field_10 = 0;
    a1->field_18 = 0;
    a1->field_20 = 0;
    a1->field_28 = 0;
}

static int32_t func_3380(char *text, struct struct36 *a2)
{
    return printf("%s %ld\n", text, a2->field_28);
}

int32_t program_24(int32_t a1)
{
    struct frame_of_program_24 frame;

    __builtin_memcpy(frame.local_40, "a short label", 14);
    frame.local_30.field_28 = a1;
    func_3380(frame.local_40, &frame.local_30);
    func_3370(&frame.local_30);
    return func_3380(frame.local_40 + a1, &frame.local_30);
}

char *shift(char *text, int32_t a2)
{
    __builtin_memmove(text + a2, text, 32);
    return text;
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    __builtin_memcpy(frame.local_40, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift(frame.local_40, 3);
    return puts(frame.local_40);
}

static int32_t func_3490(double a1)
{
    if (a1 != 1.5)
        return putc(46, stdout);
    puts("same");
    return putc(46, stdout);
}

int32_t program_26(int32_t a1)
{
    func_3490(a1 + 0.5);
    return func_3490(strtod("nan", NULL));
}
