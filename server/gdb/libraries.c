#include "server/gdb/libraries.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/debug/c/site.h"
#include "core/debug/os9/boot_modules.h"
#include "core/os9/directory.h"
#include "core/os9/process.h"
#include "core/os9/storage.h"
#include "core/symbols/gdb/gdb_elf.h"
#include "server/gdb/addresses.h"
#include "server/gdb/registers.h"
#include "server/gdb/threads.h"

enum { PATH_SIZE = OS9_NAME_SIZE + 32 };

static const char program_path[] = "/draig/machine";

/* The list that is being made. */
struct layout {
    struct gdb_stub *stub;
    const struct os9 *os9; /* may be NULL */
    struct os9_process_list processes;
    uint8_t pid;
    struct gdb_library_list list;
    uint32_t last_window;
};

static bool is_same_thing(const struct gdb_library *left, const struct gdb_library *right)
{
    return left->is_module == right->is_module &&
           (left->is_module ? os9_names_match(left->name, right->name)
                            : left->table == right->table);
}

static struct gdb_library *find(const struct gdb_library_list *list,
                                const struct gdb_library *library)
{
    for (size_t i = 0; i < list->count; i++) {
        if (is_same_thing(&list->items[i], library)) {
            return &list->items[i];
        }
    }
    return NULL;
}

static bool overlaps(const struct gdb_library_list *list, const struct gdb_library *library)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct gdb_library *other = &list->items[i];
        if (other->address < library->address + library->size &&
            library->address < other->address + other->size) {
            return true;
        }
    }
    return false;
}

static bool uses_window(const struct gdb_library_list *list, uint32_t window)
{
    for (size_t i = 0; list->items && i < list->count; i++) {
        if (list->items[i].window == window) {
            return true;
        }
    }
    return false;
}

/* The next one that no library has kept from the old list, or 0. */
static uint32_t free_window(struct layout *layout)
{
    while (++layout->last_window < GDB_WINDOWS) {
        if (!uses_window(&layout->stub->libraries.list, layout->last_window)) {
            return layout->last_window;
        }
    }
    return 0;
}

static uint32_t data_address_of(const struct layout *layout, const struct gdb_library *library)
{
    struct os9_process process;
    if (!library->is_module || !library->table) {
        return 0;
    }
    if (!library->is_parked && layout->pid &&
        os9_get_process(layout->os9, layout->pid, &process, NULL) &&
        (layout->stub->pid || os9_names_match(process.module, library->name))) {
        return process.data_address;
    }
    struct os9_device device;
    if (!library->is_parked && layout->os9 && layout->pid == OS9_SYSTEM &&
        os9_find_storage(layout->os9, library->name, &device)) {
        return device.storage;
    }
    return library->window * GDB_WINDOW_SIZE + GDB_DATA_WINDOW;
}

/* Adds a library once: at its own address if it is mapped and there is room, or else parked. */
static void place(struct layout *layout, struct gdb_library library, bool is_mapped)
{
    struct gdb_libraries *libraries = &layout->stub->libraries;
    library.is_parked = !is_mapped || overlaps(&layout->list, &library);
    if (find(&layout->list, &library) || (library.is_parked && layout->stub->pid)) {
        return;
    }
    const struct gdb_library *old = find(&libraries->list, &library);
    library.window = old ? old->window : free_window(layout);
    if (!library.window) {
        return;
    }
    if (library.is_parked) {
        uint32_t home = old && old->is_parked && old->is_module ? old->address % GDB_WINDOW_SIZE
                                                                : library.address;
        library.address = library.window * GDB_WINDOW_SIZE + home;
    }
    library.data_address = data_address_of(layout, &library);
    bool is_unchanged = old && !old->is_outdated && old->table == library.table &&
                        old->address == library.address && old->size == library.size &&
                        old->data_address == library.data_address;
    library.serial = is_unchanged ? old->serial : ++libraries->last_serial;
    ARRAY_PUSH(&layout->list, library);
}

static struct gdb_library named(const char *name)
{
    struct gdb_library library = {0};
    snprintf(library.name, sizeof library.name, "%s", name);
    return library;
}

/* A table knows its module's size, or at least how far its code reaches. */
static struct gdb_library of_module(struct session *session, const char *name, uint32_t size)
{
    struct gdb_library library = named(name);
    library.is_module = true;
    library.table = names_table_of_module(session, name);
    library.size = size || !library.table ? size : symbols_code_range(library.table).end;
    return library;
}

static void place_fixed_table(struct layout *layout, const struct symbol_table *table,
                              bool is_mapped)
{
    const char *slash = strrchr(symbols_name(table), '/');
    struct gdb_library library = named(slash ? slash + 1 : symbols_name(table));
    struct symbol_range range = symbols_code_range(table);
    library.table = table;
    library.address = range.start;
    library.size = range.end - range.start;
    place(layout, library, is_mapped);
}

/* Fixed addresses are the system's, and a process sees them only where it shares that memory. */
static void place_fixed_tables(struct layout *layout, bool may_map)
{
    struct session *session = layout->stub->session;
    for (size_t i = names_table_count(session); i-- > 0;) {
        const struct symbol_table *table = names_table(session, i);
        uint16_t start = (uint16_t)symbols_code_range(table).start;
        if (!symbols_module(table)) {
            place_fixed_table(
                layout, table,
                may_map && (!layout->pid || os9_translate(layout->os9, layout->pid, start) ==
                                                os9_translate(layout->os9, OS9_SYSTEM, start)));
        }
    }
}

/* Where the first process that has the module has it, or else the system; or 0. */
static uint16_t usual_address(const struct layout *layout, const struct os9_module *module)
{
    uint16_t address;
    for (size_t i = 0; i < layout->processes.processes.count; i++) {
        if (os9_module_address(layout->os9, module, layout->processes.processes.items[i].pid,
                               &address)) {
            return address;
        }
    }
    return os9_module_address(layout->os9, module, OS9_SYSTEM, &address) ? address : 0;
}

/*
 * Without the extension, gdb announces each file that it reads. So a module that has no symbols is
 * then listed only if the selected process has it.
 */
static void place_modules(struct layout *layout, struct os9_module_list list, bool are_mapped)
{
    struct gdb_stub *stub = layout->stub;
    for (size_t i = 0; i < list.modules.count; i++) {
        const struct os9_module *module = &list.modules.items[i];
        struct gdb_library library =
            of_module(stub->session, module->header.name, module->header.size);
        library.address = are_mapped ? module->address : usual_address(layout, module);
        bool has_code =
            module->header.type != OS9_TYPE_DATA && module->header.type != OS9_TYPE_DESCRIPTOR;
        if (library.table || (are_mapped && layout->pid) || (has_code && stub->has_extension)) {
            place(layout, library, are_mapped);
        }
    }
    free(list.modules.items);
}

static void place_what_is_mapped(struct layout *layout)
{
    struct gdb_stub *stub = layout->stub;
    struct space space = gdb_thread_space(stub->thread);
    struct cpu_registers registers;
    if (gdb_get_registers(stub, stub->thread, &registers, NULL)) {
        struct description here = names_describe(stub->session, &space, registers.pc);
        if (here.table && !symbols_module(here.table)) {
            place_fixed_table(layout, here.table, true);
        } else if (here.table && boot_modules_are_unlisted(stub->session)) {
            struct gdb_library library =
                of_module(stub->session, here.module, symbols_module(here.table)->size);
            library.address = (uint16_t)(registers.pc - here.module_offset);
            place(layout, library, true);
        }
    }
    if (layout->os9) {
        place_modules(layout, os9_mapped_modules(layout->os9, layout->pid), true);
    }
    place_fixed_tables(layout, true);
}

static void park_the_rest(struct layout *layout)
{
    struct session *session = layout->stub->session;
    place_fixed_tables(layout, false);
    if (layout->os9) {
        place_modules(layout, os9_list_modules(layout->os9), false);
    }
    for (size_t i = 0; i < names_table_count(session); i++) {
        const struct symbol_module *module = symbols_module(names_table(session, i));
        if (module) {
            place(layout, of_module(session, module->name, module->size), false);
        }
    }
}

static void keep_what_is_listed(struct layout *layout, enum gdb_keeping keeping)
{
    struct gdb_stub *stub = layout->stub;
    for (size_t i = 0; i < stub->libraries.list.count; i++) {
        const struct gdb_library *old = &stub->libraries.list.items[i];
        if (!old->is_outdated && (keeping == GDB_KEEP_ALL || old->table)) {
            ARRAY_PUSH(&layout->list, *old);
        }
    }
}

bool gdb_libraries_update(struct gdb_stub *stub, enum gdb_keeping keeping)
{
    struct gdb_libraries *libraries = &stub->libraries;
    struct layout layout = {.stub = stub, .os9 = session_os9(stub->session, NULL)};
    if (layout.os9) {
        layout.processes = os9_list_processes(layout.os9);
    }
    if (keeping != GDB_KEEP_NONE) {
        keep_what_is_listed(&layout, keeping);
    }
    if (keeping != GDB_KEEP_ALL) {
        layout.pid = layout.os9 ? gdb_thread_pid(stub, stub->thread) : OS9_SYSTEM;
        libraries->pid = layout.pid;
        place_what_is_mapped(&layout);
    }
    park_the_rest(&layout);
    free(layout.processes.processes.items);

    bool changed = layout.list.count != libraries->list.count;
    for (size_t i = 0; i < libraries->list.count; i++) {
        const struct gdb_library *old = &libraries->list.items[i];
        const struct gdb_library *now = find(&layout.list, old);
        if (!now || now->serial != old->serial) {
            gdb_points_drop_range(stub, old->address, old->size);
            changed = true;
        }
    }
    free(libraries->list.items);
    libraries->list = layout.list;
    libraries->tables_changed = false;
    return changed;
}

void gdb_libraries_check_tables(struct gdb_stub *stub)
{
    struct session *session = stub->session;
    stub->libraries.tables_changed = true;
    for (size_t i = 0; i < stub->libraries.list.count; i++) {
        struct gdb_library *library = &stub->libraries.list.items[i];
        bool stands =
            library->is_module && names_table_of_module(session, library->name) == library->table;
        for (size_t j = 0; !library->is_module && j < names_table_count(session); j++) {
            stands |= names_table(session, j) == library->table;
        }
        if (!stands) {
            library->table = NULL;
            library->is_outdated = true;
        }
    }
}

void gdb_libraries_clear(struct gdb_libraries *libraries)
{
    free(libraries->list.items);
    libraries->list = (struct gdb_library_list){0};
}

static void path_of(const struct gdb_library *library, char path[PATH_SIZE])
{
    int start = snprintf(path, PATH_SIZE, "/draig/%u/", library->serial);
    snprintf(path + start, PATH_SIZE - (size_t)start, "%s", library->name);
    for (char *at = path + start; *at; at++) {
        *at = isalnum((uint8_t)*at) || strchr(".-", *at) ? *at : '_';
    }
}

/* The main executable holds no code. It names the hardware, and tells gdb the byte order. */
static void write_machine_file(const struct machine_type *type, struct buffer *elf)
{
    struct symbol_table *table = symbols_create(type->name);
    for (const struct machine_label *label = type->labels; label && label->name; label++) {
        symbols_add(table, &(struct symbol){label->name, SYMBOL_DATA, label->address, .size = 1});
    }
    symbols_finish(table);
    gdb_elf_write_machine(table, elf);
    symbols_free(table);
}

bool gdb_write_file(struct gdb_stub *stub, const char *path, struct buffer *elf)
{
    if (strcmp(path, program_path) == 0) {
        write_machine_file(stub->session->machine->type, elf);
        return true;
    }
    for (size_t i = 0; i < stub->libraries.list.count; i++) {
        const struct gdb_library *library = &stub->libraries.list.items[i];
        char own_path[PATH_SIZE];
        path_of(library, own_path);
        if (strcmp(path, own_path) != 0 || library->is_outdated) {
            continue;
        }
        if (library->is_module) {
            gdb_elf_write_module(&(struct gdb_elf_module){library->name, (uint16_t)library->size,
                                                          library->table, library->data_address},
                                 elf);
        } else {
            gdb_elf_write_program(&library->table, 1, elf);
        }
        return true;
    }
    return false;
}

static void write_list(struct gdb_stub *stub, struct buffer *xml)
{
    stub->libraries.is_read = true;
    if (!stub->has_extension && !stub->detached) {
        gdb_libraries_update(stub, GDB_KEEP_NONE); /* the extension picks its own, quiet moments */
    }
    buffer_append_text(xml, "<library-list>\n");
    for (size_t i = 0; i < stub->libraries.list.count; i++) {
        const struct gdb_library *library = &stub->libraries.list.items[i];
        char path[PATH_SIZE];
        path_of(library, path);
        buffer_printf(xml, "<library name=\"%s\"><segment address=\"0x%x\"/>", path,
                      library->address);
        if (library->is_module && library->table && c_site_has_c(library->table)) {
            buffer_printf(xml, "<segment address=\"0x%x\"/>", library->data_address);
        }
        buffer_append_text(xml, "</library>\n");
    }
    buffer_append_text(xml, "</library-list>\n");
}

static bool read_list(struct gdb_stub *stub, const char *annex, struct error *error)
{
    return gdb_reply_sole_document(stub, annex, write_list, error);
}

static void write_program_path(struct gdb_stub *stub, struct buffer *text)
{
    (void)stub;
    buffer_append_text(text, program_path);
}

static bool read_program_path(struct gdb_stub *stub, const char *annex, struct error *error)
{
    const char *colon = strchr(annex, ':');
    return colon ? gdb_reply_document(stub, colon + 1, write_program_path, error)
                 : gdb_malformed(error, "PID:OFFSET,LENGTH");
}

const struct gdb_packet gdb_library_packets[] = {
    {"qXfer:libraries:read:", read_list, .stock_only = true},
    {"qXfer:exec-file:read:", read_program_path, .stock_only = true},
    {0},
};
