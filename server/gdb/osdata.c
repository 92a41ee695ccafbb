/* The tables behind `info os`. */
#include <stdarg.h>
#include <stdlib.h>

#include "core/os9/directory.h"
#include "core/os9/process.h"
#include "server/gdb/stub.h"

static PRINTF_LIKE(3, 4) void add_column(struct buffer *xml, const char *name, const char *format,
                                         ...)
{
    char text[100];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    buffer_printf(xml, "<column name=\"%s\">", name);
    gdb_append_xml(xml, text);
    buffer_append_text(xml, "</column>");
}

static void write_types(struct gdb_stub *stub, struct buffer *xml)
{
    (void)stub;
    static const char *const types[][3] = {
        {"processes", "Listing of OS-9 processes", "Processes"},
        {"modules", "The OS-9 module directory", "Modules"},
    };
    buffer_append_text(xml, "<osdata type=\"types\">\n");
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        buffer_append_text(xml, "<item>");
        add_column(xml, "Type", "%s", types[i][0]);
        add_column(xml, "Description", "%s", types[i][1]);
        add_column(xml, "Title", "%s", types[i][2]);
        buffer_append_text(xml, "</item>\n");
    }
    buffer_append_text(xml, "</osdata>\n");
}

static void write_processes(struct gdb_stub *stub, struct buffer *xml)
{
    const struct os9 *os9 = session_os9(stub->session, NULL);
    struct os9_process_list list = os9 ? os9_list_processes(os9) : (struct os9_process_list){0};
    buffer_append_text(xml, "<osdata type=\"processes\">\n");
    for (size_t i = 0; i < list.processes.count; i++) {
        const struct os9_process *process = &list.processes.items[i];
        buffer_append_text(xml, "<item>");
        add_column(xml, "pid", "%u", process->pid);
        add_column(xml, "parent", "%u", process->parent);
        add_column(xml, "user", "%u", process->user);
        add_column(xml, "priority", "%u", process->priority);
        add_column(xml, "state", "%s", os9_state_name(process->state));
        add_column(xml, "command", "%s", process->module);
        buffer_append_text(xml, "</item>\n");
    }
    buffer_append_text(xml, "</osdata>\n");
    free(list.processes.items);
}

static void write_modules(struct gdb_stub *stub, struct buffer *xml)
{
    const struct os9 *os9 = session_os9(stub->session, NULL);
    struct os9_module_list list = os9 ? os9_list_modules(os9) : (struct os9_module_list){0};
    buffer_append_text(xml, "<osdata type=\"modules\">\n");
    for (size_t i = 0; i < list.modules.count; i++) {
        const struct os9_module *module = &list.modules.items[i];
        buffer_append_text(xml, "<item>");
        add_column(xml, "name", "%s", module->header.name);
        add_column(xml, "size", "%u", module->header.size);
        add_column(xml, "links", "%u", module->links);
        add_column(xml, "physical", "0x%05x", os9_module_physical(module, 0));
        add_column(xml, "type", "%s", os9_type_name(module->header.type));
        buffer_append_text(xml, "</item>\n");
    }
    buffer_append_text(xml, "</osdata>\n");
    free(list.modules.items);
}

static bool read_osdata(struct gdb_stub *stub, const char *annex, struct error *error)
{
    if (gdb_take_text(&annex, ":")) {
        return gdb_reply_document(stub, annex, write_types, error);
    }
    if (gdb_take_text(&annex, "processes:")) {
        return gdb_reply_document(stub, annex, write_processes, error);
    }
    if (gdb_take_text(&annex, "modules:")) {
        return gdb_reply_document(stub, annex, write_modules, error);
    }
    return error_set(error, "there are only processes and modules");
}

const struct gdb_packet gdb_osdata_packets[] = {
    {"qXfer:osdata:read:", read_osdata, .stock_only = true},
    {0},
};
