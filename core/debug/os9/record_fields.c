#include "core/debug/os9/record_fields.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/names/names.h"
#include "core/os9/layout.h"
#include "core/os9/process.h"

enum { PATH_SIZE = 64, V_USER = 6 };

/*
 * The definition files lay out each record, and each file manager's part of one, as a run of `rmb`
 * lines. A run is known by the name of its first field. It ends where the offsets stop rising, or
 * at `last` if another structure follows whose offsets happen to be higher.
 */
struct run_of_fields {
    const char *prefix, *first, *last;
};

static const struct class_runs {
    struct run_of_fields path, storage;
} class_runs[] = {
    [OS9_CLASS_SCF] = {{"PD.", "PD.DV2"}, {"V.", "V.TYPE"}},
    [OS9_CLASS_RBF] = {{"PD.", "PD.SMF"}, {"V.", "V.NDRV", "V.NDRV"}},
    [OS9_CLASS_PIPE] = {{"PD.", "PD.RPID"}, {"V.", "V.List"}},
};

static const struct record_field common_path_fields[] = {
    {"PD.PD", 0, 1},  {"PD.MOD", 1, 1}, {"PD.CNT", 2, 1}, {"PD.DEV", 3, 2},
    {"PD.CPR", 5, 1}, {"PD.RGS", 6, 2}, {"PD.BUF", 8, 2}, {"PD.DTP", 0x20, 1},
};

static const struct record_field common_storage_fields[] = {
    {"V.PAGE", 0, 1}, {"V.PORT", 1, 2}, {"V.LPRC", 3, 1}, {"V.BUSY", 4, 1}, {"V.WAKE", 5, 1},
};

static void add_all(struct record_fields *fields, const struct record_field *these, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        ARRAY_PUSH(fields, these[i]);
    }
}

static bool is_field(const struct symbol *symbol)
{
    return (symbol->kind == SYMBOL_CONSTANT || symbol->kind == SYMBOL_VARIABLE) &&
           symbol->size > 0 && symbol->value >= 0 && symbol->value <= UINT16_MAX;
}

static struct record_field field_of(const struct symbol *symbol)
{
    return (struct record_field){symbol->name, (uint16_t)symbol->value, symbol->size};
}

static bool add_run_from(struct record_fields *fields, const struct symbol_table *table,
                         const struct run_of_fields *run)
{
    /* The built-in system leaves out the names of the fields that it does not use. */
    if (!table || symbols_is_built_in(table)) {
        return false;
    }
    int32_t previous = -1;
    for (size_t i = 0; i < symbols_count(table); i++) {
        const struct symbol *symbol = symbols_get(table, i);
        if (!is_field(symbol) || (previous < 0 && !os9_names_match(symbol->name, run->first))) {
            continue;
        }
        if (symbol->value <= previous ||
            strncmp(symbol->name, run->prefix, strlen(run->prefix)) != 0) {
            break;
        }
        ARRAY_PUSH(fields, field_of(symbol));
        previous = symbol->value;
        if (run->last && os9_names_match(symbol->name, run->last)) {
            break;
        }
    }
    return previous >= 0;
}

/* A module that is not in memory may have been built for another kernel, so its table is unused. */
static bool add_run(struct record_fields *fields, const struct session *session,
                    const struct os9 *os9, const char *owner, const struct run_of_fields *run)
{
    bool is_found = add_run_from(fields, names_table_of_module(session, owner), run);
    struct os9_module module;
    for (unsigned position = 0; !is_found && os9_next_module(os9, &position, &module, NULL);) {
        is_found = add_run_from(fields, names_table_of_module(session, module.header.name), run);
    }
    return is_found;
}

static int compare_fields(const void *left, const void *right)
{
    const struct record_field *first = left;
    const struct record_field *second = right;
    if (first->offset != second->offset) {
        return first->offset - second->offset;
    }
    return first->size != second->size ? second->size - first->size
                                       : strcmp(first->name, second->name);
}

/* Drops each field that only reserves room for later ones, and gives each gap a field. */
static struct record_fields cover(struct record_fields named, unsigned size)
{
    if (named.count > 1) {
        qsort(named.items, named.count, sizeof *named.items, compare_fields);
    }
    struct record_fields fields = {0};
    unsigned end = 0;
    for (size_t i = 0; i < named.count; i++) {
        struct record_field field = named.items[i];
        unsigned limit = i + 1 < named.count ? MIN_OF(named.items[i + 1].offset, size) : size;
        if (field.offset + field.size > limit) {
            continue;
        }
        if (field.offset > end) {
            ARRAY_PUSH(&fields, (struct record_field){NULL, end, field.offset - end});
        }
        ARRAY_PUSH(&fields, field);
        end = field.offset + field.size;
    }
    if (end < size) {
        ARRAY_PUSH(&fields, (struct record_field){NULL, end, size - end});
    }
    free(named.items);
    return fields;
}

static void add_common_process_fields(struct record_fields *fields, const struct os9_layout *layout)
{
    const struct os9_process_offsets *p = layout->p;
    const struct record_field rows[] = {
        {"P$ID", P_ID, 1},
        {"P$PID", P_PARENT_ID, 1},
        {"P$SID", P_SID, 1},
        {"P$CID", P_CID, 1},
        {"P$SP", P_SP, 2},
        {"P$Task", p->task, 1},
        {"P$ADDR", p->addr, 1},
        {"P$PagCnt", p->pag_cnt, 1},
        {"P$User", p->user, 2},
        {"P$Prior", p->prior, 1},
        {"P$Age", p->age, 1},
        {"P$State", p->state, 1},
        {"P$Queue", p->queue, 2},
        {"P$IOQP", p->ioqp, 1},
        {"P$IOQN", p->ioqn, 1},
        {"P$PModul", p->pmodul, 2},
        {"P$SWI", p->swi, 2},
        {"P$SWI2", p->swi + 2, 2},
        {"P$SWI3", p->swi + 4, 2},
        {"P$Signal", p->signal, 1},
        {"P$SigVec", p->sig_vec, 2},
        {"P$SigDat", p->sig_dat, 2},
        {"P$Path", p->path, OS9_PATHS_PER_PROCESS},
        {"P$DATImg", p->dat_img, 2 * layout->mapping->slots},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (i == 0 || rows[i].offset != 0) {
            ARRAY_PUSH(fields, rows[i]);
        }
    }
}

struct record_fields record_fields_of_process(const struct session *session, const struct os9 *os9)
{
    const struct os9_layout *layout = os9->layout;
    struct record_fields fields = {0};
    if (!add_run(&fields, session, os9, layout->kernel_module,
                 &(struct run_of_fields){"P$", "P$ID"})) {
        add_common_process_fields(&fields, layout);
    }
    return cover(fields, layout->stack_limit ? layout->stack_limit : layout->p->size);
}

struct record_fields record_fields_of_path(const struct session *session, const struct os9 *os9,
                                           const struct os9_path *path)
{
    struct record_fields fields = {0};
    if (!add_run(&fields, session, os9, path->manager, &(struct run_of_fields){"PD.", "PD.PD"})) {
        add_all(&fields, common_path_fields, COUNT_OF(common_path_fields));
    }
    if (path->device_class < COUNT_OF(class_runs)) {
        /* Pipe managers differ, so one goes by its own listing alone. */
        const struct run_of_fields *run = &class_runs[path->device_class].path;
        if (path->device_class == OS9_CLASS_PIPE) {
            add_run_from(&fields, names_table_of_module(session, path->manager), run);
        } else {
            add_run(&fields, session, os9, path->manager, run);
        }
    }
    return cover(fields, PATH_SIZE);
}

/* A run that starts among IOMan's own fields describes something else, such as a stack frame. */
static void add_variables(struct record_fields *fields, const struct symbol_table *table)
{
    int32_t previous = INT32_MAX;
    bool is_storage = false;
    for (size_t i = 0; table && i < symbols_count(table); i++) {
        const struct symbol *symbol = symbols_get(table, i);
        if (symbol->kind != SYMBOL_VARIABLE || !is_field(symbol)) {
            continue;
        }
        if (symbol->value < previous) {
            is_storage = symbol->value >= V_USER || (symbol->value == 0 && symbol->size >= V_USER);
        }
        if (is_storage) {
            ARRAY_PUSH(fields, field_of(symbol));
        }
        previous = symbol->value;
    }
}

/* A definition file may continue SCF's part with fields for one driver, as VTIO's does. */
static void add_terminal_fields(struct record_fields *fields, const struct symbol_table *table)
{
    const struct symbol *end = table ? symbols_find(table, "V.SCF") : NULL;
    const char *previous = "";
    for (size_t i = 0; end && i < symbols_count(table); i++) {
        const struct symbol *symbol = symbols_get(table, i);
        if (!is_field(symbol)) {
            continue;
        }
        bool starts_run = strncmp(previous, "V.", 2) != 0;
        if (starts_run && symbol->value == end->value &&
            add_run_from(fields, table, &(struct run_of_fields){"V.", symbol->name})) {
            return;
        }
        previous = symbol->name;
    }
}

struct record_fields record_fields_of_storage(const struct session *session, const struct os9 *os9,
                                              const struct os9_device *device)
{
    const struct symbol_table *table = names_table_of_module(session, device->driver);
    struct record_fields fields = {0};
    add_all(&fields, common_storage_fields, COUNT_OF(common_storage_fields));
    add_variables(&fields, table);
    bool has_variables = fields.count > COUNT_OF(common_storage_fields);

    struct os9_module module;
    struct os9_descriptor descriptor;
    if (os9_find_module(os9, device->name, &module, NULL) &&
        os9_read_descriptor(os9, &module, &descriptor, NULL) &&
        descriptor.device_class < COUNT_OF(class_runs)) {
        const struct run_of_fields *run = &class_runs[descriptor.device_class].storage;
        if (!add_run_from(&fields, table, run) && descriptor.device_class != OS9_CLASS_PIPE) {
            add_run(&fields, session, os9, device->manager, run);
        }
        if (descriptor.device_class == OS9_CLASS_SCF && !has_variables) {
            add_terminal_fields(&fields, table);
        }
    }
    return cover(fields, device->storage_size);
}
