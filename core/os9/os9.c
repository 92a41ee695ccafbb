#include "core/os9/os9.h"

#include <stdio.h>
#include <string.h>

#include "core/os9/directory.h"
#include "core/os9/process.h"
#include "core/os9/tables.h"

/* What NitrOS-9 adds to the Init module. */
enum { INIT_VERSION = 0x18, INIT_FEATURES = 0x1B, INIT_OS_NAME = 0x1D, FEATURE_6309 = 0x02 };

enum {
    FRAME_SIZE_6809 = 12,
    FRAME_SIZE_6309 = 14,
    LEVEL1_GLOBALS_END = 0x0500, /* the interrupt jump table lies below */
};

enum { MAX_WRONG_MARKS = 2 };

/* What memory holds, where os9_word() would give a damaged global's right value. */
static uint16_t read_mark(const struct os9 *os9, const struct os9_mark *mark)
{
    uint8_t first = os9_peek(os9, os9->globals + mark->address);
    return mark->size == 1 ? first : first << 8 | os9_peek(os9, os9->globals + mark->address + 1);
}

static struct os9_mark init_mark(const struct os9 *os9)
{
    return (struct os9_mark){os9->layout->d->init, 2, os9->init};
}

static unsigned count_wrong_marks(const struct os9 *os9)
{
    unsigned count = 0;
    for (const struct os9_mark *mark = os9->layout->marks; mark->size; mark++) {
        count += read_mark(os9, mark) != mark->value;
    }
    return count;
}

static uint64_t digest_fixed_globals(const struct os9 *os9)
{
    enum { MULTIPLIER = 65599 };
    const struct os9_mark init = init_mark(os9);
    uint64_t digest = read_mark(os9, &init);
    for (const struct os9_mark *mark = os9->layout->marks; mark->size; mark++) {
        digest = digest * MULTIPLIER + read_mark(os9, mark);
    }
    return digest;
}

static bool has_kernel_module(const struct os9 *os9)
{
    struct os9_module module;
    return os9_find_module(os9, os9->layout->kernel_module, &module, NULL);
}

/* Microware's Init has strings where NitrOS-9's has more fields, so only the name can tell. */
static bool is_nitros9(const struct os9 *os9)
{
    static const char expected[] = "NitrOS-9";
    uint8_t name[sizeof expected - 1];
    if (os9->init == 0) {
        return has_kernel_module(os9);
    }
    uint16_t address = (uint16_t)(os9->init + os9_word(os9, os9->init + INIT_OS_NAME));
    return os9_read(os9, OS9_SYSTEM, address, name, sizeof name, NULL) &&
           memcmp(name, expected, sizeof name) == 0;
}

static bool has_modules(const struct os9 *os9)
{
    struct os9_module module;
    unsigned position = 0;
    return os9_next_module(os9, &position, &module, NULL);
}

/* D.Init is 0 until the kernel has linked Init, which it does before IOMan makes its tables. */
static void find_init(struct os9 *os9)
{
    const struct os9_mark mark = init_mark(os9);
    os9->init = read_mark(os9, &mark);
    char name[OS9_NAME_SIZE];
    bool is_sound = os9->init ? os9_module_name_at(os9, OS9_SYSTEM, os9->init, name)
                              : os9_word(os9, os9->layout->d->dev_tbl) == 0;
    struct os9_module module;
    if (!is_sound && os9_find_module(os9, "Init", &module, NULL) &&
        os9_module_address(os9, &module, OS9_SYSTEM, &os9->init)) {
        os9->is_damaged = true;
    }
}

static bool try_layout(struct os9 *os9, const struct os9_view *view,
                       const struct os9_layout *layout, unsigned wrong_marks)
{
    *os9 = (struct os9){
        .view = *view,
        .layout = layout,
        .globals = layout->level == 1 ? view->translate(view->context, 0)
                                      : view->canonical(view->context, 0),
        .level = layout->level,
        .frame_size = FRAME_SIZE_6809,
    };
    if (os9->globals == OS9_UNMAPPED || count_wrong_marks(os9) != wrong_marks) {
        return false;
    }
    os9->is_damaged = wrong_marks > 0;
    os9->fixed_globals = digest_fixed_globals(os9);
    find_init(os9);
    struct os9_module init;
    if (wrong_marks > 0 && (os9->init == 0 || !os9_find_module(os9, "Init", &init, NULL))) {
        return false;
    }
    if ((os9->init == 0 && !has_modules(os9)) || (layout->is_nitros9 && !is_nitros9(os9))) {
        return false;
    }
    if (layout->is_nitros9 && os9->init &&
        (os9_byte(os9, os9->init + INIT_FEATURES) & FEATURE_6309)) {
        os9->frame_size = FRAME_SIZE_6309;
    }
    return true;
}

bool os9_detect(struct os9 *os9, const struct os9_view *view, struct error *error)
{
    for (unsigned wrong_marks = 0; wrong_marks <= MAX_WRONG_MARKS; wrong_marks++) {
        for (const struct os9_layout *layout = os9_layouts; layout->key; layout++) {
            struct os9 candidate;
            if (try_layout(&candidate, view, layout, wrong_marks)) {
                *os9 = candidate;
                return true;
            }
        }
    }
    return error_set(error, "OS-9 is not running: no kernel has set up its tables yet");
}

bool os9_is_present(const struct os9 *os9)
{
    return os9->layout && digest_fixed_globals(os9) == os9->fixed_globals;
}

bool os9_lists_its_kernel(const struct os9 *os9)
{
    return os9->init ? has_modules(os9) : has_kernel_module(os9);
}

/* Its size is 0 if no fixed global holds the address. */
static struct os9_mark mark_at(const struct os9 *os9, uint16_t address)
{
    const struct os9_mark init = init_mark(os9);
    const struct os9_mark *mark = os9->layout->marks;
    while (mark->size && (unsigned)(address - mark->address) >= mark->size) {
        mark++;
    }
    return (unsigned)(address - init.address) < init.size ? init : *mark;
}

bool os9_is_fixed_global(const struct os9 *os9, uint16_t address)
{
    return mark_at(os9, address).size > 0;
}

void os9_check_global(const struct os9 *os9, uint16_t address, struct os9_warning *warning)
{
    const struct os9_mark mark = mark_at(os9, address);
    if (warning->text[0] || mark.size == 0 || read_mark(os9, &mark) == mark.value) {
        return;
    }
    const struct os9_global *global = os9->layout->globals;
    while (mark.address >= global->address + global->size) {
        global++;
    }
    os9_warn_at(os9, warning, mark.address, mark.size, "%s%s is $%0*X instead of $%0*X",
                global->name, mark.address > global->address ? "+2" : "", 2 * mark.size,
                read_mark(os9, &mark), 2 * mark.size, mark.value);
    warning->mid_change = false;
}

void os9_check_globals(const struct os9 *os9, struct os9_warning *warning)
{
    for (uint16_t address = 0; os9->is_damaged && address < OS9_PAGE_SIZE; address++) {
        os9_check_global(os9, address, warning);
    }
}

const char *os9_kernel_name(const struct os9 *os9)
{
    if ((os9->layout->is_nitros9 && os9->init) || has_kernel_module(os9)) {
        return os9->layout->name;
    }
    return os9->level == 1 ? "a kernel with Level 1 tables" : "a kernel with Level 2 tables";
}

void os9_kernel_version(const struct os9 *os9, char version[OS9_VERSION_SIZE])
{
    uint8_t parts[3];
    version[0] = '\0';
    if (os9->layout->is_nitros9 && os9->init &&
        os9_read(os9, OS9_SYSTEM, os9->init + INIT_VERSION, parts, sizeof parts, NULL)) {
        (void)snprintf(version, OS9_VERSION_SIZE, "%u.%u.%u", parts[0], parts[1], parts[2]);
    }
}

/* The descriptor that D.Proc names, or 0 if that is none or the system's. */
static uint16_t current_descriptor(const struct os9 *os9)
{
    const struct os9_global_offsets *d = os9->layout->d;
    uint16_t descriptor = os9_word(os9, d->proc);
    return d->sys_prc && descriptor == os9_word(os9, d->sys_prc) ? 0 : descriptor;
}

uint8_t os9_current_pid(const struct os9 *os9)
{
    uint16_t descriptor = current_descriptor(os9);
    uint8_t pid = descriptor ? os9_byte(os9, descriptor + P_ID) : OS9_SYSTEM;
    return os9_descriptor_address(os9, pid) == descriptor ? pid : OS9_SYSTEM;
}

bool os9_map_is_active(const struct os9 *os9, uint8_t pid)
{
    /* Slot 0 holds a process's own data, so no two maps agree on it. */
    return os9->level == 1 ||
           os9->view.translate(os9->view.context, 0) == os9_translate(os9, pid, 0);
}

bool os9_is_system_code(const struct os9 *os9, uint16_t descriptor, uint16_t address, uint8_t cc)
{
    /* The primary module comes first: it is the usual answer, and SysGo has the system's type. */
    uint16_t primary = os9_word(os9, descriptor + os9->layout->p->pmodul);
    if (primary && address >= primary && address - primary < os9_word(os9, primary + 2U)) {
        return false;
    }
    if (address < LEVEL1_GLOBALS_END || address >= os9_word(os9, os9->layout->d->mlim)) {
        return true;
    }
    struct os9_module module;
    uint16_t offset;
    if (!os9_module_at(os9, os9->globals + address, &module, &offset)) {
        return false;
    }
    /* Interrupt handlers call subroutine modules, such as the clock's second half. */
    return module.header.type >= OS9_TYPE_SYSTEM ||
           (module.header.type == OS9_TYPE_SUBROUTINE && (cc & OS9_CC_IRQ_MASK));
}

bool os9_in_user_code(const struct os9 *os9)
{
    return os9_is_user_code(os9, os9->view.cpu(os9->view.context).pc);
}

bool os9_is_user_code(const struct os9 *os9, uint16_t pc)
{
    uint8_t pid = os9_current_pid(os9);
    uint16_t descriptor = current_descriptor(os9);
    if (pid == OS9_SYSTEM ||
        (os9_byte(os9, descriptor + os9->layout->p->state) & OS9_SYSTEM_STATE)) {
        return false;
    }
    if (os9->level == 1) {
        return !os9_is_system_code(os9, descriptor, pc, os9->view.cpu(os9->view.context).cc);
    }
    return pc < os9->layout->mapping->kernel_from && os9_map_is_active(os9, pid);
}

struct os9_range os9_current_process_range(const struct os9 *os9)
{
    return (struct os9_range){os9->globals + os9->layout->d->proc, 2};
}

struct os9_range os9_directory_range(const struct os9 *os9)
{
    uint16_t start = os9_word(os9, os9->layout->d->mod_dir);
    uint16_t limit = os9_word(os9, os9->layout->d->mod_dir + 2U);
    uint32_t end = MIN_OF(limit, os9_block_size(os9));
    return (struct os9_range){os9->globals + start, end > start ? end - start : 0};
}
