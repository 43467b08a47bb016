/** A record is eight 64-bit words: its kind, the function's index, and six argument registers or the result. */
export const RECORD_WORDS = 8;
export const CALL = 1n;
export const RETURN = 2n;
export const MAX_RECORDS = 1_000_000;

/**
 * A library to preload on x86-64 Linux. It sets breakpoints at the given addresses of the file FLATLINE_MODULE and
 * wherever those functions return to, and records into a mapping of FLATLINE_TRACE, which outlives a crash.
 */
export function tracerSource(addresses: readonly bigint[]): string {
  return `#define _GNU_SOURCE
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { POINTS = 1 << 20, DEPTH = 1 << 16, INT3 = 0xcc, TRAP_FLAG = 0x100 };
static const uintptr_t entries[] = { ${addresses.map((address) => `0x${address.toString(16)}`).join(", ")} };
static struct point { uint8_t *address, byte; int is_entry, function; } points[POINTS];
static struct frame { greg_t sp; int function; } frames[DEPTH];
static uint64_t (*records)[${RECORD_WORDS}];
static int depth, count, is_done;
static pthread_t first_thread;
static void *signal_return;
static __thread uint8_t *stepping __attribute__((tls_model("initial-exec")));

static struct point *find(uint8_t *address)
{
    size_t at = (uintptr_t)address % POINTS;
    while (points[at].address && points[at].address != address) at = (at + 1) % POINTS;
    return &points[at];
}

static struct point *plant(uint8_t *address)
{
    struct point *point = find(address);
    if (point->address) return point;
    if (mprotect((void *)((uintptr_t)address & -4096), 4096, PROT_READ | PROT_WRITE | PROT_EXEC)) return point;
    *point = (struct point){ address, *address };
    *address = INT3;
    return point;
}

static void record(uint64_t kind, int function, greg_t *r)
{
    if (count == ${MAX_RECORDS}) { is_done = 1; return; }
    uint64_t words[] = { kind, function, r[kind == ${CALL} ? REG_RDI : REG_RAX], r[REG_RSI], r[REG_RDX], r[REG_RCX], r[REG_R8], r[REG_R9] };
    for (int i = 0; i < ${RECORD_WORDS}; i++) records[count][i] = words[i];
    count++;
}

static void observe(struct point *point, greg_t *r)
{
    greg_t sp = r[REG_RSP];
    /* A tail call leaves several frames at one place; longjmp leaves frames that never return. */
    for (; depth > 0 && frames[depth - 1].sp < sp; depth--)
        if (!point->is_entry && frames[depth - 1].sp + 8 == sp) record(${RETURN}, frames[depth - 1].function, r);
    if (!point->is_entry) return;
    /* A loop may begin at the function's first instruction. */
    if (depth > 0 && frames[depth - 1].sp == sp && frames[depth - 1].function == point->function) return;
    record(${CALL}, point->function, r);
    if (*(void **)sp == signal_return || depth == DEPTH) return;
    frames[depth++] = (struct frame){ sp, point->function };
    plant(*(uint8_t **)sp);
}

static void on_trap(int number, siginfo_t *info, void *context)
{
    greg_t *r = ((ucontext_t *)context)->uc_mcontext.gregs;
    if (stepping) {
        *stepping = INT3;
        stepping = 0;
        r[REG_EFL] &= ~TRAP_FLAG;
        if (info->si_code == TRAP_TRACE) return;
    }
    struct point *point = find((uint8_t *)--r[REG_RIP]);
    if (!point->address) abort();
    if (!is_done && pthread_self() == first_thread) observe(point, r);
    *point->address = point->byte;
    if (is_done) return;
    stepping = point->address;
    r[REG_EFL] |= TRAP_FLAG;
}

static void stop(void) { is_done = 1; }

static int attach(struct dl_phdr_info *module, size_t size, void *data)
{
    struct stat loaded, *wanted = data;
    if (stat(*module->dlpi_name ? module->dlpi_name : "/proc/self/exe", &loaded)) return 0;
    if (loaded.st_ino != wanted->st_ino || loaded.st_dev != wanted->st_dev) return 0;
    /* Only the first process that loads the file is traced. */
    int file = open(getenv("FLATLINE_TRACE"), O_RDWR | O_CREAT | O_EXCL, 0600);
    size_t length = ${MAX_RECORDS} * sizeof *records;
    if (file < 0 || ftruncate(file, length)) return 1;
    records = mmap(0, length, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    struct sigaction action = { .sa_sigaction = on_trap, .sa_flags = SA_SIGINFO };
    sigfillset(&action.sa_mask);
    sigaction(SIGTRAP, &action, 0);
    sigaction(SIGTRAP, 0, &action);
    signal_return = action.sa_restorer;
    first_thread = pthread_self();
    pthread_atfork(0, 0, stop);
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
        struct point *point = plant((uint8_t *)(module->dlpi_addr + entries[i]));
        point->is_entry = 1;
        point->function = i;
    }
    return 1;
}

__attribute__((constructor)) static void start(void)
{
    struct stat wanted;
    const char *path = getenv("FLATLINE_MODULE");
    if (path && !stat(path, &wanted)) dl_iterate_phdr(attach, &wanted);
}
`;
}
