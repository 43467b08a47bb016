/*
 * Decompiled by flatline. To build it:
 *
 *     cc -O2 -fwrapv -fno-strict-aliasing -ffp-contract=off -shared -fPIC this.c -o library.so -lm
 */

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

struct __jmp_buf_tag;
struct struct10;
struct struct3;

struct frame_of_apply_line {
    uint8_t padding_0[8];
    char *local_38;
    int64_t local_30;
    uint64_t local_28;
    char *local_20;
    uint64_t local_18;
} __attribute__((aligned(16)));

struct struct11 {
    char *field_0;
    char *field_8;
};

struct frame_of_format_text {
    uint8_t padding_0[12];
    int32_t local_104;
    uint8_t padding_16[16];
    struct struct11 local_f0;
    uint8_t padding_48[12];
    int32_t local_d4;
    char *local_d0;
    uint8_t padding_72[4];
    int32_t local_c4;
    char *local_c0[24];
    char *argument_0[128];
} __attribute__((aligned(16)));

struct struct22 {
    uint32_t field_0;
    uint32_t field_4;
    double *field_8;
    double *field_10;
};

struct frame_of_func_48fd {
    struct struct22 local_e0;
    double local_c8;
    uint8_t local_c0[192];
    uint8_t argument_0[16];
} __attribute__((aligned(16)));

struct frame_of_func_373e {
    char local_20[12];
    int32_t local_14;
} __attribute__((aligned(16)));

struct frame_of_merge_lists {
    struct struct10 *local_20;
    struct struct10 **local_18;
} __attribute__((aligned(16)));

struct frame_of_program_21 {
    uint8_t padding_0[48];
    uint64_t local_90;
    uint8_t padding_56[8];
    int32_t local_80[26];
} __attribute__((aligned(64)));

struct struct25 {
    uint8_t padding_0[40];
    int64_t field_28;
};

struct frame_of_program_24 {
    uint64_t local_60;
    uint8_t padding_8[8];
    struct struct25 local_50;
    uint8_t padding_64[2];
    char local_1e[14];
} __attribute__((aligned(16)));

struct frame_of_program_25 {
    uint8_t padding_0[16];
    char local_50[64];
} __attribute__((aligned(16)));

struct frame_of_run_program {
    uint32_t local_70[19];
    uint32_t local_24;
    uint8_t padding_80[2];
    char local_1e;
    char local_1d;
    int32_t local_1c;
    int32_t local_18;
    int32_t local_14;
} __attribute__((aligned(16)));

struct struct24 {
    struct struct3 *items_0[1];
    int32_t field_8;
};

struct layout_of_data {
    uint8_t table_70e0[8];
    uint8_t table_70e8[8];
    uint8_t table_70f0[16];
    char *field_7100;
    int32_t *field_7108;
    int32_t *table_7110[6];
    struct struct24 table_7140[8];
    uint8_t table_71c0[200];
} __attribute__((aligned(32)));

struct layout_of_data_rel_ro_6da0 {
    char *table_6da0[8];
    char *field_6de0;
    int64_t field_6de8;
    int64_t table_6df0[10];
    char *field_6e40;
    double (*table_6e48[7])(void *, double);
} __attribute__((aligned(32)));

struct layout_of_rodata {
    uint8_t table_5000[112];
    uint8_t table_5070[12];
    uint8_t table_507c[380];
} __attribute__((aligned(32)));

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
    void *(*callback_0)(uint64_t, uint64_t, void *);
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
    void *field_0;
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
    uint8_t field_0;
    uint16_t field_2;
    int32_t field_4;
    uint8_t *field_8;
};

struct struct13 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct14 {
    int16_t field_0;
    int16_t field_2;
    uint16_t field_4;
    uint16_t field_6;
};

struct struct15 {
    uint32_t field_0;
    double field_8;
    double field_10;
    float field_18;
    float field_1c;
};

struct struct16 {
    uint32_t field_0;
    uint8_t padding_4[12];
    double field_10;
};

struct struct17 {
    uint8_t padding_0[8];
    double field_8;
};

struct struct18 {
    uint8_t padding_0[8];
    float field_8;
    float field_c;
};

struct struct19 {
    uint8_t padding_0[8];
    int32_t field_8;
};

struct struct20 {
    int32_t field_0;
    char text_4[1];
};

struct struct21 {
    int32_t field_0;
    char text_4[1];
};

struct struct23 {
    uint8_t padding_0[8];
    char *field_8;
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

static int32_t func_21d0(struct struct1 *);
static void func_21ef(struct struct1 *);
static struct struct1 *func_2238(struct struct1 *, int32_t);
struct struct1 *avl_insert(struct struct1 *, struct struct1 *);
void avl_walk(struct struct2 *, uint32_t, void (*)(uint64_t, uint64_t, uint64_t));
uint64_t base64_encode(uint8_t *, uint8_t *, uint64_t);
int32_t base64_decode(uint8_t *, char *);
int32_t run_program(char *, int32_t, int32_t *);
static uint32_t func_28bf(int32_t);
int32_t format_date(char *, uint64_t, uint32_t);
static struct struct3 *func_2b0d(uint8_t *);
int32_t map_add(uint8_t *, int32_t);
int32_t map_remove(uint8_t *);
int32_t channel_open(struct struct4 *, uint64_t, struct struct5 **);
char *apply_line(int32_t *, char *);
static int32_t func_3021(struct struct6 *);
static uint32_t func_3140(struct struct6 *);
static int32_t func_31db(struct struct6 *);
int32_t evaluate_expression(char *, int32_t *);
static int32_t func_32a1(struct struct7 *, uint64_t);
uint32_t buffer_insert(struct struct7 *, uint8_t *, char *);
void buffer_release(struct struct8 *);
uint32_t heap_pop(struct struct9 *, int32_t *);
struct struct10 *merge_lists(struct struct10 *, struct struct10 *);
void matrix_multiply(int32_t *, int32_t *, int32_t *, int32_t, int32_t, int32_t);
static void func_3702(struct struct11 *, char);
static void func_373e(struct struct11 *, uint32_t, uint32_t, int32_t);
uint64_t format_text(char *, uint64_t, char *, ...);
int32_t parse_header(struct struct12 *, uint8_t *, uint64_t);
int32_t clip_rect(struct struct14 *, struct struct13 *);
void add_sample(struct struct15 *, float);
double deviation(struct struct16 *);
static double func_3fb3(struct struct17 *);
static double func_3fe9(struct struct18 *);
static double func_401f(struct struct19 *);
char *largest_shape(int32_t *, int32_t, double *);
static int32_t func_4197(struct struct21 *, struct struct20 *);
int32_t rank_of(void *, uint64_t, void *);
uint32_t utf8_decode(uint8_t *, uint64_t, uint32_t *);
int32_t wildcard_match(char *, uint8_t *);
static void func_44f0(void) __attribute__((constructor(101)));
static int32_t func_4501(int32_t);
void program_20(int32_t);
static int32_t func_462d(int32_t *, int32_t);
static int32_t func_469c(int32_t);
void program_21(int32_t, uint64_t);
static double func_4801(char *, struct struct22 *);
static double func_48fd(char *, ...);
void program_22(uint32_t, uint64_t);
void program_23(int32_t, struct struct23 *);
static void func_4b38(char *, struct struct25 *);
static void func_4b71(struct struct25 *);
void program_24(int32_t, uint64_t);
void shift(char *, int32_t);
int32_t program_25(void);
static void func_4cec(double);
void program_26(int32_t);

static struct layout_of_rodata rodata;
static struct layout_of_data data;

static struct layout_of_rodata rodata = {
    .table_5000 = {
        65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89,
        90, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116,
        117, 118, 119, 120, 121, 122, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 43, 47, 0, 0, 0, 0, 228, 214,
        255, 255, 255, 214, 255, 255, 44, 215, 255, 255, 89, 215, 255, 255, 135, 215, 255, 255, 165, 215, 255,
        255, 223, 215, 255, 255, 255, 215, 255, 255, 37, 216, 255, 255, 43, 216, 255, 255,
    },
    .table_5070 = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 },
    .table_507c = "Thu\000Fri\000Sat\000Sun\000Mon\000Tue\000Wed\000%s %04d-%02d-%02d %02d:%02d:%02d\000width\000offset\000verbose\000 \t\000missing '='\000tit"
        "le\000%s\000cut short\000not a number\000out of range\000unknown option\0000123456789abcdef\000\000\000\000\000\000\000\000\000\000\000\000\000\000\000circle\000box\000t"
        "riangle\000none\000\000\000\000\000\000\000\000\030-DT\373!\t@\252LX\350z\266\333?all\000end\000%s %d\n\000%d %d\n\000\000\000id\000%g\n\000iiiiiiid\000\000\000\000\000\000\000\004@\000\000\000\000\000\000\340?  999999"
        "99999999999999999\000space\000%d %d %s\n\000%s %ld\n\000\000\000\000\000\000\000same\000nan\000\000\000\000\000\000\000\000\000\000\000\000\000\000\370?\000\000\000\000\000\000\340?",
};
static _Thread_local int32_t thread_data = 5;

static const struct layout_of_data_rel_ro_6da0 data_rel_ro_6da0 = {
    .table_6da0 = { (char *)rodata.table_507c, "Fri", "Sat", "Sun", "Mon", "Tue", "Wed" },
    .field_6de0 = "width",
    .field_6de8 = 1,
    .table_6df0 = { 4096, (int64_t)"offset", -100, 100, (int64_t)"verbose", 0, 1 },
    .field_6e40 = "circle",
    .table_6e48 = {
        (double (*)(void *, double))func_3fb3, (double (*)(void *, double))"box",
        (double (*)(void *, double))func_3fe9, (double (*)(void *, double))"triangle",
        (double (*)(void *, double))func_401f, (double (*)(void *, double))0x4560UL,
        (double (*)(void *, double))0x45b4UL,
    },
};

static struct layout_of_data data = {
    .table_70e0 = { 3, 0, 0, 0, 1 },
    .table_70e8 = { 4, 0, 0, 0, 1 },
    .field_7100 = "all",
    .field_7108 = (int32_t *)data.table_70e0,
    .table_7110 = { (int32_t *)data.table_70f0, (int32_t *)"end", (int32_t *)data.table_70e8, (int32_t *)data.table_70f0 },
};

static inline void copy_arguments64(va_list *from, void *to, int count)
{
    for (int i = 0; i < count; i++)
        ((uint64_t *)to)[i] = va_arg(*from, uint64_t);
}

#define errno (*__errno_location())

#define is_space(c) (((*__ctype_b_loc())[c] & 0x2000) != 0)

static int32_t func_21d0(struct struct1 *node)
{
    if (!node)
        return 0;
    return node->field_14;
}

static void func_21ef(struct struct1 *node)
{
    int32_t v1 = func_21d0(node->items_0[0]);
    int32_t v2 = func_21d0(node->next);
    node->field_14 = (v1 <= v2 ? v2 : v1) + 1;
}

static struct struct1 *func_2238(struct struct1 *node, int32_t a2)
{
    struct struct1 *node2 = *(node->items_0 + a2);
    *(node->items_0 + a2) = *(node2->items_0 + (a2 == 0));
    *(node2->items_0 + (a2 == 0)) = node;
    func_21ef(node);
    func_21ef(node2);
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
    func_21ef(node);
    int32_t v3 = node3->field_14;
    if (v3 - func_21d0(*(node->items_0 + (v1 < v2))) <= 1)
        return node;
    int32_t v4 = func_21d0(*(node3->items_0 + (v1 < v2)));
    if (v4 > func_21d0(*(node3->items_0 + (v2 <= v1))))
        *p = func_2238(node3, v1 < v2);
    return func_2238(node, v2 <= v1);
}

void avl_walk(struct struct2 *node, uint32_t a2, void (*callback)(uint64_t, uint64_t, uint64_t))
{
    if (node) {
        avl_walk(node->link_0, a2 + 1, callback);
        callback(node->field_10, a2, a2);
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
        *p = *(rodata.table_5000 + (v3 >> 18));
        p[1] = rodata.table_5000[(v3 >> 12) & 0x3f];
        uint8_t v4;
        if (v1 + 1 >= a3)
            v4 = 61;
        else
            v4 = rodata.table_5000[(v3 >> 6) & 0x3f];
        p[2] = v4;
        uint8_t v5;
        if (v1 + 2 >= a3)
            v5 = 61;
        else
            v5 = rodata.table_5000[v3 & 0x3f];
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
        char *match = strchr((const char *)rodata.table_5000, *text);
        if (!match)
            return -1;
        int32_t v3 = v1 + 6;
        v2 = ((uint64_t)match - (uint64_t)&rodata) | (v2 << 6);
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

int32_t run_program(char *text, int32_t a2, int32_t *a3)
{
    struct frame_of_run_program frame;

    frame.local_14 = 0;
    frame.local_18 = 0;
    frame.local_1c = 200;
    while (frame.local_1c > 0) {
        int32_t v1 = frame.local_18;
        if (v1 == a2 - 1 || v1 + 1 > a2)
            break;
        frame.local_1d = text[frame.local_18];
        frame.local_1e = text[frame.local_18 + 1L];
        frame.local_18 += 2;
        if (frame.local_1d && frame.local_14 <= 1)
            return -1;
        if (frame.local_14 == 16)
            return -2;
        switch (frame.local_1d) {
        case 0: {
            char c = frame.local_1e;
            int32_t v2 = frame.local_14;
            frame.local_14 = v2 + 1;
            *(frame.local_70 + v2) = c;
            break;
        }
        case 1: {
            frame.local_14--;
            uint32_t v3 = *(frame.local_70 + frame.local_14);
            *(frame.local_70 + (frame.local_14 - 1)) += v3;
            break;
        }
        case 2: {
            frame.local_14--;
            uint32_t v4 = *(frame.local_70 + frame.local_14);
            *(frame.local_70 + (frame.local_14 - 1)) -= v4;
            break;
        }
        case 3: {
            frame.local_14--;
            uint32_t v5 = *(frame.local_70 + frame.local_14);
            *(frame.local_70 + (frame.local_14 - 1)) *= v5;
            break;
        }
        case 4:
            *(frame.local_70 + frame.local_14) = *(frame.local_70 + (frame.local_14 - 1));
            frame.local_14++;
            break;
        case 5:
            frame.local_24 = *(frame.local_70 + (frame.local_14 - 1));
            *(frame.local_70 + (frame.local_14 - 1)) = *(frame.local_70 + (frame.local_14 - 2));
            *(frame.local_70 + (frame.local_14 - 2)) = frame.local_24;
            break;
        case 6:
            frame.local_14--;
            if (!(*(frame.local_70 + frame.local_14) & 1))
                break;
            frame.local_18 = frame.local_1e & 0x1e;
            break;
        case 7:
            *(frame.local_70 + (frame.local_14 - 1)) >>= frame.local_1e & 7;
            break;
        case 8:
            frame.local_14--;
            break;
        case 9: {
            uint32_t v6 = *(frame.local_70 + (frame.local_14 - 2));
            *a3 = *(frame.local_70 + (frame.local_14 - 1)) ^ (v6 << 8);
            return frame.local_14;
        }
        default:
            return -3;
        }
        frame.local_1c--;
    }
    return -4;
}

static uint32_t func_28bf(int32_t a1)
{
    if ((a1 & 3) || (a1 % 100 == 0 && (a1 % 400)))
        return 0;
    return 1;
}

int32_t format_date(char *buffer, uint64_t size, uint32_t a3)
{
    int32_t v1 = a3 / 86400;
    char *p = *(data_rel_ro_6da0.table_6da0 + (int32_t)(v1 - a3 / 604800 * 7));
    int32_t i = 1970;
    for (;;) {
        int32_t v2 = func_28bf(i);
        if (v1 - 364 == v2 || v1 < v2 + 364)
            break;
        v1 = v1 - func_28bf(i) - 365;
        i++;
    }
    int32_t j = 0;
    for (;;) {
        uint8_t v3 = *(rodata.table_5070 + j);
        int32_t v4;
        if (j != 1 || !func_28bf(i))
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

static struct struct3 *func_2b0d(uint8_t *right)
{
    uint32_t v1 = 5381;
    for (uint8_t *p = right; *p; p++)
        v1 = *p + v1 * 33;
    struct struct3 *node = (struct struct3 *)(data.table_7140[0].items_0 + v1 % 13);
    while (node->next && strcmp((char *)node->next + 12, (const char *)right))
        node = node->next;
    return node;
}

int32_t map_add(uint8_t *text, int32_t a2)
{
    struct struct3 *node = func_2b0d(text);
    if (!node->next) {
        node->next = calloc(1, strlen((const char *)text) + 17);
        if (!node->next)
            return -1;
        strcpy(node->next->text_c, (const char *)text);
    }
    struct struct3 *node2 = node->next;
    node2->field_8 = a2 + node->next->field_8;
    return node2->field_8;
}

int32_t map_remove(uint8_t *a1)
{
    struct struct3 *node = func_2b0d(a1);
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
    struct struct5 *p = a1->callback_0(24, size, a3);
    int32_t result;
    if (!p) {
        result = -1;
    } else {
        p->field_0 = (void *)((uint64_t (*)(uint64_t))a1->callback_0)(size);
        if (!p->field_0) {
            result = -2;
        } else {
            p->field_8 = ((uint64_t (*)(uint64_t))a1->callback_0)(size * 2);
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
        frame.local_20 = strchr(text2, 61);
        if (!frame.local_20)
            return "missing '='";
        frame.local_28 = frame.local_20 - text2;
        if (frame.local_28 == 5 && !strncmp(text2, "title", 5))
            return snprintf((char *)(a1 + 3), 12, "%s", frame.local_20 + 1) < 12 ? NULL : (char *)"cut short";
        frame.local_18 = 0;
        for (;;) {
            if (frame.local_18 >= 3)
                return "unknown option";
            uint64_t length = strlen(*(char **)(&data_rel_ro_6da0.field_6de0 + frame.local_18 * 3));
            if (frame.local_28 == length && !memcmp(text2, *(char **)(&data_rel_ro_6da0.field_6de0 + frame.local_18 * 3), frame.local_28))
                break;
            frame.local_18++;
        }
        errno = 0;
        frame.local_30 = strtol(frame.local_20 + 1, &frame.local_38, 0);
        if (errno || frame.local_20 + 1 == frame.local_38 || *frame.local_38)
            return "not a number";
        if (frame.local_30 < *(int64_t *)(&data_rel_ro_6da0.field_6de8 + frame.local_18 * 3) || frame.local_30 > *(data_rel_ro_6da0.table_6df0 + frame.local_18 * 3))
            return "out of range";
        a1[frame.local_18] = frame.local_30;
    }
    return NULL;
}

static int32_t func_3021(struct struct6 *a1)
{
    if (*a1->field_0 == '-') {
        a1->field_0++;
        return -func_3021(a1);
    }
    if (*a1->field_0 == '(') {
        a1->field_0++;
        int32_t result = func_31db(a1);
        if (*a1->field_0 == ')')
            a1->field_0++;
        else
            a1->field_8 = 1;
        return result;
    }
    if (*a1->field_0 < '0' || *a1->field_0 > '9')
        a1->field_8 = 1;
    int32_t result2 = 0;
    while (*a1->field_0 >= '0' && *a1->field_0 <= '9') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        result2 = *p + result2 * 10 - 48;
    }
    return result2;
}

static uint32_t func_3140(struct struct6 *a1)
{
    uint32_t result = func_3021(a1);
    while (*a1->field_0 == '*' || *a1->field_0 == '/') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_3021(a1);
        if (c == '/' && !v1)
            a1->field_8 = 2;
        else if (c == '*')
            result *= v1;
        else
            result /= v1;
    }
    return result;
}

static int32_t func_31db(struct struct6 *a1)
{
    int32_t result = func_3140(a1);
    while (*a1->field_0 == '+' || *a1->field_0 == '-') {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        char c = *p;
        uint32_t v1 = func_3140(a1);
        result = c != '+' ? result - v1 : v1 + result;
    }
    return result;
}

int32_t evaluate_expression(char *text, int32_t *a2)
{
    struct struct6 local;

    local.field_0 = text;
    local.field_8 = 0;
    *a2 = func_31db(&local);
    if (*local.field_0)
        return 3;
    return local.field_8;
}

static int32_t func_32a1(struct struct7 *a1, uint64_t a2)
{
    uint64_t size;
    if (!a1->field_10)
        size = 8;
    else
        size = a1->field_10;
    if (a1->field_10 < a2) {
        while (size < a2)
            size <<= 1;
        void *block = realloc(a1->field_0, size);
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
    if (a1->field_8 < a2 || func_32a1(a1, length + (uint64_t)a1->field_8 + 1))
        return -1;
    memmove((void *)(length + (uint64_t)a2 + (uint64_t)a1->field_0), (const void *)((uint64_t)a1->field_0 + (uint64_t)a2), a1->field_8 - a2);
    memcpy((void *)((uint64_t)a1->field_0 + (uint64_t)a2), text, length);
    a1->field_8 += length;
    *(uint8_t *)((uint64_t)a1->field_8 + (uint64_t)a1->field_0) = 0;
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
        uint64_t v3 = v2 * 2 + 1;
        if (v3 >= a1->field_0)
            break;
        uint64_t v4 = v2 * 2 + 2;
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

    frame.local_20 = NULL;
    frame.local_18 = &frame.local_20;
    while (node && node2) {
        if (node->field_0 <= node2->field_0) {
            *frame.local_18 = node;
            node = node->next;
        } else {
            *frame.local_18 = node2;
            node2 = node2->next;
        }
        frame.local_18 = &(*frame.local_18)->next;
    }
    *frame.local_18 = !node ? node2 : node;
    return frame.local_20;
}

void matrix_multiply(int32_t *a1, int32_t *a2, int32_t *a3, int32_t count, int32_t count2, int32_t count3)
{
    for (int32_t i = 0; i < count; i++) {
        for (int32_t j = 0; j < count3; j++) {
            int32_t v1 = a1[j + i * count3];
            for (int32_t k = 0; k < count2; k++)
                v1 += a3[j + k * count3] * a2[k + i * count2];
            a1[j + i * count3] = v1;
        }
    }
}

static void func_3702(struct struct11 *a1, char c)
{
    if (a1->field_8 > a1->field_0) {
        char *p = a1->field_0;
        a1->field_0 = p + 1;
        *p = c;
    }
}

static void func_373e(struct struct11 *a1, uint32_t a2, uint32_t a3, int32_t a4)
{
    struct frame_of_func_373e frame;

    frame.local_14 = 0;
    do {
        uint32_t v1 = a2 % a3;
        int32_t v2 = frame.local_14;
        frame.local_14 = v2 + 1;
        *(frame.local_20 + v2) = "0123456789abcdef\000\000\000\000\000\000"[v1];
        a2 /= a3;
    } while (a2);
    for (; a4 > frame.local_14; a4--)
        func_3702(a1, '0');
    while (frame.local_14) {
        frame.local_14--;
        func_3702(a1, *(frame.local_20 + frame.local_14));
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
    double x = va_arg(unnamed, double);
    double x2 = va_arg(unnamed, double);
    double x3 = va_arg(unnamed, double);
    double x4 = va_arg(unnamed, double);
    double x5 = va_arg(unnamed, double);
    double x6 = va_arg(unnamed, double);
    double x7 = va_arg(unnamed, double);
    double x8 = va_arg(unnamed, double);
    copy_arguments64(&unnamed, frame.argument_0, 128);
    frame.local_c0[3] = (char *)v1;
    frame.local_c0[4] = (char *)v2;
    frame.local_c0[5] = (char *)v3;
    *(double *)(frame.local_c0 + 6) = x;
    *(double *)(frame.local_c0 + 8) = x2;
    *(double *)(frame.local_c0 + 10) = x3;
    *(double *)(frame.local_c0 + 12) = x4;
    *(double *)(frame.local_c0 + 14) = x5;
    *(double *)(frame.local_c0 + 16) = x6;
    *(double *)(frame.local_c0 + 18) = x7;
    *(double *)(frame.local_c0 + 20) = x8;
    frame.local_f0.field_0 = text;
    frame.local_f0.field_8 = text + (a2 - 1);
    frame.local_104 = 48;
    uint32_t v4 = 24;
    char **p = frame.argument_0;
    for (; *text2; text2++) {
        if (*text2 == '%') {
            frame.local_c4 = 0;
            for (;;) {
                text2++;
                if (*text2 < '0' || *text2 > '9')
                    break;
                frame.local_c4 = *text2 + frame.local_c4 * 10 - 48;
            }
            char **p2 = (char **)((uint8_t *)frame.local_c0 + v4);
            uint32_t v5 = v4 + 8;
            char **p3 = p + 1;
            if (*text2 == 'd') {
                if (v4 < 48) {
                    v4 = v5;
                    p3 = p;
                    p = p2;
                }
                frame.local_d4 = *(int32_t *)p;
                if (frame.local_d4 < 0)
                    func_3702(&frame.local_f0, '-');
                int32_t v6;
                if (frame.local_d4 >= 0)
                    v6 = frame.local_d4;
                else
                    v6 = -frame.local_d4;
                func_373e(&frame.local_f0, v6, 10, frame.local_c4);
                p = p3;
            } else if (*text2 == 'x') {
                if (v4 < 48) {
                    v4 = v5;
                    p3 = p;
                    p = p2;
                }
                func_373e(&frame.local_f0, *(int32_t *)p, 16, frame.local_c4);
                p = p3;
            } else if (*text2 == 's') {
                if (v4 < 48) {
                    v4 = v5;
                    p3 = p;
                    p = p2;
                }
                frame.local_d0 = *p;
                while (*frame.local_d0) {
                    func_3702(&frame.local_f0, *frame.local_d0);
                    frame.local_d0++;
                }
                p = p3;
            } else {
                if (!*text2)
                    break;
                func_3702(&frame.local_f0, *text2);
            }
        } else {
            func_3702(&frame.local_f0, *text2);
        }
    }
    *frame.local_f0.field_0 = 0;
    return frame.local_f0.field_0 - text;
}

int32_t parse_header(struct struct12 *a1, uint8_t *a2, uint64_t a3)
{
    if (a3 < 8)
        return -1;
    a1->field_0 = (a1->field_0 & 0xf8) | (*a2 >> 5);
    if (!(a1->field_0 & 7))
        return -2;
    a1->field_0 = (a1->field_0 & 0xf7) | (((*a2 >> 4) & 1) * 8);
    *(uint16_t *)&a1->field_0 = (a1->field_0 & 0xf) | ((a2[1] | ((*a2 << 8) & 0xf00)) << 4);
    a1->field_2 = a2[3] | (a2[2] << 8);
    a1->field_4 = (a2[4] << 24) | (a2[5] << 16) | (a2[6] << 8) | a2[7];
    if (a1->field_2 > a3 - 8)
        return -3;
    a1->field_8 = a2 + 8;
    return a1->field_2 + 8;
}

int32_t clip_rect(struct struct14 *a1, struct struct13 *a2)
{
    int16_t v1 = a2->field_0;
    int16_t v2 = a1->field_0;
    int16_t v3 = a2->field_2;
    int16_t v4 = a1->field_2;
    int16_t v5 = a1->field_2;
    uint16_t v6 = a1->field_6;
    int32_t v7 = a1->field_4 + a1->field_0;
    if (v7 > a2->field_4 + a2->field_0)
        v7 = a2->field_4 + a2->field_0;
    int32_t v8 = v6 + v5;
    if (v8 > a2->field_6 + a2->field_2)
        v8 = a2->field_6 + a2->field_2;
    int16_t v9 = v2 <= v1 ? (uint16_t)v1 : (uint16_t)v2;
    int32_t v10 = v9;
    if (v7 > v10) {
        int16_t v11 = v4 <= v3 ? (uint16_t)v3 : (uint16_t)v4;
        int32_t v12 = v11;
        if (v8 > v12) {
            a1->field_0 = v9;
            a1->field_2 = v11;
            a1->field_4 = v7 - v10;
            a1->field_6 = v8 - v12;
            return a1->field_6 * a1->field_4;
        }
    }
    return 0;
}

void add_sample(struct struct15 *a1, float a2)
{
    if (__builtin_isnan(a2))
        return;
    uint32_t v1 = a1->field_0;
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
    a1->field_8 += x / a1->field_0;
    a1->field_10 += (a2 - a1->field_8) * x;
}

double deviation(struct struct16 *a1)
{
    if (a1->field_0 < 2)
        return 0.0;
    return sqrt(a1->field_10 / (a1->field_0 - 1));
}

static double func_3fb3(struct struct17 *a1)
{
    return a1->field_8 * (a1->field_8 * 3.141592653589793);
}

static double func_3fe9(struct struct18 *a1)
{
    return (double)a1->field_c * a1->field_8;
}

static double func_401f(struct struct19 *a1)
{
    return a1->field_8 * (a1->field_8 * 0.4330127018922193);
}

char *largest_shape(int32_t *a1, int32_t count, double *a3)
{
    *a3 = 0.0;
    double x = 0.0;
    double x2 = 0.0;
    char *p = "none\000\000\000\000\000\000\000";
    for (int32_t i = 0; i < count; i++) {
        int32_t *p2 = a1 + i * 4L;
        if (*p2 >= 0 && *p2 <= 2) {
            x = (*(data_rel_ro_6da0.table_6e48 + *p2 * 2L))(p2, x);
            *a3 += x;
            if (x2 < x) {
                x2 = x;
                p = *(char **)(&data_rel_ro_6da0.field_6e40 + *p2 * 2L);
            }
        }
    }
    return p;
}

static int32_t func_4197(struct struct21 *a1, struct struct20 *a2)
{
    if (a1->field_0 == a2->field_0)
        return strcmp((char *)a1 + 4, (char *)a2 + 4);
    return a1->field_0 <= a2->field_0 ? 1 : -1;
}

int32_t rank_of(void *items, uint64_t count, void *key)
{
    qsort(items, count, 12, (int (*)(const void *, const void *))func_4197);
    void *p = bsearch(key, items, count, 12, (int (*)(const void *, const void *))func_4197);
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
        v3 = (a1[i] & 0x3f) | (v3 << 6);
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
            if (*text != '?' && *text != (int8_t)*a2) {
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

static void func_44f0(void)
{
    *(int32_t *)(data.table_70e8 + 4) = 9;
}

static int32_t func_4501(int32_t a1)
{
    int32_t result = thread_data;
    thread_data = result + 1;
    int32_t *p = (&data.field_7108)[a1 * 3L];
    for (;;) {
        int32_t *p2 = p + 1;
        result += *p;
        switch (p2 == *(data.table_7110 + a1 * 3L)) {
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
        int32_t v1 = func_4501(i);
        printf("%s %d\n", (&data.field_7100)[i * 3L], v1);
    }
}

static int32_t func_462d(int32_t *a1, int32_t count)
{
    int32_t value = ((uint64_t)a1 & 0x3f) == 0;
    for (int32_t i = 0; i < count; i++)
        value += a1[i];
    if (count == 3)
        longjmp((struct __jmp_buf_tag *)data.table_71c0, value);
    return value;
}

static int32_t func_469c(int32_t count)
{
    void *p = __builtin_alloca((uint64_t)(count * 4L + 15) / ((unsigned __int128)0x10ULL) * 16 + 512);
    for (int32_t i = 0; i < count; i++)
        ((int32_t *)(((uint64_t)p + 259) & ~3))[i] = i * i;
    return ((int32_t *)(((uint64_t)p + 259) & ~3))[count / 2] + ((int32_t *)(((uint64_t)p + 259) & ~3))[count - 1];
}

void program_21(int32_t a1, uint64_t a2)
{
    struct frame_of_program_21 frame;

    void *volatile kept_for_longjmp = &frame;
    frame.local_90 = a2;
    frame.local_80[0] = a1;
    frame.local_80[1] = 2;
    frame.local_80[2] = 3;
    int32_t v1 = _setjmp((struct __jmp_buf_tag *)data.table_71c0);
    if (!v1)
        func_462d(frame.local_80, 3);
    int32_t v2 = func_469c(a1 + 9);
    int32_t v3 = func_462d(frame.local_80, 2);
    printf("%d %d\n", v3, v2);
}

static double func_4801(char *text, struct struct22 *a2)
{
    double result = 0.0;
    for (; *text; text++) {
        double x;
        if (*text == 'i') {
            double *p;
            if (a2->field_0 >= 48) {
                p = a2->field_8;
                a2->field_8 = p + 1;
            } else {
                double *p2 = a2->field_10;
                uint32_t v1 = a2->field_0;
                a2->field_0 += 8;
                p = (double *)((uint8_t *)p2 + v1);
            }
            x = (double)*(int32_t *)p;
        } else {
            double *p3;
            if (a2->field_4 >= 176) {
                p3 = a2->field_8;
                a2->field_8 = p3 + 1;
            } else {
                double *p4 = a2->field_10;
                uint32_t v2 = a2->field_4;
                a2->field_4 += 16;
                p3 = (double *)((uint8_t *)p4 + v2);
            }
            x = *p3;
        }
        result = x + (result + result);
    }
    return result;
}

static double func_48fd(char *text, ...)
{
    struct frame_of_func_48fd frame;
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
    frame.local_e0.field_0 = 8;
    frame.local_e0.field_4 = 48;
    frame.local_e0.field_8 = (double *)frame.argument_0;
    frame.local_e0.field_10 = (double *)frame.local_c0;
    frame.local_c8 = func_4801(text, &frame.local_e0);
    return frame.local_c8;
}

void program_22(uint32_t a1, uint64_t a2)
{
    printf("%g\n", func_48fd("id", (uint64_t)a1, 0x4004000000000000UL, 0UL, 0UL, 0UL, 2.5, a2));
    printf("%g\n", func_48fd("iiiiiiid", (uint64_t)a1, 2UL, 3UL, 4UL, 5UL, 0.5, 6UL, 7UL));
}

void program_23(int32_t a1, struct struct23 *a2)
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
    printf("%d %d %s\n", v1 > 0, errno == 34, text);
}

static void func_4b38(char *text, struct struct25 *a2)
{
    printf("%s %ld\n", text, a2->field_28);
}

static void func_4b71(struct struct25 *destination)
{
    memset(destination, 0, 48);
}

void program_24(int32_t a1, uint64_t a2)
{
    struct frame_of_program_24 frame;

    frame.local_60 = a2;
    __builtin_memcpy(frame.local_1e, "a short label", 14);
    frame.local_50.field_28 = a1;
    func_4b38(frame.local_1e, &frame.local_50);
    func_4b71(&frame.local_50);
    func_4b38(frame.local_1e + a1, &frame.local_50);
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

static void func_4cec(double a1)
{
    if (a1 == 1.5)
        puts("same");
    putchar(46);
}

void program_26(int32_t a1)
{
    func_4cec(a1 + 0.5);
    func_4cec(strtod("nan", NULL));
}
