/* Symbol tables, and the names in them. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/debug/names/expression.h"
#include "core/os9/names.h"
#include "core/os9/process.h"
#include "core/os9/storage.h"
#include "server/load/reload.h"
#include "server/rpc/symbols_json.h"
#include "server/worker.h"

enum { USUAL_COUNT = 1000, MAX_COUNT = 100000, MAX_VARIABLES = 2000, MAX_DATA_SHOWN = 64 };

static const char *const kind_names[] = {
    [SYMBOL_CODE] = "code",
    [SYMBOL_DATA] = "data",
    [SYMBOL_CONSTANT] = "constant",
    [SYMBOL_VARIABLE] = "variable",
    NULL,
};

static bool load_symbols(struct call *call, struct error *error)
{
    struct symbol_tables tables;
    const struct symbol_load load = {daemon_files(call->daemon), call_string(call, "path", ""),
                                     call_string(call, "module", NULL)};
    if (!symbol_store_read_path(call->daemon, &load, &tables, error)) {
        return false;
    }
    reload_note_symbols(call->daemon, &load);
    symbols_json_add_tables(call, &tables);
    symbol_store_add(call->daemon, &tables);
    return true;
}

static bool remove_symbols(struct call *call, struct error *error)
{
    const char *name = call_string(call, "name", "");
    char *path = files_resolve(daemon_files(call->daemon), name, NULL);
    const struct symbol_table *of_module = names_table_of_module(call->session, name);
    reload_forget_symbols(call->daemon, of_module ? symbols_name(of_module) : path ? path : name);
    bool ok = (path && names_remove_table(call->session, path, NULL)) ||
              names_remove_table(call->session, name, error);
    free(path);
    return ok;
}

static bool list_tables(struct call *call, struct error *error)
{
    (void)error;
    struct symbol_tables tables = {0};
    for (size_t i = 0; i < names_table_count(call->session); i++) {
        ARRAY_PUSH(&tables, names_table(call->session, i));
    }
    symbols_json_add_tables(call, &tables);
    free(tables.items);
    return true;
}

/* A copy of what a row shows, so that a long list can be written while the tables may change. */
struct listed {
    struct symbol symbol;
    const char *field;
    size_t name, owner; /* offsets in `texts` */
};

struct listing {
    ARRAY_OF(struct listed) rows;
    struct buffer texts;
    const char *prefix;
    int kind; /* or -1 for all */
    int64_t count;
    int64_t total;
};

static size_t keep_text(struct listing *listing, const char *text)
{
    size_t offset = listing->texts.size;
    buffer_append(&listing->texts, text, strlen(text) + 1);
    return offset;
}

static void list_symbol(struct listing *listing, const struct symbol *symbol, const char *field,
                        const char *owner)
{
    if (strncasecmp(symbol->name, listing->prefix, strlen(listing->prefix)) != 0 ||
        (listing->kind >= 0 && (int)symbol->kind != listing->kind) ||
        listing->total++ >= listing->count) {
        return;
    }
    struct listed row = {*symbol, field, keep_text(listing, symbol->name)};
    const struct listed *last =
        listing->rows.count ? &listing->rows.items[listing->rows.count - 1] : NULL;
    bool has_same_owner = last && strcmp(buffer_text(&listing->texts) + last->owner, owner) == 0;
    row.owner = has_same_owner ? last->owner : keep_text(listing, owner);
    ARRAY_PUSH(&listing->rows, row);
}

/* Adds the rows to a result, and frees them. */
static void add_listing(struct listing *listing, cJSON *into)
{
    worker_leave_loop();
    const char *texts = buffer_text(&listing->texts);
    cJSON *rows = cJSON_AddArrayToObject(into, "symbols");
    for (size_t i = 0; i < listing->rows.count; i++) {
        const struct listed *listed = &listing->rows.items[i];
        cJSON *row = json_append_object(rows);
        cJSON_AddStringToObject(row, "name", texts + listed->name);
        cJSON_AddStringToObject(row, "kind", kind_names[listed->symbol.kind]);
        json_add_integer(row, "value", listed->symbol.value);
        if (listed->symbol.size > 0) {
            json_add_integer(row, "size", listed->symbol.size);
        }
        cJSON_AddStringToObject(row, listed->field, texts + listed->owner);
    }
    free(listing->rows.items);
    buffer_free(&listing->texts);
    worker_rejoin_loop();
}

static void list_built_in(struct session *session, struct listing *listing)
{
    for (const struct machine_label *label = session->machine->type->labels; label && label->name;
         label++) {
        list_symbol(listing, &(struct symbol){label->name, SYMBOL_DATA, label->address, 1}, "table",
                    "hardware");
    }
    const struct os9 *os9 = session_os9(session, NULL);
    size_t count = 0;
    const struct os9_global *globals = os9 ? os9_globals(os9, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        list_symbol(
            listing,
            &(struct symbol){globals[i].name, SYMBOL_DATA, globals[i].address, globals[i].size},
            "table", "kernel");
    }
}

static bool make_listing(struct call *call, struct error *error)
{
    const char *module = call_string(call, "module", NULL);
    const struct symbol_table *only = module ? names_table_of_module(call->session, module) : NULL;
    if (module && !only) {
        return error_set(error, "no symbols are loaded for module '%.100s'", module);
    }
    struct listing listing = {.prefix = call_string(call, "prefix", ""),
                              .kind = call_choice(call, "kind", kind_names, -1),
                              .count = call_integer(call, "count", USUAL_COUNT)};
    for (size_t i = names_table_count(call->session); i-- > 0;) {
        const struct symbol_table *table = names_table(call->session, i);
        const struct symbol_module *owner = symbols_module(table);
        for (size_t j = 0; j < symbols_count(table) && (!only || table == only); j++) {
            list_symbol(&listing, symbols_get(table, j), owner ? "module" : "table",
                        owner ? owner->name : symbols_name(table));
        }
    }
    if (!only) {
        list_built_in(call->session, &listing);
    }
    add_listing(&listing, call->result);
    if (listing.total > listing.count) {
        json_add_integer(call->result, "omitted", listing.total - listing.count);
    }
    return true;
}

static bool list_symbols(struct call *call, struct error *error)
{
    return call_integer(call, "count", 0) > USUAL_COUNT ? call_on_worker(call, make_listing)
                                                        : make_listing(call, error);
}

static bool look_up(struct call *call, struct error *error)
{
    struct space space;
    uint32_t address = 0;
    if (!symbols_json_address(call, &space, &address, error)) {
        return false;
    }
    char name[SPACE_NAME_SIZE];
    space_name(&space, name);
    json_add_integer(call->result, "address", address);
    cJSON_AddStringToObject(call->result, "space", name);
    struct value value = {0};
    expression_evaluate(&(struct expression_scope){call->session, space},
                        call_string(call, "address", ""), &value, NULL);
    struct description description = value.source.line
                                         ? names_describe_in_macro(call->session, &space, address,
                                                                   value.source.line->macro_depth)
                                         : names_describe(call->session, &space, address);
    symbols_json_add_place(call->result, &description, address);
    return true;
}

static void add_variable(struct call *call, const struct space *space, const struct symbol *symbol,
                         uint32_t address, cJSON *rows)
{
    uint8_t bytes[MAX_DATA_SHOWN];
    size_t size =
        space_read_some(call->session, space, address, bytes, MIN_OF(symbol->size, sizeof bytes));
    cJSON *row = json_append_object(rows);
    cJSON_AddStringToObject(row, "name", symbol->name);
    cJSON_AddStringToObject(row, "kind", kind_names[symbol->kind]);
    json_add_integer(row, "address", address);
    json_add_integer(row, "size", symbol->size);
    json_add_integer(row, "width", symbol->width);
    cJSON_AddBoolToObject(row, "is_text", symbol->is_text);
    json_add_hex(row, "data", bytes, size);
}

/* Where a module's variables are: in a process that runs it, or in a driver's static storage. */
static bool find_data_area(struct session *session, const struct space *space, const char *module,
                           uint16_t *address)
{
    const struct os9 *os9 = session_os9(session, NULL);
    uint8_t pid = space->kind == SPACE_CPU ? session_pid(session) : space->pid;
    struct os9_process process;
    struct os9_device device;
    if (os9 && os9_get_process(os9, pid, &process, NULL) &&
        os9_names_match(process.module, module)) {
        *address = process.data_address;
        return true;
    }
    if (os9 && space_is_logical(space) && os9_find_storage(os9, module, &device)) {
        *address = device.storage;
        return space_translate(session, space, *address) ==
               os9_translate(os9, OS9_SYSTEM, *address);
    }
    return false;
}

static bool list_variables(struct call *call, struct error *error)
{
    struct space space;
    uint32_t address = 0;
    if (!symbols_json_address(call, &space, &address, error)) {
        return false;
    }
    struct description place = names_describe(call->session, &space, address);
    uint16_t area = 0;
    bool has_area = find_data_area(call->session, &space, place.module, &area);
    uint32_t base = place.table && symbols_module(place.table) ? address - place.module_offset : 0;
    struct space in_module = {.kind = SPACE_MODULE}; /* whose blocks may lie apart */
    memcpy(in_module.module, place.module, sizeof in_module.module);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "variables");
    for (size_t i = 0, count = 0;
         place.table && i < symbols_count(place.table) && count < MAX_VARIABLES; i++) {
        const struct symbol *symbol = symbols_get(place.table, i);
        bool is_variable = symbol->kind == SYMBOL_VARIABLE && has_area;
        if ((is_variable || symbol->kind == SYMBOL_DATA) && !symbol->is_local) {
            uint32_t at = (is_variable ? area : base) + (uint32_t)symbol->value;
            if (space.kind == SPACE_PHYSICAL && place.module[0]) {
                at = space_translate(call->session, &in_module, (uint32_t)symbol->value);
            }
            add_variable(call, &space, symbol, space_is_logical(&space) ? (uint16_t)at : at, rows);
            count++;
        }
    }
    return true;
}

#define TABLES_EXAMPLE                                                                             \
    "{\"tables\": [{\"name\": \"/src/game.lst\", \"symbols\": 79, \"lines\": 266}]}"

const struct method symbols_methods[] = {
    {.name = "symbols.load",
     .summary = "Load a listing, map, symbol or ELF file, with those that belong with it; or all "
                "such files "
                "below a folder, or that a pattern matches. "
                "It replaces symbols from the same file, or for the same module.",
     .params = FIELDS(
         {"path", FIELD_STRING, "the file, the folder or the pattern", .required = true},
         {"module", FIELD_STRING, "the OS-9 module that a map or an object's listing is of"}),
     .result = FIELDS(TABLES_FIELD),
     .example = "{\"path\": \"game.lst\"}",
     .example_result = TABLES_EXAMPLE,
     .changes = true,
     .is_slow = true,
     .handler = load_symbols},
    {.name = "symbols.remove",
     .summary = "Forget a symbol table.",
     .params = FIELDS({"name", FIELD_STRING, "its file or its module", .required = true}),
     .example = "{\"name\": \"game.lst\"}",
     .changes = true,
     .handler = remove_symbols},
    {.name = "symbols.tables",
     .summary = "List the symbol tables, oldest first.",
     .result = FIELDS(TABLES_FIELD),
     .example_result = TABLES_EXAMPLE,
     .handler = list_tables},
    {.name = "symbols.list",
     .summary = "List names: the newest table's first, then hardware registers and kernel globals.",
     .params = FIELDS({"prefix", FIELD_STRING, "only names that start so, in either case"},
                      {"module", FIELD_STRING, "only this module's"},
                      {"kind", FIELD_STRING, "only this kind", .choices = kind_names},
                      {"count", FIELD_INTEGER, "at most this many (1000)", .maximum = MAX_COUNT}),
     .result = FIELDS(
         {"symbols", FIELD_ARRAY, "in order of definition", .item = FIELD_OBJECT,
          .fields = FIELDS({"name", FIELD_STRING, "as it was defined"},
                           {"kind", FIELD_STRING,
                            "code, data, constant, or variable for one in a process's data area"},
                           {"value", FIELD_INTEGER, "in a module, an offset"},
                           {"size", FIELD_INTEGER, "of what it labels"},
                           {"module", FIELD_STRING, "that it belongs to"},
                           {"table", FIELD_STRING, "otherwise its file, or hardware or kernel"})},
         {"omitted", FIELD_INTEGER, "how many more there are, if any"}),
     .example = "{\"prefix\": \"loo\"}",
     .example_result = "{\"symbols\": [{\"name\": \"loop\", \"kind\": \"code\", \"value\": 16387, "
                       "\"size\": 9, \"table\": \"/src/game.lst\"}]}",
     .handler = list_symbols},
    {.name = "symbols.lookup",
     .summary =
         "Give the label, module and source line of an address, or the address of any of those.",
     .params = FIELDS({"address", FIELD_ADDRESS, "such as 16387, loop or game.asm:12 (PC)"},
                      SPACE_FIELD, PROCESS_FIELD, CPU_FIELD),
     .result = FIELDS({"address", FIELD_INTEGER, "its value"},
                      {"space", FIELD_SPACE, "that the address is in"}, CODE_PLACE_FIELDS),
     .example = "{\"address\": \"game.asm:12\"}",
     .example_result =
         "{\"address\": 16390, \"space\": \"cpu\", \"symbol\": \"loop+3\", \"function\": \"loop\", "
         "\"file\": \"/src/game.asm\", \"line\": 12, \"source\": \"  deca\"}",
     .handler = look_up},
    {.name = "symbols.variables",
     .summary = "Read the labelled data of the program or module that holds an address.",
     .params = FIELDS({"address", FIELD_ADDRESS, "in its code (PC)"}, SPACE_FIELD, PROCESS_FIELD,
                      CPU_FIELD),
     .result = FIELDS(
         {"variables", FIELD_ARRAY, "the first 2000", .item = FIELD_OBJECT,
          .fields = FIELDS(
              {"name", FIELD_STRING, "its label"},
              {"kind", FIELD_STRING, "data, or variable in a data area or static storage"},
              {"address", FIELD_INTEGER, "in the same space"}, {"size", FIELD_INTEGER, "in bytes"},
              {"width", FIELD_INTEGER, "of each element: 1, 2 or 4"},
              {"is_text", FIELD_BOOLEAN, "whether it is a string"},
              {"data", FIELD_HEX, "its first 64 bytes"})}),
     .example_result =
         "{\"variables\": [{\"name\": \"score\", \"kind\": \"data\", \"address\": 16416, "
         "\"size\": 2, \"width\": 2, \"is_text\": false, \"data\": \"0064\"}]}",
     .handler = list_variables},
    {0},
};
