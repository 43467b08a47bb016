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
    uint8_t *field_0;
    uint8_t *field_8;
};

struct frame_of_format_text {
    struct struct20 local_80;
    uint8_t padding_16[8];
    uint32_t local_68;
    uint8_t **local_60;
    int32_t *local_58;
    int32_t local_50[20];
    uint8_t *argument_0[128];
} __attribute__((aligned(16)));

struct struct33 {
    uint32_t field_0;
    uint32_t field_4;
    double *field_8;
    double *field_10;
};

struct frame_of_func_3ec0 {
    uint8_t padding_0[8];
    struct struct33 local_d8;
    uint8_t local_c0[192];
    uint8_t argument_0[16];
} __attribute__((aligned(16)));

struct frame_of_func_33f0 {
    uint8_t padding_0[115];
    uint8_t local_1d;
    uint8_t local_1c[28];
} __attribute__((aligned(16)));

struct struct35 {
    uint64_t field_0;
    uint64_t field_8;
    uint64_t field_10;
    uint64_t field_18;
    uint64_t field_20;
    int64_t field_28;
};

struct frame_of_program_24 {
    uint8_t padding_0[18];
    char local_5e[14];
    struct struct35 local_50;
} __attribute__((aligned(16)));

struct frame_of_program_25 {
    uint8_t padding_0[16];
    char local_50[64];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint8_t padding_0[60];
    uint8_t local_54[4];
    uint8_t local_50[64];
} __attribute__((aligned(16)));

struct layout_of_data {
    uint8_t table_70e0[8];
    uint8_t table_70e8[8];
    uint8_t table_70f0[16];
    struct struct12 *table_7100[16];
    uint8_t table_7180[200];
} __attribute__((aligned(32)));

struct layout_of_data_rel_ro_6d60 {
    char *table_6d60[8];
    char *field_6da0;
    int64_t field_6da8;
    int64_t table_6db0[10];
    char *field_6e00;
    double (*table_6e08[11])(void *);
    char *field_6e60;
    int32_t *field_6e68;
    int32_t *table_6e70[4];
} __attribute__((aligned(32)));

struct layout_of_rodata {
    uint8_t table_5000[169];
    uint8_t table_50a9[7];
    uint8_t table_50b0[12];
    uint8_t table_50bc[188];
    uint8_t table_5178[160];
} __attribute__((aligned(32)));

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
    void *(*callback_0)(uint64_t, uint64_t, void *, uint64_t, uint64_t, uint64_t);
    void (*callback_8)(void *);
};

struct struct14 {
    void *field_0;
    uint64_t field_8;
    uint64_t field_10;
};

struct struct15 {
    uint8_t *field_0;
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
    int32_t items_8[1];
};

struct struct19 {
    int32_t field_0;
    struct struct19 *next;
};

struct struct21 {
    uint8_t field_0;
    uint8_t field_1;
    uint16_t field_2;
    int32_t field_4;
    uint8_t bytes_8[1];
};

struct struct22 {
    uint8_t field_0;
    uint16_t field_2;
    int32_t field_4;
    void *field_8;
};

struct struct23 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct24 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct25 {
    uint32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct26 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct27 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct28 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct29 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct30 {
    int32_t field_0;
    char text_4[1];
};

struct struct31 {
    int32_t field_0;
    char text_4[1];
};

struct struct32 {
    int32_t field_0;
    char text_4[1];
};

struct struct34 {
    uint8_t padding_0[8];
    char *field_8;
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

static void func_21d0(void) __attribute__((constructor(101)));
static struct struct2 *func_21e0(struct struct2 *, int32_t);
struct struct2 *avl_insert(struct struct2 *, struct struct2 *);
void avl_walk(struct struct3 *, uint32_t, void (*)(uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
int32_t format_date(char *, uint64_t, uint32_t);
static struct struct12 *func_2b30(char *);
int32_t map_add(char *, int32_t);
int32_t map_remove(char *);
int32_t channel_open(struct struct13 *, uint64_t, struct struct14 **, uint64_t, uint64_t, uint64_t);
char *apply_line(int32_t *, char *);
static int32_t func_2ef0(struct struct15 *);
static int32_t func_2f50(struct struct15 *);
static uint32_t func_3040(struct struct15 *);
int32_t evaluate_expression(uint8_t *, int32_t *);
static int32_t func_3100(struct struct16 *, uint64_t);
int32_t buffer_insert(struct struct16 *, uint8_t *, char *);
void buffer_release(struct struct17 *);
uint32_t heap_pop(struct struct18 *, int32_t *);
struct struct19 *merge_lists(struct struct19 *, struct struct19 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
static void func_33f0(struct struct20 *, uint32_t, uint32_t, int32_t);
int32_t format_text(uint8_t *, uint64_t, uint8_t *, ...);
int32_t parse_header(struct struct22 *, struct struct21 *, uint64_t);
int32_t clip_rect(struct struct23 *, struct struct24 *);
double add_sample(struct struct25 *, double);
double deviation(struct struct26 *);
static double func_38d0(struct struct27 *);
static double func_38f0(struct struct28 *);
static double func_3910(struct struct29 *);
char *largest_shape(int32_t *, int32_t, double *);
static int32_t func_39d0(struct struct31 *, struct struct30 *);
int32_t rank_of(int32_t *, uint64_t, struct struct32 *);
uint32_t utf8_decode(uint8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static int32_t func_3c30(int32_t);
void program_20(int32_t);
static int32_t func_3d00(int32_t);
static int32_t func_3d50(int32_t *, int32_t);
int32_t program_21(int32_t);
static double func_3e20(char *, struct struct33 *);
static double func_3ec0(char *, ...);
int32_t program_22(uint32_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);
int32_t program_23(int32_t, struct struct34 *);
static void func_4070(struct struct35 *);
static int32_t func_4080(char *, struct struct35 *);
int32_t program_24(int32_t);
void shift(char *, int32_t);
int32_t program_25(void);
static int32_t func_4180(double);
int32_t program_26(int32_t);

static struct layout_of_rodata rodata;
static struct layout_of_data data;

static struct layout_of_rodata rodata = {
    .table_5000 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/\000\000\000\000\374\330\377\377\334\330\377\377\274\330\377\377\234\330\377\377|\330\377\377T\330\377\377<\330\377\377$\330\377\377"
        "\324\327\377\377\f\331\377\377\000\000\000\000%s %04d-%02d-%02d %02d:%02d:%02d\000Thu\000Fri\000Sat\000Sun\000Mon\000Tue",
    .table_50a9 = "Wed",
    .table_50b0 = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 },
    .table_50bc = "out of range\000not a number\000missing '='\000cut short\000unknown option\000 \t\000title\000%s\000width\000offset\000verbose\0000123"
        "456789abcdef\000none\000circle\000box\000triangle\000\000\000\030-DT\373!\t@\252LX\350z\266\333?%s %d\n\000all\000end\000%d %d\n\000%g\n\000iiiiii",
    .table_5178 = {
        105, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 64, 0, 0, 0, 0, 0, 0, 224, 63, 32, 32, 57, 57, 57,
        57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 57, 0, 115, 112, 97, 99,
        101, 0, 37, 100, 32, 37, 100, 32, 37, 115, 10, 0, 37, 115, 32, 37, 108, 100, 10, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 116, 104, 101, 32, 113, 117, 105, 99, 107, 32, 98, 114, 111, 119, 110, 32,
        102, 111, 120, 32, 106, 117, 109, 112, 115, 32, 111, 118, 101, 114, 32, 97, 32, 108, 97, 122, 121, 32,
        100, 111, 103, 0, 0, 0, 0, 0, 0, 0, 115, 97, 109, 101, 0, 110, 97, 110, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 248, 63,
    },
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_6d60 data_rel_ro_6d60 = {
    .table_6d60 = { "Thu", "Fri", "Sat", "Sun", "Mon", "Tue", (char *)rodata.table_50a9 },
    .field_6da0 = "width",
    .field_6da8 = 1,
    .table_6db0 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_6e00 = "circle",
    .table_6e08 = {
        (double (*)(void *))func_38d0, (double (*)(void *))"box", (double (*)(void *))func_38f0,
        (double (*)(void *))"triangle", (double (*)(void *))func_3910, 0, 0, (double (*)(void *))0x3c68UL,
        (double (*)(void *))0x3c90UL,
    },
    .field_6e60 = "all",
    .field_6e68 = (int32_t *)data.table_70e0,
    .table_6e70 = { (int32_t *)data.table_70f0, (int32_t *)"end", (int32_t *)data.table_70e8, (int32_t *)data.table_70f0 },
};
static struct layout_of_data data = { .table_70e0 = { 3, 0, 0, 0, 1 }, .table_70e8 = { 4, 0, 0, 0, 1 } };

static inline uint32_t bits_of_float32(float value)
{
    union { uint32_t bits; float value; } both = { .value = value };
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

#define is_space(c) (((*__ctype_b_loc())[c] & 0x2000) != 0)

static inline uint16_t rotate_left16(uint16_t x, uint64_t count)
{
    return x << (count & 15) | x >> (-count & 15);
}

static inline uint32_t rotate_left32(uint32_t x, uint64_t count)
{
    return x << (count & 31) | x >> (-count & 31);
}

static void func_21d0(void)
{
    *(int32_t *)(data.table_70e8 + 4) = 9;
}

static struct struct2 *func_21e0(struct struct2 *a1, int32_t a2)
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
    a1->field_14 = (v2 < v1 ? v1 : v2) + 1;
    struct struct2 *p4 = p->items_0[0];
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
    p->field_14 = (v4 < v3 ? v3 : v4) + 1;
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
    a1->field_14 = (v5 < v4 ? v4 : v5) + 1;
    int32_t v6 = p->field_14;
    struct struct2 *p4 = *(a1->items_0 + (v2 < v1));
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
            return func_21e0(a1, v1 <= v2);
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
        *(a1->items_0 + v3) = func_21e0(p, v2 < v1);
    return func_21e0(a1, v1 <= v2);
}

void avl_walk(struct struct3 *node, uint32_t a2, void (*callback)(uint64_t, uint64_t))
{
    for (; node; node = node->next) {
        uint32_t v1 = a2 + 1;
        uint32_t i = v1;
        for (struct struct4 *node2 = node->field_0; node2; node2 = node2->next) {
            uint32_t v2 = i + 1;
            uint32_t j = v2;
            for (struct struct5 *node3 = node2->field_0; node3; node3 = node3->next) {
                uint32_t v3 = j + 1;
                uint32_t k = v3;
                for (struct struct6 *node4 = node3->field_0; node4; node4 = node4->next) {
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
                        callback(node5->field_10, i2);
                        i2 = v5;
                    }
                    callback(node4->field_10, k);
                    k = v4;
                }
                callback(node3->field_10, j);
                j = v3;
            }
            callback(node2->field_10, i);
            i = v2;
        }
        callback(node->field_10, a2);
        a2 = v1;
    }
}

uint64_t base64_encode(uint8_t *a1, uint8_t *a2, uint64_t a3)
{
    if (!a3) {
        *a1 = 0;
        return 0;
    }
    uint64_t v1 = 1;
    uint64_t v2 = 2;
    uint8_t *p = a1;
    for (;;) {
        uint8_t v3 = a2[v1 - 1];
        uint32_t v4;
        if (v1 >= a3)
            v4 = v3 << 16;
        else
            v4 = (v3 << 16) | (a2[v1] << 8);
        uint8_t v5;
        uint8_t v8;
        if (v2 >= a3) {
            *(uint16_t *)p = ((uint16_t)rodata.table_5000[(v4 >> 12) & 0x3f] << 8) | *(rodata.table_5000 + (v4 >> 18));
            if (v1 >= a3) {
                p[2] = 61;
                v5 = 61;
                goto label_1;
            }
        } else {
            uint8_t v6 = a2[v1 + 1];
            uint32_t v7 = v4 | v6;
            *(uint16_t *)p = ((uint16_t)rodata.table_5000[(v7 >> 12) & 0x3f] << 8) | *(rodata.table_5000 + (v7 >> 18));
            if (v1 >= a3) {
                p[2] = 61;
                v8 = v4 | v6;
                v5 = rodata.table_5000[v8 & 0x3f];
                goto label_1;
            }
            v4 = v7;
        }
        p[2] = rodata.table_5000[(v4 >> 6) & 0x3f];
        if (v2 >= a3) {
            v5 = 61;
        } else {
            v8 = v4;
            v5 = rodata.table_5000[v8 & 0x3f];
        }
    label_1:
        p[3] = v5;
        if (v1 + 2 >= a3)
            break;
        v1 += 3;
        v2 += 3;
        p += 4;
    }
    p[4] = 0;
    return p - a1 + 4;
}

int32_t base64_decode(uint8_t *a1, char *text)
{
    char c = *text;
    if (!c || c == '=')
        return 0;
    int32_t result = 0;
    int32_t c2 = c;
    uint32_t v1 = 0;
    int32_t v2 = 0;
    for (;;) {
        char *match = strchr((const char *)rodata.table_5000, c2);
        if (!match)
            break;
        int32_t v3 = v2 + 6;
        v1 = (v1 << 6) | ((uint64_t)match - (uint64_t)&rodata);
        if (v3 >= 8) {
            v2 -= 2;
            a1[result] = v1 >> (v2 & 0x1f);
            char c3 = text[1];
            result++;
            if (!c3)
                return result;
            c2 = c3;
        } else {
            char c4 = text[1];
            if (!c4)
                return result;
            c2 = c4;
            v2 = v3;
        }
        if ((uint8_t)c2 == '=')
            return result;
        text++;
    }
    return -1;
}

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    if (a2 < 2)
        return -4;
    char c = *text;
    char c2 = text[1];
    if (c)
        return -1;
    int32_t v1 = c2;
    int32_t result = 0;
    int32_t v2 = 2;
    int32_t i = 200;
    for (;;) {
        switch (c) {
        case 0:
            *(int32_t *)(frame.local_50 + result * 4L) = v1;
            result++;
            break;
        case 1: {
            int32_t v3 = result - 1;
            *(int32_t *)(frame.local_50 + (result - 2) * 4L) += *(int32_t *)(frame.local_50 + v3 * 4L);
            result = v3;
            break;
        }
        case 2: {
            int32_t v4 = result - 1;
            *(int32_t *)(frame.local_50 + (result - 2) * 4L) -= *(int32_t *)(frame.local_50 + v4 * 4L);
            result = v4;
            break;
        }
        case 3: {
            int32_t v5 = result - 1;
            *(int32_t *)(frame.local_50 + (result - 2) * 4L) *= *(int32_t *)(frame.local_50 + v5 * 4L);
            result = v5;
            break;
        }
        case 4:
            *(int32_t *)(frame.local_50 + result * 4L) = *(int32_t *)(frame.local_50 + (result - 1) * 4L);
            result++;
            break;
        case 5: {
            uint64_t v6 = *(uint64_t *)(frame.local_54 + (result - 1) * 4L);
            *(uint64_t *)(frame.local_50 + (result - 2) * 4L) = (v6 << 32) | (v6 >> 32);
            break;
        }
        case 6:
            result--;
            v2 = *(frame.local_50 + result * 4L) & 1 ? v1 & 0x1e : v2;
            break;
        case 7:
            *(int32_t *)(frame.local_50 + (result - 1) * 4L) = (uint32_t)*(int32_t *)(frame.local_50 + (result - 1) * 4L) >> (v1 & 7);
            break;
        case 8:
            result--;
            break;
        case 9:
            *a3 = (*(int32_t *)(frame.local_50 + (result - 2) * 4L) << 8) ^ *(int32_t *)(frame.local_50 + (result - 1) * 4L);
            return result;
        default:
            return -3;
        }
        if (i == 1 || v2 + 1 >= a2)
            return -4;
        c = text[v2];
        char c3 = text[v2 + 1L];
        if (c && result < 2)
            return -1;
        v1 = c3;
        i--;
        v2 += 2;
        if (result == 16)
            return -2;
    }
    return -3;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_6d60.table_6d60 + (int32_t)(v1 - a3 / 604800 * 7));
    uint32_t i = 1970;
    int32_t v2;
    for (;;) {
        v2 = rotate_left32(i * 0xc28f5c29U, 28) < 0xa3d70b;
        int32_t v3;
        if (i & 3)
            v3 = 0;
        else
            v3 = rotate_left32(i * 0xc28f5c29U, 30) > 0x28f5c28 ? 1 : v2;
        if (v1 <= (int32_t)(365U - (v3 == 0)))
            break;
        v1 = v1 - v3 - 365;
        i++;
    }
    uint8_t *p2 = rodata.table_50b0;
    int32_t j = 0;
    int32_t v5;
    for (;;) {
        int32_t v4 = *p2;
        v5 = j + 1;
        if (j == 1 && !(i & 3)) {
            if (i % 100 == 0)
                v4 += v2;
            else
                v4++;
        }
        if (v1 < v4)
            break;
        p2++;
        v1 -= v4;
        j = v5;
    }
    return snprintf(buffer, size, "%s %04d-%02d-%02d %02d:%02d:%02d", p, i, v5, v1 + 1, a3 % 86400 / 3600, a3 % 86400 / 60 - a3 % 86400 / 3600 * 60, a3 % 60);
}

static struct struct12 *func_2b30(char *right)
{
    char *p = right;
    uint32_t v1 = 5381;
    uint64_t v2 = 96;
    uint32_t v3 = 12;
    for (;;) {
        uint8_t v4 = *p;
        if (!v4)
            break;
        v1 = v1 * 33 + v4;
        v3 = v1 % 13;
        p++;
        v2 = v3 * 8L;
    }
    struct struct12 *node = (struct struct12 *)((uint8_t *)data.table_7100 + v2);
    for (struct struct12 *node2 = *(data.table_7100 + v3); node2 && strcmp((char *)node2 + 12, right); node2 = node2->next)
        node = node2;
    return node;
}

int32_t map_add(char *text, int32_t a2)
{
    struct struct12 *node = func_2b30(text);
    struct struct12 *node2 = node->next;
    if (!node2) {
        struct struct12 *block = calloc(1, strlen(text) + 17);
        node->next = block;
        if (!block)
            return -1;
        strcpy(block->text_c, text);
        node2 = node->next;
    }
    int32_t result = node2->field_8 + a2;
    node2->field_8 = result;
    return result;
}

int32_t map_remove(char *text)
{
    struct struct12 *node = func_2b30(text);
    struct struct12 *memory = node->next;
    if (!memory)
        return -1;
    int32_t result = memory->field_8;
    node->next = memory->next;
    free(memory);
    return result;
}

int32_t channel_open(struct struct13 *a1, uint64_t size, struct struct14 **a3, uint64_t a4, uint64_t a5, uint64_t a6)
{
    if (size - 1 >= 64)
        return -22;
    struct struct14 *p = a1->callback_0(24, size, a3, a4, a5, a6);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        void *p2 = (void *)((uint64_t (*)(uint64_t))a1->callback_0)(size);
        p->field_0 = p2;
        if (!p2) {
            result = -2;
        } else {
            uint64_t v1 = ((uint64_t (*)(uint64_t))a1->callback_0)(size * 2);
            void *destination = p->field_0;
            p->field_8 = v1;
            if (v1) {
                memset(destination, 42, size);
                p->field_10 = size;
                *a3 = p;
                return 0;
            }
            a1->callback_8(destination);
            result = -3;
        }
        a1->callback_8(p);
    }
    *a3 = NULL;
    return result;
}

char *apply_line(int32_t *a1, char *text)
{
    char *buffer[2];

    char *text2 = text + strspn(text, " \t");
    char c = *text2;
    if (c && c != '#') {
        char *match = strchr(text2, 61);
        if (!match)
            return "missing '='";
        if (match - 5 != text2 || strncmp(text2, "title", 5)) {
            uint64_t size = 5;
            uint64_t i = 0;
            char **p = (char **)&data_rel_ro_6d60.field_6da0;
            for (;;) {
                char *right = *p;
                if (size == match - text2 && !memcmp(text2, right, size))
                    break;
                if (i == 2)
                    return "unknown option";
                size = strlen(p[3]);
                i++;
                p += 3;
            }
            errno = 0;
            int64_t v1 = strtol(match + 1, buffer, 0);
            if (!errno) {
                char *p2 = buffer[0];
                if (match + 1 != p2 && !*p2) {
                    if (v1 < *(int64_t *)(&data_rel_ro_6d60.field_6da8 + i * 3) || *(data_rel_ro_6d60.table_6db0 + i * 3) < v1)
                        return (char *)rodata.table_50bc;
                    a1[i] = v1;
                    return NULL;
                }
            }
            return "not a number";
        }
        if (snprintf((char *)(a1 + 3), 12, "%s", match + 1) > 11)
            return "cut short";
    }
    return NULL;
}

static int32_t func_2ef0(struct struct15 *a1)
{
    int32_t result = func_3040(a1);
    uint8_t *p = a1->field_0;
    while (!((*p - 43) & 0xfd)) {
        a1->field_0 = p + 1;
        uint8_t v1 = *p;
        uint32_t v2 = func_3040(a1);
        p = a1->field_0;
        result = v1 == '+' ? result + v2 : result - v2;
    }
    return result;
}

static int32_t func_2f50(struct struct15 *a1)
{
    uint8_t *p = a1->field_0;
    uint8_t *p2 = p + 1;
    int32_t v1 = 1;
    uint8_t v2;
    for (;;) {
        v2 = p2[-1];
        if (v2 != '-')
            break;
        a1->field_0 = p2;
        v1 = -v1;
        p = p2;
        p2++;
    }
    if (v2 == '(') {
        a1->field_0 = p + 1;
        int32_t v3 = func_2ef0(a1);
        uint8_t *p3 = a1->field_0;
        if (*p3 == ')')
            a1->field_0 = p3 + 1;
        else
            a1->field_8 = 1;
        return v3 * v1;
    }
    if ((uint8_t)(v2 - '0') >= 10)
        a1->field_8 = 1;
    int32_t v4 = 0;
    int32_t result = 0;
    for (uint8_t *p4 = a1->field_0 + 1; (uint8_t)(p4[-1] - '0') < 10; p4++) {
        a1->field_0 = p4;
        v4 = (int8_t)p4[-1] + v4 * 10 - 48;
        result = v4 * v1;
    }
    return result;
}

static uint32_t func_3040(struct struct15 *a1)
{
    uint32_t result = func_2f50(a1);
    uint8_t *p = a1->field_0;
    uint8_t v1 = *p;
    if (v1 != '*' && v1 != '/')
        return result;
    uint8_t v2;
    do {
        a1->field_0 = p + 1;
        uint8_t v3 = *p;
        uint32_t v4 = func_2f50(a1);
        if (v3 == '/' && !v4)
            a1->field_8 = 2;
        else if (v3 == '*')
            result *= v4;
        else
            result /= v4;
        p = a1->field_0;
        v2 = *p;
    } while (v2 == '*' || v2 == '/');
    return result;
}

int32_t evaluate_expression(uint8_t *a1, int32_t *a2)
{
    struct struct15 local;

    local.field_0 = a1;
    local.field_8 = 0;
    int32_t v1 = func_2ef0(&local);
    uint8_t *p = local.field_0;
    *a2 = v1;
    if (*p)
        return 3;
    return local.field_8;
}

static int32_t func_3100(struct struct16 *a1, uint64_t a2)
{
    uint64_t v1 = a1->field_10;
    uint64_t size;
    if (v1) {
        if (v1 >= a2)
            return 0;
        size = v1 * 2;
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
        size *= 2;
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
        int32_t result = func_3100(a1, (uint64_t)p + length + 1);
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
    int32_t v3 = a1->items_8[v2];
    a1->field_0 = v2;
    uint64_t v4 = 1;
    uint64_t v5 = 0;
    while (v4 < v2) {
        int32_t v6 = a1->items_8[v4];
        uint64_t v7 = v5 * 2 + 2;
        if (v7 < v2) {
            int32_t v8 = a1->items_8[v7];
            if (v6 > v8) {
                if (v3 <= v8)
                    break;
                v4 = v7;
                v6 = v8;
                a1->items_8[v5] = v6;
                v5 = v4;
                v4 = v4 * 2 + 1;
                continue;
            }
        }
        if (v6 >= v3)
            break;
        a1->items_8[v5] = v6;
        v5 = v4;
        v4 = v4 * 2 + 1;
    }
    a1->items_8[v5] = v3;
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
    *p = !node ? node2 : node;
    return local;
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t a4, int32_t a5, int32_t a6)
{
    if (a4 <= 0)
        return;
    int32_t i = 0;
    int32_t v1 = 0;
    int32_t v2 = 0;
    do {
        int32_t *p = a3;
        for (int64_t j = 0; j < a6; j++) {
            int32_t v3 = a1[v1 + j];
            if (a5 > 0) {
                int32_t *p2 = a2 + v2;
                int32_t *p3 = p;
                for (;;) {
                    int32_t *p4 = p2 + 1;
                    v3 += *p2 * *p3;
                    p3 += a6;
                    if (p4 == a2 + (v2 + (int64_t)a5))
                        break;
                    p2 = p4;
                }
            }
            a1[v1 + j] = v3;
            p++;
        }
        v2 += a5;
        v1 += a6;
    } while (++i != a4);
}

static void func_33f0(struct struct20 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_33f0 frame;

    uint64_t i = 1;
    for (;;) {
        uint32_t v1 = a2 / a3;
        (&frame.local_1d)[i] = "0123456789abcdef"[a2 % a3];
        if (a2 < a3)
            break;
        i++;
        a2 = v1;
    }
    uint8_t *p = a1->field_0;
    uint8_t *p2 = a1->field_8;
    int32_t v2 = i;
    if (v2 < a4) {
        int32_t j = a4 - 1;
        do {
            if (p2 > p) {
                a1->field_0 = p + 1;
                *p = 48;
                p = a1->field_0;
                p2 = a1->field_8;
            }
        } while (--j != v2 - 1);
    }
    uint8_t *p3 = frame.local_1c + v2;
    for (;;) {
        if (p2 > p) {
            uint8_t v3 = p3[-1];
            a1->field_0 = p + 1;
            *p = v3;
        }
        if (p3 + 28 == frame.local_1c + (v2 - (int64_t)(uint32_t)(v2 - 1) + 28))
            break;
        p = a1->field_0;
        p3--;
        p2 = a1->field_8;
    }
}

int32_t format_text(uint8_t *a1, uint64_t a2, uint8_t *a3, ...)
{
    struct frame_of_format_text frame;
    va_list unnamed;
    va_start(unnamed, a3);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    copy_arguments64(&unnamed, frame.argument_0, 128);
    frame.local_80.field_8 = a1 + (a2 - 1);
    frame.local_60 = frame.argument_0;
    *(uint64_t *)(frame.local_50 + 6) = v1;
    *(uint64_t *)(frame.local_50 + 8) = v2;
    *(uint64_t *)(frame.local_50 + 10) = v3;
    frame.local_58 = frame.local_50;
    uint8_t v4 = *a3;
    frame.local_80.field_0 = a1;
    frame.local_68 = 24;
    int32_t result;
    if (!v4) {
        result = 0;
    } else {
        uint8_t *p11;
        for (;;) {
            if (v4 == '%') {
                uint8_t *p = a3 + 1;
                int32_t v5 = 0;
                uint8_t v6;
                for (;;) {
                    v6 = *p;
                    a3 = p + 1;
                    if ((uint8_t)(v6 - '0') >= 10)
                        break;
                    p = a3;
                    v5 = (int8_t)(v6 - '0') + v5 * 10;
                }
                switch (v6) {
                case 'd': {
                    uint32_t v7 = frame.local_68;
                    int32_t v8;
                    if (v7 >= 48) {
                        uint8_t **p2 = frame.local_60;
                        v8 = *(int32_t *)p2;
                        frame.local_60 = p2 + 1;
                    } else {
                        v8 = *(int32_t *)((uint8_t *)frame.local_58 + v7);
                        frame.local_68 = v7 + 8;
                    }
                    if (v8 < 0) {
                        uint8_t *p3 = frame.local_80.field_0;
                        if (frame.local_80.field_8 > p3) {
                            *p3 = 45;
                            frame.local_80.field_0 = p3 + 1;
                        }
                        v8 = -v8;
                    }
                    func_33f0(&frame.local_80, v8, 10, v5);
                    break;
                }
                case 's': {
                    uint32_t v9 = frame.local_68;
                    uint8_t **p4;
                    if (v9 >= 48) {
                        p4 = frame.local_60;
                        frame.local_60 = p4 + 1;
                    } else {
                        int32_t *p5 = frame.local_58;
                        frame.local_68 = v9 + 8;
                        p4 = (uint8_t **)((uint8_t *)p5 + v9);
                    }
                    uint8_t *p6 = *p4;
                    uint8_t v10 = *p6;
                    if (!v10)
                        break;
                    uint8_t *p7 = frame.local_80.field_8;
                    uint8_t *p8 = frame.local_80.field_0;
                    bool v11 = 0;
                    do {
                        if (p8 < p7) {
                            *p8 = v10;
                            p8++;
                            v11 = 1;
                        }
                        p6++;
                        v10 = *p6;
                    } while (v10);
                    if (!v11)
                        break;
                    frame.local_80.field_0 = p8;
                    break;
                }
                case 'x': {
                    uint32_t v12 = frame.local_68;
                    uint8_t **p9;
                    if (v12 >= 48) {
                        p9 = frame.local_60;
                        frame.local_60 = p9 + 1;
                    } else {
                        int32_t *p10 = frame.local_58;
                        frame.local_68 = v12 + 8;
                        p9 = (uint8_t **)((uint8_t *)p10 + v12);
                    }
                    func_33f0(&frame.local_80, *(int32_t *)p9, 16, v5);
                    break;
                }
                default:
                    p11 = frame.local_80.field_0;
                    if (!v6)
                        goto label_1;
                    if (frame.local_80.field_8 <= p11)
                        break;
                    *p11 = v6;
                    v4 = *a3;
                    frame.local_80.field_0 = p11 + 1;
                    if (v4)
                        continue;
                    goto label_2;
                }
                a3 = p;
            } else {
                uint8_t *p12 = frame.local_80.field_0;
                if (frame.local_80.field_8 > p12) {
                    *p12 = v4;
                    frame.local_80.field_0 = p12 + 1;
                }
            }
            v4 = a3[1];
            if (!v4)
                break;
            a3++;
        }
    label_2:
        p11 = frame.local_80.field_0;
    label_1:
        result = (uint64_t)p11 - (uint64_t)a1;
        a1 = p11;
    }
    *a1 = 0;
    return result;
}

int32_t parse_header(struct struct22 *a1, struct struct21 *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    uint8_t v1 = a2->field_0 >> 5;
    uint8_t v2 = (a1->field_0 & 0xf8) | v1;
    a1->field_0 = v2;
    if (!v1)
        return -2;
    a1->field_0 = (v2 & 0xf7) | ((a2->field_0 >> 1) & 8);
    *(uint16_t *)&a1->field_0 = (((a2->field_0 << 8) | a2->field_1) << 4) | (a1->field_0 & 0xf);
    uint16_t v3 = rotate_left16(a2->field_2, 8);
    a1->field_2 = v3;
    a1->field_4 = __builtin_bswap32(a2->field_4);
    if (v3 > a3 - 8)
        return -3;
    a1->field_8 = a2->bytes_8;
    return v3 + 8;
}

int32_t clip_rect(struct struct23 *a1, struct struct24 *a2)
{
    int16_t v1 = a2->field_0;
    int16_t v2 = a1->field_0;
    int16_t v3 = a2->field_2;
    int16_t v4 = a1->field_2;
    uint16_t v5 = a2->field_6;
    uint16_t v6 = a1->field_6;
    int32_t v7 = v2 <= v1 ? v1 : v2;
    int16_t v8 = v7;
    int32_t v9 = a2->field_4 + v1;
    int32_t v10 = v2 + a1->field_4;
    int32_t v11 = v10 < v9 ? v10 : v9;
    if (v11 > v8) {
        int32_t v12 = v4 <= v3 ? (uint16_t)v3 : v4;
        int16_t v13 = v12;
        int32_t v14 = v5 + v3;
        int32_t v15 = v6 + v4;
        int32_t v16 = v15 < v14 ? v15 : v14;
        if (v16 > v13) {
            a1->field_0 = v8;
            uint16_t v17 = v11 - v7;
            a1->field_4 = v17;
            uint16_t v18 = v16 - v12;
            a1->field_6 = v18;
            a1->field_2 = v13;
            return v17 * v18;
        }
    }
    return 0;
}

double add_sample(struct struct25 *a1, double a2)
{
    float x = float32_from_bits(bits_of_float64(a2));
    if (__builtin_isnan(x))
        return a2;
    uint32_t v1 = a1->field_0;
    a1->field_0 = v1 + 1;
    if (!v1) {
        *(uint64_t *)&a1->field_18 = ((uint64_t)bits_of_float32(x) << 32) | bits_of_float32(x);
    } else {
        if (x < a1->field_18)
            a1->field_18 = x;
        if (a1->field_1c < x)
            a1->field_1c = x;
    }
    double x2 = a1->field_8;
    double x3 = a1->field_10;
    double x4 = x - x2;
    double x5 = x4 / (v1 + 1);
    a1->field_8 += x5;
    double result = (x - (x2 + x5)) * x4;
    a1->field_10 = result + x3;
    return result;
}

double deviation(struct struct26 *a1)
{
    uint32_t v1 = a1->field_0;
    if (v1 <= 1)
        return 0.0;
    double x = a1->field_10 / (v1 - 1);
    bool v2 = !(__builtin_isnan(x) != 0);
    if (v2 && !(x > 0.0) && v2 && x != 0.0)
        return sqrt(x);
    return __builtin_sqrt(x);
}

static double func_38d0(struct struct27 *a1)
{
    double x = a1->field_8;
    return 3.141592653589793 * x * x;
}

static double func_38f0(struct struct28 *a1)
{
    return (double)a1->field_8 * a1->field_c;
}

static double func_3910(struct struct29 *a1)
{
    double x = (double)a1->field_8;
    return 0.4330127018922193 * x * x;
}

char *largest_shape(int32_t *a1, int32_t a2, double *a3)
{
    *a3 = 0.0;
    if (a2 <= 0)
        return "none";
    int32_t *p = a1;
    char *p2 = "none";
    double x = 0.0;
    do {
        int32_t v1 = *p;
        if ((uint32_t)v1 <= 2) {
            double x2 = (*(data_rel_ro_6d60.table_6e08 + v1 * 2L))(p);
            *a3 += x2;
            if (x < x2) {
                p2 = *(char **)(&data_rel_ro_6d60.field_6e00 + *p * 2L);
                x = x2;
            }
        }
        p += 4;
    } while (p != a1 + a2 * 4L);
    return p2;
}

static int32_t func_39d0(struct struct31 *a1, struct struct30 *a2)
{
    int32_t v1 = a2->field_0;
    int32_t v2 = a1->field_0;
    if (v2 != v1)
        return v2 <= v1 ? 1 : -1;
    return strcmp((char *)a1 + 4, (char *)a2 + 4);
}

int32_t rank_of(int32_t *items, uint64_t count, struct struct32 *a3)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_39d0);
    uint64_t v1 = 0;
    while (v1 < count) {
        uint64_t v2 = (count + v1) >> 1;
        int64_t v3 = (((count + v1) & ~1) + v2) << 2;
        int32_t *p = (int32_t *)((uint8_t *)items + v3);
        int32_t v4 = *p;
        int32_t v5 = a3->field_0;
        if (v5 == v4) {
            int32_t order = strcmp((char *)a3 + 4, (const char *)(p + 1));
            if (order < 0) {
                count = v2;
                continue;
            }
            if (!order)
                return (v3 >> 2) * 0xaaaaaaabU + 1;
        } else if (v5 > v4) {
            count = v2;
            continue;
        }
        v1 = v2 + 1;
    }
    return 0;
}

uint32_t utf8_decode(uint8_t *a1, uint64_t a2, uint32_t *a3)
{
    if (!a2)
        return 0;
    uint8_t v1 = *a1;
    if ((int8_t)v1 >= 0) {
        *a3 = v1;
        return 1;
    }
    uint32_t result;
    uint8_t v2;
    uint32_t v3;
    if ((v1 & 0xe0) == 192) {
        result = 2;
        v2 = v1 & 0x1f;
        v3 = 128;
    } else if ((v1 & 0xf0) == 224) {
        result = 3;
        v2 = v1 & 0xf;
        v3 = 2048;
    } else {
        if ((v1 & 0xf8) != 240)
            return -1;
        result = 4;
        v2 = v1 & 7;
        v3 = 0x10000;
    }
    if (result > a2)
        return -2;
    uint8_t *p = a1 + 1;
    uint32_t v4 = v2;
    do {
        uint8_t v5 = *p;
        if ((v5 & 0xc0) != 128)
            return -1;
        v4 = (v4 << 6) | (v5 & 0x3f);
    } while (++p != a1 + result);
    if (v3 > v4 || v4 >= 0x110000 || v4 - 55296 < 2048)
        return -3;
    *a3 = v4;
    return result;
}

int32_t wildcard_match(char *text, uint8_t *a2)
{
    char *p = NULL;
    uint8_t *p2 = NULL;
    for (;;) {
        uint8_t v1 = *a2;
        if (!v1)
            break;
        char c = *text;
        char *p3 = text + 1;
        if (c == '*') {
            p = text;
            p2 = a2;
        } else {
            if (c != '?' && c != (int8_t)v1) {
                if (!p)
                    return 0;
                a2 = p2 + 1;
                text = p + 1;
                p2 = a2;
                continue;
            }
            a2++;
        }
        text = p3;
    }
    char c2;
    for (;;) {
        c2 = *text;
        if (c2 != '*')
            break;
        text++;
    }
    return c2 == 0;
}

static int32_t func_3c30(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = *(int32_t **)(&data_rel_ro_6d60.field_6e68 + a1 * 3L);
    for (;;) {
        result += *p;
        switch (p == *(data_rel_ro_6d60.table_6e70 + a1 * 3L) - 1) {
        case 0:
            p++;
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
    char **p = (char **)&data_rel_ro_6d60.field_6e60;
    int32_t i = 0;
    do {
        int32_t v1 = func_3c30(i);
        printf("%s %d\n", *p, v1);
        p += 3;
    } while (++i <= a1);
}

static int32_t func_3d00(int32_t a1)
{
    int32_t *p = __builtin_alloca(((a1 * 4L + 15) & ~0xf) + 512);
    if (a1 > 0) {
        int64_t i = 0;
        do {
            p[i + 64] = i * i;
        } while (++i != a1);
    }
    return p[a1 / 2 + 64L] + p[a1 - 1 + 64L];
}

static int32_t func_3d50(int32_t *a1, int32_t a2)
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
        longjmp((struct __jmp_buf_tag *)data.table_7180, value);
    return value;
}

int32_t program_21(int32_t a1)
{
    _Alignas(64) int32_t buffer[26];

    void *volatile kept_for_longjmp = &buffer;
    buffer[0] = a1;
    *(uint64_t *)(buffer + 1) = 0x300000002UL;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_7180);
    if (!v1)
        func_3d50(buffer, 3);
    int32_t v2 = func_3d00(a1 + 9);
    int32_t v3 = func_3d50(buffer, 2);
    int32_t result = printf("%d %d\n", v3, v2);
    return result;
}

static double func_3e20(char *text, struct struct33 *a2)
{
    char c = *text;
    if (!c)
        return 0.0;
    double result = 0.0;
    for (;;) {
        text++;
        if (c == 'i') {
            uint32_t v1 = a2->field_0;
            double *p;
            if (v1 >= 48) {
                p = a2->field_8;
                a2->field_8 = p + 1;
            } else {
                double *p2 = a2->field_10;
                a2->field_0 = v1 + 8;
                p = (double *)((uint8_t *)p2 + v1);
            }
            c = *text;
            result = result + result + *(int32_t *)p;
            if (!c)
                break;
        } else {
            uint32_t v2 = a2->field_4;
            double *p3;
            if (v2 >= 176) {
                p3 = a2->field_8;
                a2->field_8 = p3 + 1;
            } else {
                double *p4 = a2->field_10;
                a2->field_4 = v2 + 16;
                p3 = (double *)((uint8_t *)p4 + v2);
            }
            c = *text;
            result = result + result + *p3;
            if (!c)
                return result;
        }
    }
    return result;
}

static double func_3ec0(char *text, ...)
{
    struct frame_of_func_3ec0 frame;
    va_list unnamed;
    va_start(unnamed, text);

    uint64_t v1 = va_arg(unnamed, uint64_t);
    uint64_t v2 = va_arg(unnamed, uint64_t);
    uint64_t v3 = va_arg(unnamed, uint64_t);
    uint64_t v4 = va_arg(unnamed, uint64_t);
    uint64_t v5 = va_arg(unnamed, uint64_t);
    double x = va_arg(unnamed, double);
    double x2 = va_arg(unnamed, double);
    double x3 = va_arg(unnamed, double);
    double x4 = va_arg(unnamed, double);
    double x5 = va_arg(unnamed, double);
    double x6 = va_arg(unnamed, double);
    double x7 = va_arg(unnamed, double);
    double x8 = va_arg(unnamed, double);
    copy_arguments64(&unnamed, frame.argument_0, 2);
    *(uint64_t *)(frame.local_c0 + 8) = v1;
    *(uint64_t *)(frame.local_c0 + 16) = v2;
    *(uint64_t *)(frame.local_c0 + 24) = v3;
    *(uint64_t *)(frame.local_c0 + 32) = v4;
    *(uint64_t *)(frame.local_c0 + 40) = v5;
    *(double *)(frame.local_c0 + 48) = x;
    *(double *)(frame.local_c0 + 64) = x2;
    *(double *)(frame.local_c0 + 80) = x3;
    *(double *)(frame.local_c0 + 96) = x4;
    *(double *)(frame.local_c0 + 112) = x5;
    *(double *)(frame.local_c0 + 128) = x6;
    *(double *)(frame.local_c0 + 144) = x7;
    *(double *)(frame.local_c0 + 160) = x8;
    frame.local_d8.field_0 = 8;
    frame.local_d8.field_8 = (double *)frame.argument_0;
    frame.local_d8.field_4 = 48;
    frame.local_d8.field_10 = (double *)frame.local_c0;
    return func_3e20(text, &frame.local_d8);
}

int32_t program_22(uint32_t a1, uint64_t a2, uint64_t a3, uint64_t a4, uint64_t a5, uint64_t a6)
{
    printf("%g\n", func_3ec0((char *)rodata.table_5178, (uint64_t)a1, a3, a4, a5, a6, 2.5));
    return printf("%g\n", func_3ec0("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 0.5, 6UL, 7UL));
}

int32_t program_23(int32_t a1, struct struct34 *a2)
{
    char *text;
    if (a1 < 6)
        text = "  99999999999999999999999";
    else
        text = a2->field_8;
    errno = 0;
    int64_t v1 = strtol(text, NULL, 10);
    if (is_space((uint8_t)text[a1]))
        puts("space");
    return printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

static void func_4070(struct struct35 *a1)
{
    a1->field_0 = 0;
    a1->field_8 = 0;
    a1->field_10 = 0;
    a1->field_18 = 0;
    a1->field_20 = 0;
    a1->field_28 = 0;
}

static int32_t func_4080(char *text, struct struct35 *a2)
{
    return printf("%s %ld\n", text, a2->field_28);
}

int32_t program_24(int32_t a1)
{
    struct frame_of_program_24 frame;

    __builtin_memcpy(frame.local_5e, "a short label", 14);
    frame.local_50.field_28 = a1;
    func_4080(frame.local_5e, &frame.local_50);
    func_4070(&frame.local_50);
    return func_4080(frame.local_5e + a1, &frame.local_50);
}

void shift(char *text, int32_t a2)
{
    __builtin_memmove(text + a2, text, 32);
}

int32_t program_25(void)
{
    struct frame_of_program_25 frame;

    __builtin_memcpy(frame.local_50, "the quick brown fox jumps over a lazy dog\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000", 64);
    shift(frame.local_50, 3);
    return puts(frame.local_50);
}

static int32_t func_4180(double a1)
{
    if (a1 == 1.5)
        puts("same");
    return putc(46, stdout);
}

int32_t program_26(int32_t a1)
{
    func_4180(a1 + 0.5);
    return func_4180(strtod("nan", NULL));
}
