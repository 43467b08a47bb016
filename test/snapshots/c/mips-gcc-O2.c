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
struct struct4;
struct struct5;
struct struct6;
struct struct7;
struct struct8;
struct struct9;
struct struct10;
struct struct11;

struct struct19 {
    uint8_t *field_0;
    uint8_t *field_4;
};

struct frame_of_format_text {
    struct struct19 local_18;
    uint8_t **local_10;
    uint8_t padding_12[24];
    uint8_t *argument_c;
    uint8_t argument_10[512];
} __attribute__((aligned(8)));

struct frame_of_func_333c {
    int32_t *local_10;
    uint8_t padding_4[16];
    int32_t argument_4[3];
    uint8_t argument_10[24];
} __attribute__((aligned(8)));

struct frame_of_func_2500 {
    uint8_t padding_0[8];
    uint8_t local_10;
    uint8_t local_f[31];
} __attribute__((aligned(8)));

struct frame_of_program_21 {
    uint8_t padding_0[64];
    int32_t local_40[12];
    int32_t *local_10;
    uint8_t padding_116[12];
    int32_t argument_0;
} __attribute__((aligned(64)));

struct struct36 {
    uint8_t padding_0[20];
    int32_t field_14;
};

struct frame_of_program_24 {
    struct struct36 local_40;
    char local_28[20];
} __attribute__((aligned(8)));

struct struct34 {
    int32_t field_0;
    int32_t field_4;
    uint16_t field_8;
    int32_t field_c;
};

struct frame_of_program_25 {
    uint8_t padding_0[24];
    struct struct34 local_48[4];
} __attribute__((aligned(8)));

struct frame_of_run_program {
    uint32_t local_48;
    uint32_t local_44;
    uint32_t local_40[20];
} __attribute__((aligned(8)));

struct struct35 {
    struct struct35 *next;
};

struct layout_of_data {
    uint8_t table_4da0[8];
    uint8_t table_4da8[8];
    uint8_t table_4db0[160];
    struct struct35 table_4e50[16];
    uint8_t table_4e90[240];
} __attribute__((aligned(16)));

struct layout_of_data_2ff4 {
    uint8_t table_2ff4[68];
    uint8_t table_3038[16];
} __attribute__((aligned(4)));

struct layout_of_data_rel_ro_4d20 {
    char *table_4d20[7];
    char *field_4d3c;
    int32_t field_4d40;
    int32_t table_4d44[7];
    char *field_4d60;
    double (*table_4d64[8])(void *);
    int32_t *field_4d84;
    int32_t *table_4d88[4];
};

struct layout_of_rodata {
    uint8_t table_3aa0[188];
    uint8_t table_3b5c[4];
    uint8_t table_3b60[128];
    uint8_t table_3be0[224];
    uint8_t table_3cc0[88];
} __attribute__((aligned(16)));

struct struct1 {
    uint8_t padding_0[12];
    int32_t field_c;
};

struct struct2 {
    struct struct2 *items_0[1];
    struct struct1 *field_4;
    int32_t field_8;
    int32_t field_c;
};

struct struct3 {
    struct struct4 *field_0;
    struct struct3 *next;
    int32_t field_8;
};

struct struct4 {
    struct struct5 *field_0;
    struct struct4 *next;
    int32_t field_8;
};

struct struct5 {
    struct struct6 *field_0;
    struct struct5 *next;
    int32_t field_8;
};

struct struct6 {
    struct struct7 *field_0;
    struct struct6 *next;
    int32_t field_8;
};

struct struct7 {
    struct struct8 *field_0;
    struct struct7 *next;
    int32_t field_8;
};

struct struct8 {
    struct struct9 *field_0;
    struct struct8 *next;
    int32_t field_8;
};

struct struct9 {
    struct struct10 *field_0;
    struct struct9 *next;
    int32_t field_8;
};

struct struct10 {
    struct struct11 *field_0;
    struct struct10 *next;
    int32_t field_8;
};

struct struct11 {
    struct struct3 *field_0;
    struct struct11 *next;
    int32_t field_8;
};

struct struct12 {
    void *(*callback_0)(int32_t, int32_t, void *, int32_t);
    void (*callback_4)(void *);
};

struct struct13 {
    void *field_0;
    int32_t field_4;
    uint32_t field_8;
};

struct struct14 {
    char *field_0;
    int32_t field_4;
};

struct struct15 {
    uint8_t *field_0;
    uint8_t *field_4;
    uint32_t field_8;
};

struct struct16 {
    void *field_0;
    int32_t field_4;
    int32_t field_8;
};

struct struct17 {
    int32_t field_0;
    int32_t items_4[2];
    int32_t field_c;
};

struct struct18 {
    int32_t field_0;
    struct struct18 *next;
};

struct struct20 {
    uint16_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct21 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct22 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct23 {
    int32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct24 {
    int32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct25 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct26 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct27 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct28 {
    int32_t field_0;
    char text_4[1];
};

struct struct29 {
    int32_t field_0;
    char text_4[1];
};

struct struct30 {
    int32_t field_0;
    char text_4[1];
};

struct struct31 {
    double field_0;
    int32_t items_8[1];
};

struct struct32 {
    uint8_t padding_0[4];
    char *field_4;
};

struct struct33 {
    int32_t field_0;
    int32_t field_4;
    uint16_t field_8;
    int32_t field_c;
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

static void func_ad0(void) __attribute__((constructor(101)));
static struct struct2 *func_af0(struct struct2 *, int32_t);
struct struct2 *avl_insert(struct struct2 *, struct struct2 *);
void avl_walk(struct struct3 *, int32_t, void (*)(int32_t, int32_t));
int32_t base64_encode(uint8_t *, uint8_t *, uint32_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
int32_t format_date(char *, uint32_t, uint32_t);
static struct struct35 *func_1770(char *);
struct struct35 *map_add(char *, int32_t);
struct struct35 *map_remove(char *);
int32_t channel_open(struct struct12 *, uint32_t, struct struct13 **, int32_t);
char *apply_line(int32_t *, char *);
static int32_t func_1d60(struct struct14 *);
static int32_t func_1e2c(struct struct14 *);
static uint32_t func_1f6c(struct struct14 *);
int32_t evaluate_expression(char *, int32_t *);
static int32_t func_20e0(struct struct15 *, uint32_t);
int32_t buffer_insert(struct struct15 *, uint8_t *, char *);
void buffer_release(struct struct16 *);
uint32_t heap_pop(struct struct17 *, int32_t *);
struct struct18 *merge_lists(struct struct18 *, struct struct18 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
static void func_2500(struct struct19 *, uint32_t, uint32_t, int32_t);
uint32_t format_text(uint8_t *, uint32_t, char *, ...);
uint32_t parse_header(struct struct20 *, uint8_t *, uint32_t);
int32_t clip_rect(struct struct21 *, struct struct22 *);
float add_sample(struct struct23 *, uint32_t);
double deviation(struct struct24 *);
static double func_2ab0(struct struct25 *);
static double func_2ad4(struct struct26 *);
static double func_2aec(struct struct27 *);
char *largest_shape(uint32_t *, int32_t, double *);
static int32_t func_2c40(struct struct29 *, struct struct28 *);
int32_t rank_of(int32_t *, uint32_t, struct struct30 *);
uint32_t utf8_decode(uint8_t *, uint32_t, uint32_t *);
int32_t wildcard_match(char *, char *);
static int32_t func_2f90(int32_t);
void program_20(int32_t);
static int32_t func_3110(int32_t *, int32_t);
static int32_t func_3170(int32_t);
int32_t program_21(int32_t);
static double func_32d0(char *, int32_t *);
static double func_333c(char *, ...);
int32_t program_22(int32_t);
int32_t program_23(int32_t, struct struct32 *);
static void func_35a0(struct struct36 *);
static int32_t func_35bc(char *, struct struct36 *);
int32_t program_24(int32_t);
int32_t shift(uint8_t *, uint32_t);
int32_t program_25(void);
static int32_t func_3800(double);
int32_t program_26(int32_t);

static const struct layout_of_data_2ff4 data_2ff4;
static struct layout_of_rodata rodata;
static struct layout_of_data data;

static const struct layout_of_data_2ff4 data_2ff4 = {
    .table_2ff4 = {
        0, 240, 24, 33, 0, 128, 40, 37, 0, 3, 24, 128, 140, 165, 0, 0, 36, 132, 0, 4, 0, 195, 24, 33, 0, 69,
        16, 33, 143, 133, 128, 24, 140, 99, 0, 8, 36, 165, 77, 120, 0, 131, 24, 38, 44, 99, 0, 1, 0, 3, 24,
        128, 0, 163, 24, 33, 140, 99, 0, 0, 0, 96, 0, 8,
    },
    .table_3038 = { 143, 191, 0, 12, 143, 176, 0, 8, 3, 224, 0, 8, 39, 189, 0, 16 },
};

static struct layout_of_rodata rodata = {
    .table_3aa0 = {
        65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89,
        90, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116,
        117, 118, 119, 120, 121, 122, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 43, 47, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 71, 168, 255, 255, 71, 92, 255, 255, 71, 40, 255, 255, 70, 244, 255,
        255, 70, 204, 255, 255, 70, 156, 255, 255, 70, 120, 255, 255, 70, 84, 255, 255, 70, 76, 255, 255, 70,
        20, 0, 0, 0, 0, 0, 0, 0, 0, 37, 115, 32, 37, 48, 52, 100, 45, 37, 48, 50, 100, 45, 37, 48, 50, 100,
        32, 37, 48, 50, 100, 58, 37, 48, 50, 100, 58, 37, 48, 50, 100, 0, 0, 0, 0, 84, 104, 117, 0, 70, 114,
        105, 0, 83, 97, 116, 0, 83, 117, 110, 0, 77, 111, 110, 0, 84, 117, 101,
    },
    .table_3b5c = "Wed",
    .table_3b60 = {
        31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0, 0, 111, 117, 116, 32, 111, 102, 32, 114, 97,
        110, 103, 101, 0, 0, 0, 0, 110, 111, 116, 32, 97, 32, 110, 117, 109, 98, 101, 114, 0, 0, 0, 0, 99,
        117, 116, 32, 115, 104, 111, 114, 116, 0, 0, 0, 109, 105, 115, 115, 105, 110, 103, 32, 39, 61, 39, 0,
        117, 110, 107, 110, 111, 119, 110, 32, 111, 112, 116, 105, 111, 110, 0, 0, 32, 9, 0, 0, 116, 105, 116,
        108, 101, 0, 0, 0, 37, 115, 0, 0, 119, 105, 100, 116, 104, 0, 0, 0, 111, 102, 102, 115, 101, 116, 0,
        0, 118, 101, 114, 98, 111, 115, 101,
    },
    .table_3be0 = {
        48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102, 0, 0, 0, 0, 0, 0, 0, 0, 65, 240, 0,
        0, 0, 0, 0, 0, 110, 111, 110, 101, 0, 0, 0, 0, 99, 105, 114, 99, 108, 101, 0, 0, 98, 111, 120, 0, 116,
        114, 105, 97, 110, 103, 108, 101, 0, 0, 0, 0, 64, 9, 33, 251, 84, 68, 45, 24, 63, 219, 182, 122, 232,
        88, 76, 170, 97, 108, 108, 0, 37, 115, 32, 37, 100, 10, 0, 0, 101, 110, 100, 0, 37, 100, 32, 37, 100,
        10, 0, 0, 105, 100, 0, 0, 37, 103, 10, 0, 105, 105, 105, 105, 105, 105, 105, 100, 0, 0, 0, 0, 0, 0, 0,
        0, 64, 4, 0, 0, 0, 0, 0, 0, 63, 224, 0, 0, 0, 0, 0, 0, 32, 32, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57,
        57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0, 0, 0, 115, 112, 97, 99, 101, 0, 0, 0, 37, 100,
        32, 37, 100, 32, 37, 115, 10, 0, 0, 0, 37, 115, 32, 37, 108, 100, 10, 0, 97, 32, 115, 104, 111, 114,
        116, 32, 108, 97, 98, 101, 108,
    },
    .table_3cc0 = {
        116, 104, 101, 32, 113, 117, 105, 99, 107, 32, 98, 114, 111, 119, 110, 32, 102, 111, 120, 32, 106,
        117, 109, 112, 115, 32, 111, 118, 101, 114, 32, 97, 32, 108, 97, 122, 121, 32, 100, 111, 103, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 115, 97, 109, 101, 0, 0, 0, 0, 110, 97,
        110, 0, 0, 0, 0, 0, 63, 248,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_4d20 data_rel_ro_4d20 = {
    .table_4d20 = { "Thu", "Fri", "Sat", "Sun", "Mon", "Tue", (char *)rodata.table_3b5c },
    .field_4d3c = "width",
    .field_4d40 = 1,
    .table_4d44 = { 4096, (int32_t)"offset", -100, 100, (int32_t)"verbose", 0, 1 },
    .field_4d60 = "circle",
    .table_4d64 = {
        (double (*)(void *))func_2ab0, (double (*)(void *))"box", (double (*)(void *))func_2ad4,
        (double (*)(void *))"triangle", (double (*)(void *))func_2aec, (double (*)(void *))&data_2ff4,
        (double (*)(void *))data_2ff4.table_3038, (double (*)(void *))"all",
    },
    .field_4d84 = (int32_t *)data.table_4da0,
    .table_4d88 = { (int32_t *)data.table_4db0, (int32_t *)"end", (int32_t *)data.table_4da8, (int32_t *)data.table_4db0 },
};

static struct layout_of_data data = {
    .table_4da0 = { 0, 0, 0, 3, 0, 0, 0, 1 },
    .table_4da8 = { 0, 0, 0, 4, 0, 0, 0, 1 },
    .table_4db0 = {
        0, 0, 0, 0, 128, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 54, 160,
    },
};

static inline uint64_t bits_of_float64(double value)
{
    union { uint64_t bits; double value; } both = { .value = value };
    return both.bits;
}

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

static inline uint32_t rotate_left32(uint32_t x, uint64_t count)
{
    return x << (count & 31) | x >> (-count & 31);
}

typedef uint32_t unaligned_uint32 __attribute__((aligned(1)));

static void func_ad0(void)
{
    *(int32_t *)(data.table_4da8 + 4) = 9;
}

static struct struct2 *func_af0(struct struct2 *a1, int32_t a2)
{
    struct struct2 *p = *(a1->items_0 + a2);
    *(a1->items_0 + a2) = *(p->items_0 + (a2 ^ 1));
    *(p->items_0 + (a2 ^ 1)) = a1;
    struct struct2 *p2 = a1->items_0[0];
    struct struct1 *p3;
    int32_t v1;
    int32_t v2;
    struct struct2 *p4;
    if (!p2) {
        p3 = a1->field_4;
        if (p3) {
            v1 = 0;
            v2 = p3->field_c;
            p4 = p->items_0[0];
            a1->field_c = (v1 > v2 ? v1 : v2) + 1;
        } else {
            v1 = 0;
            p4 = p->items_0[0];
            a1->field_c = (v1 > 0 ? v1 : 0) + 1;
        }
    } else {
        v1 = p2->field_c;
        p3 = a1->field_4;
        if (!p3) {
            p4 = p->items_0[0];
            a1->field_c = (v1 > 0 ? v1 : 0) + 1;
        } else {
            v2 = p3->field_c;
            p4 = p->items_0[0];
            a1->field_c = (v1 > v2 ? v1 : v2) + 1;
        }
    }
    struct struct1 *p5;
    int32_t v3;
    if (p4) {
        p5 = p->field_4;
        v3 = p4->field_c;
        if (!p5) {
            p->field_c = (v3 > 0 ? v3 : 0) + 1;
            return p;
        }
    } else {
        p5 = p->field_4;
        if (!p5) {
            v3 = 0;
            p->field_c = (v3 > 0 ? v3 : 0) + 1;
            return p;
        }
        v3 = 0;
    }
    int32_t v4 = p5->field_c;
    p->field_c = (v3 > v4 ? v3 : v4) + 1;
    return p;
}

struct struct2 *avl_insert(struct struct2 *a1, struct struct2 *a2)
{
    if (!a1)
        return a2;
    int32_t v1 = a1->field_8;
    int32_t v2 = a2->field_8;
    int32_t v3 = v1 <= v2;
    struct struct2 *p = avl_insert(*(a1->items_0 + v3), a2);
    *(a1->items_0 + v3) = p;
    struct struct2 *p2 = a1->items_0[0];
    struct struct1 *p3;
    int32_t v4;
    int32_t v5;
    if (!p2) {
        p3 = a1->field_4;
        if (p3) {
            v4 = 0;
            v5 = p3->field_c;
        } else {
            v4 = 0;
            v5 = 0;
        }
    } else {
        p3 = a1->field_4;
        v4 = p2->field_c;
        if (!p3)
            v5 = 0;
        else
            v5 = p3->field_c;
    }
    struct struct2 *p4 = *(a1->items_0 + (v2 < v1));
    a1->field_c = (v5 < v4 ? v4 : v5) + 1;
    int32_t v6 = p->field_c;
    if (p4)
        v6 -= p4->field_c;
    if (v6 < 2)
        return a1;
    struct struct2 *p5 = *(p->items_0 + (v2 < v1));
    struct struct2 *p6 = *(p->items_0 + v3);
    int32_t v7;
    int32_t v8;
    if (!p5) {
        if (!p6)
            return func_af0(a1, v3);
        v7 = p6->field_c;
        v8 = 0;
    } else {
        v8 = p5->field_c;
        if (!p6)
            v7 = 0;
        else
            v7 = p6->field_c;
    }
    if (v7 >= v8)
        return func_af0(a1, v3);
    *(a1->items_0 + v3) = func_af0(p, v2 < v1);
    return func_af0(a1, v3);
}

void avl_walk(struct struct3 *node, int32_t a2, void (*callback)(int32_t, int32_t))
{
    if (!node)
        return;
    for (;;) {
        int32_t v1 = a2 + 1;
        int32_t i = v1;
        for (struct struct4 *node2 = node->field_0; node2; node2 = node2->next) {
            int32_t v2 = i + 1;
            int32_t j = v2;
            for (struct struct5 *node3 = node2->field_0; node3; node3 = node3->next) {
                int32_t v3 = j + 1;
                int32_t k = v3;
                for (struct struct6 *node4 = node3->field_0; node4; node4 = node4->next) {
                    int32_t v4 = k + 1;
                    int32_t i2 = v4;
                    for (struct struct7 *node5 = node4->field_0; node5; node5 = node5->next) {
                        int32_t v5 = i2 + 1;
                        int32_t i3 = v5;
                        for (struct struct8 *node6 = node5->field_0; node6; node6 = node6->next) {
                            int32_t v6 = i3 + 1;
                            int32_t i4 = v6;
                            for (struct struct9 *node7 = node6->field_0; node7; node7 = node7->next) {
                                int32_t v7 = i4 + 1;
                                int32_t i5 = v7;
                                for (struct struct10 *node8 = node7->field_0; node8; node8 = node8->next) {
                                    int32_t v8 = i5 + 1;
                                    int32_t i6 = v8;
                                    for (struct struct11 *node9 = node8->field_0; node9; node9 = node9->next) {
                                        int32_t v9 = i6 + 1;
                                        avl_walk(node9->field_0, v9, callback);
                                        callback(node9->field_8, i6);
                                        i6 = v9;
                                    }
                                    callback(node8->field_8, i5);
                                    i5 = v8;
                                }
                                callback(node7->field_8, i4);
                                i4 = v7;
                            }
                            callback(node6->field_8, i3);
                            i3 = v6;
                        }
                        callback(node5->field_8, i2);
                        i2 = v5;
                    }
                    callback(node4->field_8, k);
                    k = v4;
                }
                callback(node3->field_8, j);
                j = v3;
            }
            callback(node2->field_8, i);
            i = v2;
        }
        callback(node->field_8, a2);
        node = node->next;
        if (!node)
            break;
        a2 = v1;
    }
}

int32_t base64_encode(uint8_t *a1, uint8_t *a2, uint32_t a3)
{
    if (!a3) {
        *a1 = 0;
        return 0;
    }
    uint8_t *p = a1;
    uint32_t v1 = 1;
    uint32_t v2 = 2;
    uint8_t *p2;
    for (;;) {
        uint8_t v3 = *a2;
        uint32_t v4;
        if (v1 >= a3)
            v4 = v3 << 16;
        else
            v4 = (v3 << 16) | (a2[1] << 8);
        p2 = p + 4;
        uint32_t v5 = v1 + 3;
        uint32_t v6 = v2 + 3;
        uint8_t *p3 = a2 + 3;
        uint8_t v11;
        if (v2 >= a3) {
            uint8_t v7 = rodata.table_3aa0[(v4 >> 12) & 0x3f];
            *p = *(rodata.table_3aa0 + (v4 >> 18));
            p[1] = v7;
            if (v1 >= a3) {
                p[2] = 61;
                goto label_1;
            }
        } else {
            uint8_t v8 = a2[2];
            uint32_t v9 = v4 | v8;
            uint8_t v10 = rodata.table_3aa0[(v9 >> 12) & 0x3f];
            *p = *(rodata.table_3aa0 + (v9 >> 18));
            p[1] = v10;
            if (v1 >= a3) {
                p[2] = 61;
                v11 = v4 | v8;
                goto label_2;
            }
            v4 = v9;
        }
        p[2] = rodata.table_3aa0[(v4 >> 6) & 0x3f];
        if (v2 < a3) {
            v11 = v4;
            goto label_2;
        }
    label_1:
        p[3] = 61;
        if (v1 + 2 >= a3)
            break;
        a2 = p3;
        p = p2;
        v1 = v5;
        v2 = v6;
        continue;
    label_2:
        p[3] = rodata.table_3aa0[v11 & 0x3f];
        if (v1 + 2 >= a3)
            break;
        a2 = p3;
        p = p2;
        v1 = v5;
        v2 = v6;
    }
    *p2 = 0;
    return p - a1 + 4;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    char c = *text;
    if (!c)
        return 0;
    int32_t c2 = c;
    uint32_t v1 = 0;
    int32_t v2 = 0;
    int32_t count = 0;
    while (c2 != 61) {
        char *match = strchr((const char *)rodata.table_3aa0, c2);
        if (!match)
            return -1;
        int32_t v3 = v2 + 6;
        text++;
        v1 = ((uint32_t)match - (uint32_t)&rodata) | (v1 << 6);
        if (v3 < 8) {
            char c3 = *text;
            c2 = c3;
            if (!c3)
                break;
            v2 = v3;
        } else {
            v2 -= 2;
            a1[count] = v1 >> (v2 & 0x1f);
            char c4 = *text;
            count++;
            if (!c4)
                return count;
            c2 = c4;
        }
    }
    return count;
}

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    if (a2 < 2)
        return -4;
    int32_t result = 0;
    int32_t v1 = 0;
    char *p = text;
    int32_t i = 200;
    do {
        char c = *p;
        char c2 = p[1];
        if (!c) {
            if (result == 16)
                return -2;
            *(frame.local_40 + result) = c2;
            result++;
        } else {
            if (result < 2)
                return -1;
            if (result == 16)
                return -2;
            switch (c) {
            case 1: {
                int32_t v2 = result - 1;
                (&frame.local_48)[result] += *(frame.local_40 + v2);
                result = v2;
                break;
            }
            case 2: {
                int32_t v3 = result - 1;
                (&frame.local_48)[result] -= *(frame.local_40 + v3);
                result = v3;
                break;
            }
            case 3: {
                int32_t v4 = result - 1;
                (&frame.local_48)[result] *= *(frame.local_40 + v4);
                result = v4;
                break;
            }
            case 4:
                *(frame.local_40 + result) = (&frame.local_44)[result];
                result++;
                break;
            case 5: {
                uint32_t v5 = (&frame.local_44)[result];
                (&frame.local_44)[result] = (&frame.local_48)[result];
                (&frame.local_48)[result] = v5;
                break;
            }
            case 6:
                result--;
                v1 = !(*(frame.local_40 + result) & 1) ? v1 + 2 : c2 & 0x1e;
                goto label_1;
            case 7:
                (&frame.local_44)[result] >>= c2 & 7;
                break;
            case 8:
                result--;
                break;
            case 9:
                *a3 = ((&frame.local_48)[result] << 8) ^ (&frame.local_44)[result];
                return result;
            default:
                return -3;
            }
        }
        v1 += 2;
    label_1:
        if (i == 1)
            break;
        p = text + v1;
        i--;
    } while (v1 + 1 < a2);
    return -4;
}

int32_t format_date(char *buffer, uint32_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_4d20.table_4d20 + (v1 - a3 / 604800 * 7));
    uint32_t i = 1970;
    int32_t v2;
    for (;;) {
        v2 = rotate_left32(i * 0xc28f5c29U, 28) < 0xa3d70b;
        int32_t v4;
        if (!(i & 3)) {
            int32_t v3 = rotate_left32(i * 0xc28f5c29U, 30) > 0x28f5c28 ? 1 : v2;
            if (v1 <= (!v3 ? 364 : 365))
                break;
            v4 = v3 + 365;
        } else {
            if (v1 <= 364)
                break;
            v4 = 365;
        }
        v1 -= v4;
        i++;
    }
    uint8_t *p2 = rodata.table_3b60;
    int32_t j = 0;
    int32_t v6;
    for (;;) {
        int32_t v5 = *p2;
        v6 = j + 1;
        if (j == 1 && !(i & 3)) {
            if (i % 100) {
                v5++;
                if (v1 < v5)
                    break;
                v1 -= v5;
                p2++;
                j = v6;
                continue;
            }
            v5 += v2;
        }
        bool v7 = v1 < v5;
        if (v7)
            break;
        v1 -= v5;
        p2++;
        j = v6;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, v6, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

static struct struct35 *func_1770(char *right)
{
    uint32_t v1 = 5381;
    char *p = right;
    int32_t v2 = 48;
    for (;;) {
        uint8_t v3 = *p;
        if (!v3)
            break;
        v1 = v3 + v1 * 33;
        p++;
        v2 = (v1 % 13) << 2;
    }
    struct struct35 *node = (struct struct35 *)((uint8_t *)&data.table_4e50[0].next + v2);
    for (;;) {
        struct struct35 *node2 = node->next;
        if (!node2 || !strcmp((const char *)&node2[2].next, right))
            break;
        node = node2;
    }
    return node;
}

struct struct35 *map_add(char *text, int32_t a2)
{
    struct struct35 *node = func_1770(text);
    struct struct35 *node2 = node->next;
    if (!node2) {
        struct struct35 *block = calloc(1, strlen(text) + 9);
        node->next = block;
        if (!block)
            return (struct struct35 *)0xffffffffU;
        strcpy((char *)&block[2].next, text);
        node2 = node->next;
    }
    struct struct35 *node3 = (struct struct35 *)((uint8_t *)&node2[1].next->next + a2);
    node2[1].next = node3;
    return node3;
}

struct struct35 *map_remove(char *text)
{
    struct struct35 *node = func_1770(text);
    struct struct35 *memory = node->next;
    if (!memory)
        return (struct struct35 *)0xffffffffU;
    struct struct35 *node2 = memory[1].next;
    node->next = memory->next;
    free(memory);
    return node2;
}

int32_t channel_open(struct struct12 *a1, uint32_t size, struct struct13 **a3, int32_t a4)
{
    if (size - 1 >= 64)
        return -22;
    struct struct13 *p = a1->callback_0(12, size, a3, a4);
    if (!p) {
        *a3 = NULL;
        return -1;
    }
    void *p2 = (void *)((uint32_t (*)(uint32_t))a1->callback_0)(size);
    p->field_0 = p2;
    int32_t result;
    if (!p2) {
        result = -2;
    } else {
        int32_t v1 = ((uint32_t (*)(uint32_t))a1->callback_0)(size << 1);
        p->field_4 = v1;
        if (v1) {
            memset(p->field_0, 42, size);
            p->field_8 = size;
            *a3 = p;
            return 0;
        }
        a1->callback_4(p->field_0);
        result = -3;
    }
    a1->callback_4(p);
    *a3 = NULL;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    char *buffer[3];

    char *text2 = text + strspn(text, " \t");
    char c = *text2;
    if (c && c != '#') {
        char *match = strchr(text2, 61);
        if (!match)
            return "missing '='";
        if (match - 5 != text2 || strncmp(text2, "title", 5)) {
            uint32_t size = 5;
            char **p = (char **)&data_rel_ro_4d20.field_4d3c;
            int32_t i = 0;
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
            int32_t v1 = strtol(match + 1, buffer, 0);
            if (!errno) {
                char *p2 = buffer[0];
                if (match + 1 != p2 && !*p2) {
                    if (v1 >= *(int32_t *)(&data_rel_ro_4d20.field_4d40 + i * 3)) {
                        bool v2 = *(data_rel_ro_4d20.table_4d44 + i * 3) < v1;
                        if (!v2) {
                            a1[i] = v1;
                            return (char *)(uint32_t)v2;
                        }
                    }
                    return "out of range\000\000\000";
                }
            }
            return "not a number\000\000\000";
        }
        if (snprintf((char *)(a1 + 3), 12, "%s", match + 1) >= 12)
            return "cut short\000\000";
    }
    return NULL;
}

static int32_t func_1d60(struct struct14 *a1)
{
    int32_t result = func_1f6c(a1);
    for (;;) {
        char *p = a1->field_0;
        char c = *p;
        char *p2 = p + 1;
        if (c != '+' && c != '-')
            break;
        uint32_t v1;
        for (;;) {
            a1->field_0 = p2;
            char c2 = *p;
            v1 = func_1f6c(a1);
            if (c2 == '+')
                break;
            p = a1->field_0;
            char c3 = *p;
            result -= v1;
            p2 = p + 1;
            if (c3 != '+' && c3 != '-')
                return result;
        }
        result += v1;
    }
    return result;
}

static int32_t func_1e2c(struct struct14 *a1)
{
    char *p = a1->field_0;
    char c = *p;
    char *p2 = p + 1;
    int32_t v1 = 1;
    int32_t v2 = c;
    while (c == '-') {
        a1->field_0 = p2;
        c = *p2;
        v1 = -v1;
        p = p2;
        v2 = c;
        p2++;
    }
    if (v2 == 40) {
        a1->field_0 = p + 1;
        int32_t v3 = func_1d60(a1);
        char *p3 = a1->field_0;
        if (*p3 == ')')
            a1->field_0 = p3 + 1;
        else
            a1->field_4 = 1;
        return v3 * v1;
    }
    if (((v2 - 48) & 0xff) >= 10U)
        a1->field_4 = 1;
    int32_t v4 = 0;
    int32_t result = 0;
    for (char *p4 = a1->field_0 + 1; (((uint8_t)p4[-1] - '0') & 0xff) < 10U; p4++) {
        a1->field_0 = p4;
        v4 = p4[-1] + v4 * 10 - 48;
        result = v4 * v1;
    }
    return result;
}

static uint32_t func_1f6c(struct struct14 *a1)
{
    uint32_t result = func_1e2c(a1);
    for (;;) {
        char *p = a1->field_0;
        char c = *p;
        char *p2 = p + 1;
        if (c != '*' && c != '/')
            break;
        uint32_t v1;
        for (;;) {
            a1->field_0 = p2;
            char c2 = *p;
            v1 = func_1e2c(a1);
            if (c2 == '/') {
                if (!v1) {
                    a1->field_4 = 2;
                    p = a1->field_0;
                    c = *p;
                    p2 = p + 1;
                    if (c != '*' && c != '/')
                        return result;
                    continue;
                }
            } else if (c2 == '*') {
                break;
            }
            if (!v1)
                __builtin_trap();
            result /= v1;
            p = a1->field_0;
            char c3 = *p;
            p2 = p + 1;
            if (c3 != '*' && c3 != '/')
                return result;
        }
        result *= v1;
    }
    return result;
}

int32_t evaluate_expression(char *text, int32_t *a2)
{
    struct struct14 local;

    local.field_0 = text;
    local.field_4 = 0;
    *a2 = func_1d60(&local);
    if (*local.field_0)
        return 3;
    return local.field_4;
}

static int32_t func_20e0(struct struct15 *a1, uint32_t a2)
{
    uint32_t v1 = a1->field_8;
    uint32_t size;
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
    uint32_t v2 = size;
    uint8_t *block = realloc(a1->field_0, size);
    if (!block)
        return -1;
    a1->field_0 = block;
    a1->field_8 = v2;
    return 0;
}

int32_t buffer_insert(struct struct15 *a1, uint8_t *a2, char *text)
{
    uint32_t length = strlen(text);
    uint8_t *p = a1->field_4;
    if (p >= a2) {
        int32_t result = func_20e0(a1, (uint32_t)p + length + 1);
        if (!result) {
            uint8_t *p2 = a1->field_0;
            memmove((void *)((uint32_t)p2 + (length + (uint32_t)a2)), (const void *)((uint32_t)p2 + (uint32_t)a2), a1->field_4 - a2);
            memcpy((void *)((uint32_t)a1->field_0 + (uint32_t)a2), text, length);
            uint8_t *p3 = a1->field_0;
            uint8_t *p4 = a1->field_4 + length;
            a1->field_4 = p4;
            *(uint8_t *)((uint32_t)p3 + (uint32_t)p4) = 0;
            return result;
        }
    }
    return -1;
}

void buffer_release(struct struct16 *a1)
{
    free(a1->field_0);
    a1->field_0 = NULL;
    a1->field_4 = 0;
    a1->field_8 = 0;
}

uint32_t heap_pop(struct struct17 *a1, int32_t *a2)
{
    if (!a1->field_0)
        return 0;
    *a2 = a1->items_4[0];
    int32_t v1 = a1->field_0 - 1;
    a1->field_0 = v1;
    int32_t v2 = *(a1->items_4 + v1);
    uint32_t v3;
    if ((uint32_t)v1 < 2) {
        v3 = 0;
        *(a1->items_4 + v3) = v2;
        return 1;
    }
    uint32_t v4 = 1;
    v3 = 0;
    for (;;) {
        int32_t v5 = *(a1->items_4 + v4);
        uint32_t v8;
        bool v9;
        if ((v3 + 1) << 1 < v1) {
            int32_t v6 = (&a1->field_c)[v3 * 2];
            int32_t v7 = v6 < v5 ? v6 : v5;
            if (v2 <= v7) {
                *(a1->items_4 + v3) = v2;
                return 1;
            }
            v8 = v5 <= v6 ? v4 : (v3 + 1) << 1;
            v4 = (v8 << 1) + 1;
            v5 = v7;
            v9 = v4 < v1;
        } else {
            uint32_t v10 = (v4 << 1) + 1;
            if (v5 >= v2)
                break;
            v8 = v4;
            v9 = v10 < v1;
            v4 = v10;
        }
        *(a1->items_4 + v3) = v5;
        if (!v9) {
            v3 = v8;
            *(a1->items_4 + v3) = v2;
            return 1;
        }
        v3 = v8;
    }
    *(a1->items_4 + v3) = v2;
    return 1;
}

struct struct18 *merge_lists(struct struct18 *node, struct struct18 *node2)
{
    struct struct18 *buffer[6];

    buffer[0] = NULL;
    struct struct18 **p;
    if (!node) {
        p = buffer;
        *p = node2;
        return buffer[0];
    }
    if (!node2) {
        p = buffer;
        *p = node;
        return buffer[0];
    }
    p = buffer;
    int32_t v1 = node2->field_0;
    do {
        int32_t v2 = node->field_0;
        while (v1 < v2) {
            *p = node2;
            p = &node2->next;
            node2 = *p;
            if (!node2) {
                *p = node;
                return buffer[0];
            }
            v1 = node2->field_0;
        }
        *p = node;
        p = &node->next;
        node = *p;
    } while (node);
    *p = node2;
    return buffer[0];
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t a5, int32_t count2)
{
    int32_t *p = a2 + a5;
    int32_t v1 = 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t *p2 = a1 + v1;
        int32_t *p3 = a3;
        for (int32_t j = 0; j < count2; j++) {
            int32_t v2 = *p2;
            if (a5 > 0) {
                int32_t *p4 = a2;
                int32_t *p5 = p3;
                for (;;) {
                    int32_t *p6 = p4 + 1;
                    v2 += *p4 * *p5;
                    p5 += count2;
                    if (p6 == p)
                        break;
                    p4 = p6;
                }
            }
            *p2 = v2;
            p2++;
            p3++;
        }
        p += a5;
        a2 += a5;
        v1 += count2;
    }
}

static void func_2500(struct struct19 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_2500 frame;

    int32_t i = 0;
    int32_t v2;
    for (;;) {
        if (!a3)
            __builtin_trap();
        uint32_t v1 = a2 / a3;
        (&frame.local_10)[i] = *(rodata.table_3be0 + a2 % a3);
        v2 = i + 1;
        if (a2 < a3)
            break;
        i = v2;
        a2 = v1;
    }
    uint8_t *p = a1->field_0;
    bool v3 = p < a1->field_4;
    if (v2 < a4) {
        int32_t j = a4 - 1;
        do {
            if (v3) {
                a1->field_0 = p + 1;
                *p = 48;
                p = a1->field_0;
                v3 = p < a1->field_4;
            }
            j--;
        } while (i != j);
    }
    uint8_t *p2 = frame.local_f + i;
    for (;;) {
        p2--;
        if (v3) {
            uint8_t v4 = *p2;
            a1->field_0 = p + 1;
            *p = v4;
        }
        if (p2 == &frame.local_10)
            break;
        p = a1->field_0;
        v3 = p < a1->field_4;
    }
}

uint32_t format_text(uint8_t *a1, uint32_t a2, char *text, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, text);

    uint8_t *p = (uint8_t *)va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 128);
    frame.argument_c = p;
    frame.local_18.field_0 = a1;
    frame.local_18.field_4 = a1 + (a2 - 1);
    frame.local_10 = &frame.argument_c;
    char c = *text;
    uint32_t result;
    if (!c) {
        result = 0;
    } else {
        int32_t v1 = c;
        uint8_t *p2;
        for (;;) {
            p2 = frame.local_18.field_0;
            if (v1 == 37) {
                text++;
                char c2 = *text;
                int32_t v2;
                if (c2 < '0') {
                    v2 = c2;
                } else {
                    v2 = c2;
                    int32_t v3 = 0;
                    while (v2 < 58) {
                        text++;
                        char c3 = *text;
                        v3 = (int8_t)(v2 - 48) + v3 * 10;
                        if (c3 < '0') {
                            v2 = c3;
                            break;
                        }
                        v2 = c3;
                    }
                    if (v2 == 100) {
                        uint8_t **p3 = frame.local_10;
                        int32_t v4 = (int32_t)*p3;
                        frame.local_10 = p3 + 1;
                        if (v4 < 0) {
                            uint8_t *p4 = frame.local_18.field_0;
                            if (frame.local_18.field_4 > p4) {
                                frame.local_18.field_0 = p4 + 1;
                                *p4 = 45;
                            }
                            v4 = -v4;
                        }
                        func_2500(&frame.local_18, v4, 10, v3);
                        goto label_1;
                    }
                    if (v2 == 120) {
                        uint8_t **p5 = frame.local_10;
                        uint8_t *p6 = *p5;
                        frame.local_10 = p5 + 1;
                        func_2500(&frame.local_18, (uint32_t)p6, 16, v3);
                        goto label_1;
                    }
                    p2 = frame.local_18.field_0;
                    if (v2 == 115) {
                        uint8_t **p7 = frame.local_10;
                        uint8_t *p8 = *p7;
                        frame.local_10 = p7 + 1;
                        uint8_t v5 = *p8;
                        uint8_t *p9 = frame.local_18.field_0;
                        if (!v5)
                            goto label_1;
                        uint8_t *p10 = frame.local_18.field_4;
                        int32_t v6 = 0;
                        bool v7 = p9 < p10;
                        do {
                            if (v7) {
                                *p9 = v5;
                                p9++;
                                v6 = 1;
                            }
                            p8++;
                            v5 = *p8;
                            v7 = p9 < p10;
                        } while (v5);
                        if (!v6)
                            goto label_1;
                        frame.local_18.field_0 = p9;
                        goto label_1;
                    }
                }
                uint8_t *p11 = frame.local_18.field_4;
                if (!v2)
                    break;
                if (p2 < p11) {
                    *p2 = v2;
                    frame.local_18.field_0 = p2 + 1;
                    text++;
                    char c4 = *text;
                    v1 = c4;
                    if (c4)
                        continue;
                    p2 = frame.local_18.field_0;
                    break;
                }
            } else if (frame.local_18.field_4 > p2) {
                *p2 = v1;
                frame.local_18.field_0 = p2 + 1;
            }
        label_1:;
            char c5 = text[1];
            if (!c5) {
                p2 = frame.local_18.field_0;
                break;
            }
            v1 = c5;
            text++;
        }
        result = p2 - a1;
        a1 = p2;
    }
    *a1 = 0;
    return result;
}

uint32_t parse_header(struct struct20 *a1, uint8_t *a2, uint32_t a3)
{
    if (a3 < 8)
        return -1;
    uint16_t v1 = a1->field_0 & 0x1fff;
    int32_t v2 = *a2 >> 5;
    uint16_t v3 = v1 | (v2 << 13);
    a1->field_0 = v3;
    if ((v1 | (v2 << 13)) < 8192U)
        return -2;
    uint16_t v4 = (v3 & 0xefff) | (((*a2 >> 4) & 1) << 12);
    a1->field_0 = v4;
    a1->field_0 = (v4 & 0xf000) | (((*a2 << 8) & 0xf00) | a2[1]);
    uint8_t v5 = a2[3];
    uint32_t v6 = a2[2] << 8;
    a1->field_2 = v5 | v6;
    a1->field_4 = *(unaligned_uint32 *)(a2 + 4);
    if ((v5 | v6) > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return (v5 | v6) + 8;
}

int32_t clip_rect(struct struct21 *a1, struct struct22 *a2)
{
    int16_t v1 = a2->field_0;
    int16_t v2 = a1->field_0;
    int16_t v3 = v2 <= v1 ? v1 : v2;
    int32_t v4 = v3;
    int32_t v5 = a2->field_4 + v1;
    int32_t v6 = a1->field_4 + v2;
    int32_t v7 = v6 < v5 ? v6 : v5;
    if (v7 <= v4)
        return 0;
    int16_t v8 = a2->field_2;
    int16_t v9 = a1->field_2;
    uint16_t v13;
    if (v8 < v9) {
        int32_t v10 = a2->field_6 + v8;
        int32_t v11 = a1->field_6 + v9;
        int32_t v12 = v11 < v10 ? v11 : v10;
        if (v9 < v12) {
            v13 = v12;
            goto label_1;
        }
    } else {
        int32_t v14 = a2->field_6 + v8;
        int32_t v15 = a1->field_6 + v9;
        int32_t v16 = v15 < v14 ? v15 : v14;
        if (v16 > v8) {
            v13 = v16;
            v9 = v8;
            goto label_1;
        }
    }
    return 0;
label_1:
    a1->field_0 = v3;
    a1->field_2 = v9;
    int32_t v17 = v7 - v4;
    a1->field_4 = v17;
    a1->field_6 = v13 - (uint16_t)v9;
    return (v17 & 0xffff) * ((v13 - (uint16_t)v9) & 0xffff);
}

float add_sample(struct struct23 *a1, uint32_t a2)
{
    if (__builtin_isnan(float32_from_bits(a2)))
        return float32_from_bits(a2);
    int32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        *(uint32_t *)&a1->field_1c = a2;
        *(uint32_t *)&a1->field_18 = a2;
    } else {
        float x = a1->field_1c;
        if (float32_from_bits(a2) < a1->field_18)
            *(uint32_t *)&a1->field_18 = a2;
        if (x < float32_from_bits(a2))
            *(uint32_t *)&a1->field_1c = a2;
    }
    double x2 = a1->field_8;
    double x3 = (double)(v1 + 1);
    if (v1 + 1 < 0)
        x3 += 4294967296.0;
    double x4 = a1->field_10;
    double x5 = (float32_from_bits(a2) - x2) / x3 + x2;
    a1->field_8 = x5;
    double x6 = (float32_from_bits(a2) - x5) * (float32_from_bits(a2) - x2) + x4;
    a1->field_10 = x6;
    return float32_from_bits(bits_of_float64(x6));
}

double deviation(struct struct24 *a1)
{
    int32_t v1 = a1->field_0;
    if ((uint32_t)v1 <= 1)
        return 0.0;
    double x = (double)(v1 - 1);
    if (v1 - 1 < 0)
        x += 4294967296.0;
    double x2 = a1->field_10 / x;
    if (x2 < 0.0)
        return sqrt(x2);
    return __builtin_sqrt(x2);
}

static double func_2ab0(struct struct25 *a1)
{
    double x = a1->field_8;
    return x * 3.141592653589793 * x;
}

static double func_2ad4(struct struct26 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_2aec(struct struct27 *a1)
{
    double x = (double)a1->field_8;
    return x * 0.4330127018922193 * x;
}

char *largest_shape(uint32_t *a1, int32_t a2, double *a3)
{
    ((int32_t *)a3)[1] = 0;
    *(int32_t *)a3 = 0;
    if (a2 <= 0)
        return "none\000\000\000";
    char *p = "none\000\000\000";
    int32_t i = 0;
    double x = 0.0;
    do {
        uint32_t v1 = *a1;
        if (v1 <= 2) {
            double x2 = (*(data_rel_ro_4d20.table_4d64 + v1 * 2))(a1);
            *a3 += x2;
            if (x < x2) {
                p = *(char **)(&data_rel_ro_4d20.field_4d60 + *a1 * 2);
                x = x2;
            }
        }
        a1 += 4;
    } while (++i != a2);
    return p;
}

static int32_t func_2c40(struct struct29 *a1, struct struct28 *a2)
{
    int32_t v1 = a1->field_0;
    int32_t v2 = a2->field_0;
    if (v1 != v2)
        return v2 < v1 ? -1 : 1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

int32_t rank_of(int32_t *items, uint32_t count, struct struct30 *a3)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_2c40);
    uint32_t v1 = 0;
    for (;;) {
        uint32_t v2 = (count + v1) >> 1;
        uint32_t v3 = (count + v1) & ~1;
        for (;;) {
            if (v1 >= count)
                return 0;
            int32_t v4 = a3->field_0;
            int32_t *p = items + (v3 + v2);
            int32_t v5 = *p;
            if (v4 == v5) {
                int32_t order = strcmp((char *)a3 + 4, (const char *)(p + 1));
                if (order >= 0) {
                    if (order)
                        break;
                    return ((int32_t)((v3 + v2) << 2) >> 2) * 0xaaaaaaabU + 1;
                }
            } else if (v4 <= v5) {
                break;
            }
            v3 = (v2 + v1) & ~1;
            count = v2;
            v2 = (v2 + v1) >> 1;
        }
        v1 = v2 + 1;
    }
    return 0;
}

uint32_t utf8_decode(uint8_t *a1, uint32_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    uint8_t v1 = *a1;
    if ((int8_t)v1 >= 0) {
        *a3 = v1;
        return 1;
    }
    uint32_t result;
    uint32_t v2;
    uint8_t v3;
    if ((v1 & 0xe0) == 192) {
        result = 2;
        v2 = 128;
        v3 = v1 & 0x1f;
    } else if ((v1 & 0xf0) == 224) {
        result = 3;
        v2 = 2048;
        v3 = v1 & 0xf;
    } else {
        if ((v1 & 0xf8) != 240)
            return -1;
        result = 4;
        v2 = 0x10000;
        v3 = v1 & 7;
    }
    if (result > a2)
        return -2;
    uint32_t v4 = v3;
    uint8_t *p = a1 + 1;
    do {
        uint8_t v5 = *p;
        if ((v5 & 0xc0) != 128)
            return -1;
        v4 = (v5 & 0x3f) | (v4 << 6);
    } while (++p != a1 + result);
    if (v2 > v4 || v4 >= 0x110000 || v4 - 55296 < 2048)
        return -3;
    *a3 = v4;
    return result;
}

int32_t wildcard_match(char *text, char *text2)
{
    char c = *text2;
    if (c) {
        int32_t v1 = c;
        char *p = NULL;
        char *p2 = NULL;
        char *p3;
        for (;;) {
            char c2 = *text;
            p3 = text + 1;
            if (c2 == '*') {
                char c3 = *text2;
                v1 = c3;
                if (!c3)
                    break;
                p = text2;
                p2 = text;
                text = p3;
            } else {
                if (c2 == '?' || v1 == c2) {
                    text = p3;
                    text2++;
                } else {
                    if (!p2)
                        return 0;
                    text2 = p + 1;
                    text = p2 + 1;
                    p = text2;
                }
                char c4 = *text2;
                if (!c4)
                    goto label_1;
                v1 = c4;
            }
        }
        text = p3;
    }
label_1:;
    char c5 = *text;
    int32_t v2 = c5;
    while (c5 == '*') {
        c5 = text[1];
        text++;
        v2 = c5;
    }
    return v2 == 0;
}

static int32_t func_2f90(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = *(int32_t **)(&data_rel_ro_4d20.field_4d84 + a1 * 3);
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data_rel_ro_4d20.table_4d88 + a1 * 3)) {
        case 0:
            p = p2;
            break;
        case 1:
            return result;
        }
    }
    return result;
}

void program_20(int32_t a1)
{
    if (a1 < 0)
        return;
    printf("%s %d\n", "all", func_2f90(0));
    if (!a1)
        return;
    printf("%s %d\n", "end", func_2f90(1));
}

static int32_t func_3110(int32_t *a1, int32_t a2)
{
    int32_t value = ((uint32_t)a1 & 0x3f) == 0;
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
        longjmp((struct __jmp_buf_tag *)data.table_4e90, value);
    return value;
}

static int32_t func_3170(int32_t count)
{
    int32_t *p = __builtin_alloca((((count << 2) + 7) & ~7) + 512);
    int32_t *p2 = p + 64;
    for (int32_t i = 0; i < count; i++) {
        *p2 = i * i;
        p2++;
    }
    return p[count / 2 + 64] + p[count + 63];
}

int32_t program_21(int32_t a1)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.argument_0 = a1;
    frame.local_10 = frame.local_40;
    frame.local_40[1] = 2;
    frame.local_40[0] = frame.argument_0;
    frame.local_40[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_4e90);
    if (!v1)
        func_3110(frame.local_10, 3);
    int32_t v2 = func_3110(frame.local_10, 2);
    int32_t v3 = func_3170(frame.argument_0 + 9);
    int32_t result = printf("%d %d\n", v2, v3);
    return result;
}

static double func_32d0(char *text, int32_t *a2)
{
    char c = *text;
    if (!c)
        return 0.0;
    int32_t v1 = c;
    double result = 0.0;
    for (;;) {
        text++;
        if (v1 == 105) {
            char c2 = *text;
            result = result + result + *a2;
            v1 = c2;
            a2++;
            if (!c2)
                break;
        } else {
            char c3 = *text;
            result = result + result + ((struct struct31 *)(((uint32_t)a2 + 7) & ~7))->field_0;
            if (!c3)
                return result;
            v1 = c3;
            a2 = ((struct struct31 *)(((uint32_t)a2 + 7) & ~7))->items_8;
        }
    }
    return result;
}

static double func_333c(char *text, ...)
{
    struct frame_of_func_333c frame;
    va_list unnamed;
    va_start(unnamed, text);

    int32_t v1 = va_arg(unnamed, uint32_t);
    int32_t v2 = va_arg(unnamed, uint32_t);
    int32_t v3 = va_arg(unnamed, uint32_t);
    copy_arguments32(&unnamed, frame.argument_10, 6);
    frame.argument_4[0] = v1;
    frame.argument_4[1] = v2;
    frame.argument_4[2] = v3;
    frame.local_10 = frame.argument_4;
    return func_32d0(text, frame.argument_4);
}

int32_t program_22(int32_t a1)
{
    printf("%g\n", func_333c("id", a1, 0x40040000, 0));
    return printf("%g\n", func_333c("iiiiiiid", a1, 2, 3, 4, 5, 6, 7, 0x3fe00000, 0));
}

int32_t program_23(int32_t a1, struct struct32 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999\000\000";
    else
        text = a2->field_4;
    errno = 0;
    int32_t v1 = strtol(text, NULL, 10);
    bool v2 = v1 > 0;
    if (!is_space((uint8_t)text[a1]))
        return printf("%d %d %s\n", v2, errno == 34, text);
    puts("space");
    return printf("%d %d %s\n", v2, errno == 34, text);
}

static void func_35a0(struct struct36 *destination)
{
    memset(destination, 0, 24);
}

static int32_t func_35bc(char *text, struct struct36 *a2)
{
    return printf("%s %ld\n", text, a2->field_14);
}

int32_t program_24(int32_t a1)
{
    struct frame_of_program_24 frame;

    __builtin_memcpy(frame.local_28, "a short label", 14);
    frame.local_40.field_14 = a1;
    func_35bc(frame.local_28, &frame.local_40);
    func_35a0(&frame.local_40);
    return func_35bc(frame.local_28 + a1, &frame.local_40);
}

/* flatline: the function reads t3, in which its calling convention passes nothing */
/* flatline: the function reads t2, in which its calling convention passes nothing */
int32_t shift(uint8_t *a1, uint32_t a2)
{
    uint32_t v1 = ~(uint32_t)a1 & 3;
    bool v2 = v1 != 0;
    bool v3 = v1 > 1;
    bool v4 = v1 > 2;
    uint8_t *p = a1 + 3;
    uint8_t *p2 = a1 + 4;
    uint8_t v5 = *p2;
    uint32_t v6 = ~(uint32_t)p2 & 3;
    bool v7 = v6 != 0;
    uint8_t v8 = *(v7 ? a1 + 5 : p2);
    bool v9 = v6 > 1;
    uint8_t v10 = *(v9 ? a1 + 6 : p2);
    bool v11 = v6 > 2;
    uint8_t *p3 = a1 + 7;
    uint8_t v12 = *(v11 ? p3 : p2);
    uint8_t *p4 = a1 + 28;
    uint8_t v13 = *p4;
    uint32_t v14 = ~(uint32_t)p4 & 3;
    bool v15 = v14 != 0;
    uint8_t v16 = *(v15 ? a1 + 29 : p4);
    bool v17 = v14 > 1;
    uint8_t v18 = *(v17 ? a1 + 30 : p4);
    bool v19 = v14 > 2;
    uint8_t *p5 = a1 + 31;
    uint8_t v20 = *(v19 ? p5 : p4);
    uint32_t v21 = (uint32_t)p & 3;
    bool v22 = v21 != 0;
    bool v23 = v21 > 1;
    bool v24 = v21 > 2;
    uint8_t v25 = *p3;
    uint32_t v26 = (uint32_t)p3 & 3;
    bool v27 = v26 != 0;
    uint8_t v28 = *(v27 ? a1 + 6 : p3);
    bool v29 = v26 > 1;
    uint8_t v30 = *(v29 ? a1 + 5 : p3);
    bool v31 = v26 > 2;
    uint8_t v32 = *(v31 ? p2 : p3);
    int32_t v33 = *(unaligned_uint32 *)(a1 + 8);
    int32_t v34 = *(unaligned_uint32 *)(a1 + 12);
    int32_t v35 = *(unaligned_uint32 *)(a1 + 16);
    int32_t v36 = *(unaligned_uint32 *)(a1 + 20);
    int32_t v37 = *(unaligned_uint32 *)(a1 + 24);
    uint8_t v38 = *p5;
    uint32_t v39 = (uint32_t)p5 & 3;
    bool v40 = v39 != 0;
    uint8_t v41 = *(v40 ? a1 + 30 : p5);
    bool v42 = v39 > 1;
    uint8_t v43 = *(v42 ? a1 + 29 : p5);
    bool v44 = v39 > 2;
    uint8_t v45 = *(v44 ? p4 : p5);
    int32_t v46 = (*a1 << 24) | ((v2 ? *(v2 ? a1 + 1 : a1) : 0) << 16) | ((v3 ? *(v3 ? a1 + 2 : a1) : 0) << 8) | (v4 ? *(v4 ? p : a1) : 0);
    *(unaligned_uint32 *)(a1 + a2) = *p | ((uint8_t)(v22 ? *(v22 ? a1 + 2 : p) : v46 >> 8) << 8) | ((uint8_t)(v23 ? *(v23 ? a1 + 1 : p) : v46 >> 16) << 16) | ((uint8_t)(v24 ? *(v24 ? a1 : p) : v46 >> 24) << 24);
    int32_t v47 = (v5 << 24) | ((v7 ? v8 : 0) << 16) | ((v9 ? v10 : 0) << 8) | (v11 ? v12 : 0);
    *(unaligned_uint32 *)(a1 + (a2 + 4)) = v25 | ((uint8_t)(v27 ? v28 : v47 >> 8) << 8) | ((uint8_t)(v29 ? v30 : v47 >> 16) << 16) | ((uint8_t)(v31 ? v32 : v47 >> 24) << 24);
    *(unaligned_uint32 *)(a1 + (a2 + 8)) = v33;
    *(unaligned_uint32 *)(a1 + (a2 + 12)) = v34;
    *(unaligned_uint32 *)(a1 + (a2 + 16)) = v35;
    *(unaligned_uint32 *)(a1 + (a2 + 20)) = v36;
    *(unaligned_uint32 *)(a1 + (a2 + 24)) = v37;
    int32_t v48 = (v13 << 24) | ((v15 ? v16 : 0) << 16) | ((v17 ? v18 : 0) << 8) | (v19 ? v20 : 0);
    int32_t result = v38 | ((uint8_t)(v40 ? v41 : v48 >> 8) << 8) | ((uint8_t)(v42 ? v43 : v48 >> 16) << 16) | ((uint8_t)(v44 ? v45 : v48 >> 24) << 24);
    *(unaligned_uint32 *)(a1 + (a2 + 28)) = result;
    return result;
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    struct struct33 *p = (struct struct33 *)rodata.table_3cc0;
    struct struct34 *p2 = frame.local_48;
    struct struct33 *p3;
    struct struct34 *p4;
    for (;;) {
        p2->field_0 = p->field_0;
        int32_t v1 = *(int32_t *)&p->field_8;
        int32_t v2 = p->field_c;
        p2->field_4 = p->field_4;
        *(int32_t *)&p2->field_8 = v1;
        p2->field_c = v2;
        p3 = &p[1];
        p4 = &p2[1];
        if (p3 == (struct struct33 *)(rodata.table_3cc0 + 32))
            break;
        p = p3;
        p2 = p4;
    }
    int32_t v3 = p[1].field_4;
    uint16_t v4 = p[1].field_8;
    p4->field_0 = p3->field_0;
    p2[1].field_4 = v3;
    p2[1].field_8 = v4;
    ((uint16_t *)&frame.local_48[2])[5] = 0;
    *(uint16_t *)&frame.local_48[2].field_c = 0;
    ((uint16_t *)&frame.local_48[2].field_c)[1] = 0;
    *(uint16_t *)&frame.local_48[3].field_0 = 0;
    ((uint16_t *)&frame.local_48[3].field_0)[1] = 0;
    *(uint16_t *)&frame.local_48[3].field_4 = 0;
    ((uint16_t *)&frame.local_48[3].field_4)[1] = 0;
    frame.local_48[3].field_8 = 0;
    ((uint16_t *)&frame.local_48[3])[5] = 0;
    *(uint16_t *)&frame.local_48[3].field_c = 0;
    ((uint16_t *)&frame.local_48[3].field_c)[1] = 0;
    shift((uint8_t *)&frame.local_48[0].field_0, 3);
    return puts((const char *)&frame.local_48[0].field_0);
}

static int32_t func_3800(double a1)
{
    if (a1 != 1.5)
        return putc(46, stdout);
    puts("same");
    return putc(46, stdout);
}

int32_t program_26(int32_t a1)
{
    func_3800(a1 + 0.5);
    return func_3800(strtod("nan", NULL));
}
// unset_value: shift: the function reads t3, in which its calling convention passes nothing
// unset_value: shift: the function reads t2, in which its calling convention passes nothing
