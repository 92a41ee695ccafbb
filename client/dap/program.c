/* What is being debugged: threads, their frames, and modules. */
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "client/dap/basic.h"
#include "client/dap/listings.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"
#include "protocol/data_text.h"

enum { MAX_FRAMES = 256 };

cJSON *dap_thread_params(long long thread)
{
    if (thread == THREAD_CPU) {
        return cJSON_CreateObject();
    }
    return thread == THREAD_SECOND_CPU ? json_with_integer("cpu", 1)
                                       : json_with_integer("pid", thread);
}

static void add_cpu_thread(cJSON *threads, int id, const char *name)
{
    cJSON *thread = json_append_object(threads);
    json_add_integer(thread, "id", id);
    cJSON_AddStringToObject(thread, "name", name);
}

bool dap_threads(struct request *request)
{
    struct adapter *adapter = request->adapter;
    cJSON *threads = cJSON_AddArrayToObject(request->body, "threads");
    cJSON *list = adapter_ask(adapter, "os9.processes", NULL);
    const cJSON *process = NULL;
    cJSON_ArrayForEach (process, field_get(list, "processes")) {
        const char *state = field_text(process, "state");
        if (field_integer(process, "pid") == adapter->current_pid ||
            (strcmp(state, "dead") != 0 && strcmp(state, "system") != 0)) {
            cJSON *thread = json_append_object(threads);
            json_add_copy(thread, "id", process, "pid");
            json_add_template(thread, "name", "{pid} {module} ({state})", process);
        }
    }
    if (!adapter->current_pid || !threads->child) {
        add_cpu_thread(threads, THREAD_CPU, list ? "Kernel" : "CPU");
    }
    if (adapter->cpu_count > 1) {
        add_cpu_thread(threads, THREAD_SECOND_CPU, "DMA CPU");
    }
    cJSON_Delete(list);
    return true;
}

struct reference dap_frame_place(const cJSON *frame)
{
    struct reference place;
    reference_make(field_text(frame, "space"), field_integer(frame, "site"), &place);
    place.space =
        field_integer(frame, "thread") == THREAD_SECOND_CPU ? REFERENCE_SECOND_CPU : place.space;
    return place;
}

static bool is_minor(const cJSON *frame)
{
    return field_is_true(frame, "guess") || field_is_true(frame, "kernel");
}

/*
 * An editor selects the first frame that is not dimmed. That is to be the innermost one if it
 * caused the stop, or if all the others are dimmed.
 */
static bool is_dimmed(const struct adapter *adapter, long long thread, const cJSON *frame)
{
    if (!is_minor(frame) || field_integer(frame, "level") > 0) {
        return is_minor(frame);
    }
    while (frame && is_minor(frame)) {
        frame = frame->next;
    }
    return frame && thread != adapter->culprit;
}

bool dap_has_source(const cJSON *frame)
{
    return field_get(frame, "line") &&
           (field_get(frame, "source") || access(field_text(frame, "file"), R_OK) == 0);
}

static void add_code(struct adapter *adapter, const cJSON *frame, cJSON *into)
{
    struct reference place = dap_frame_place(frame);
    if (dap_has_source(frame)) {
        dap_add_place(adapter, into, "source", frame);
    } else if (!listings_add_place(adapter, into, place) &&
               place.space == (unsigned)adapter->current_pid) {
        /* A process that has left its memory runs whatever the hardware maps there. */
        listings_add_place(adapter, into, (struct reference){.address = place.address});
    }
}

static void add_frame(const struct request *request, long long thread, const cJSON *frame,
                      cJSON *into)
{
    struct adapter *adapter = request->adapter;
    cJSON *handle = alloc_checked(cJSON_Duplicate(frame, true));
    json_add_integer(handle, "thread", thread);
    json_add_integer(into, "id", adapter_add_handle(adapter, handle));
    if (field_is_true(request->arguments, "format.parameters")) {
        data_add_call_text(handle);
    }
    json_add_template(into, "name",
                      "[{call}|{function}|{symbol}|{site:4}][ {guess?(a guess)}]"
                      "[ {follows_gap?(frames are missing above)}]",
                      handle);
    add_code(adapter, handle, into);
    bool has_line = field_get(into, "line") != NULL;
    if (!has_line) {
        json_add_integer(into, "line", 0);
    }
    json_add_integer(into, "column", has_line ? adapter->first_column : 0);
    reference_add(into, "instructionPointerReference", dap_frame_place(handle));
    json_add_copy(into, "moduleId", handle, "module");
    if (is_dimmed(adapter, thread, frame)) {
        cJSON_AddStringToObject(into, "presentationHint", "subtle");
    }
}

bool dap_is_in_page(const struct request *request, const char *first, const char *count, int index)
{
    long long start = field_integer(request->arguments, first);
    long long size = field_integer(request->arguments, count);
    return index >= start && (size <= 0 || start < 0 || index - start < size);
}

bool dap_stack_trace(struct request *request)
{
    if (dap_basic_is_running(request->adapter)) {
        return dap_basic_stack_trace(request);
    }
    long long thread = field_integer(request->arguments, "threadId");
    cJSON *params = dap_thread_params(thread);
    json_add_integer(params, "count", MAX_FRAMES);
    cJSON *backtrace = request_call(request, "stack.backtrace", params);
    if (!backtrace) {
        return false;
    }
    cJSON *frames = cJSON_AddArrayToObject(request->body, "stackFrames");
    int count = 0;
    const cJSON *frame = NULL;
    cJSON_ArrayForEach (frame, field_get(backtrace, "frames")) {
        if (dap_is_in_page(request, "startFrame", "levels", count)) {
            add_frame(request, thread, frame, json_append_object(frames));
        }
        count++;
    }
    json_add_integer(request->body, "totalFrames", count);
    cJSON_Delete(backtrace);
    return true;
}

static void add_module(cJSON *modules, const char *name, const cJSON *table)
{
    cJSON *module = json_append_object(modules);
    cJSON_AddStringToObject(module, "id", name);
    cJSON_AddStringToObject(module, "name", name);
    json_add_copy(module, "symbolFilePath", table, "name");
    bool differs = cJSON_IsFalse(field_get(table, "matches"));
    cJSON_AddStringToObject(module, "symbolStatus",
                            !table    ? "No symbols"
                            : differs ? "Symbols of another build"
                                      : "Symbols loaded");
}

static const cJSON *find_table(const cJSON *tables, const char *module)
{
    const cJSON *table = tables ? tables->child : NULL;
    while (table && strcasecmp(field_text(table, "module"), module) != 0) {
        table = table->next;
    }
    return table;
}

/* OS-9's modules, then each program at fixed addresses that has symbols. */
bool dap_modules(struct request *request)
{
    cJSON *directory = adapter_ask(request->adapter, "os9.modules", NULL);
    cJSON *symbols = adapter_ask(request->adapter, "symbols.tables", NULL);
    const cJSON *tables = field_get(symbols, "tables");
    cJSON *modules = cJSON_AddArrayToObject(request->body, "modules");
    int count = 0;
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(directory, "modules")) {
        if (dap_is_in_page(request, "startModule", "moduleCount", count++)) {
            add_module(modules, field_text(row, "name"),
                       find_table(tables, field_text(row, "name")));
        }
    }
    cJSON_ArrayForEach (row, tables) {
        if (!field_get(row, "module") &&
            dap_is_in_page(request, "startModule", "moduleCount", count++)) {
            add_module(modules, field_text(row, "name"), row);
        }
    }
    json_add_integer(request->body, "totalModules", count);
    cJSON_Delete(directory);
    cJSON_Delete(symbols);
    return true;
}
