/* OS-9 processes: the list, the tree, one descriptor, and the scheduler's queues. */
#include <stdlib.h>

#include "core/debug/space.h"
#include "core/os9/calls.h"
#include "core/os9/layout.h"
#include "core/os9/process.h"
#include "server/rpc/os9_json.h"

/* Where the process's own code is, and the call that it is in. */
static void add_place(struct call *call, const struct os9 *os9, const struct os9_process *process,
                      cJSON *row)
{
    struct space space = space_of_pid(process->pid);
    struct cpu_registers registers;
    if (process->module[0] == '\0' ||
        !space_get_registers(call->session, &space, &registers, NULL)) {
        return;
    }
    json_add_integer(row, "pc", registers.pc);
    os9_json_add_symbol(call, row, process->pid, registers.pc);
    uint8_t code;
    if ((process->flags & OS9_SYSTEM_STATE) &&
        os9_call_before(os9, process->pid, registers.pc, &code)) {
        json_add_text(row, "call", os9_call_name(os9->layout->dialect, code));
    }
}

static void add_summary(struct call *call, const struct os9 *os9, const struct os9_process *process,
                        cJSON *row)
{
    json_add_integer(row, "pid", process->pid);
    json_add_integer(row, "parent", process->parent);
    json_add_integer(row, "user", process->user);
    json_add_integer(row, "priority", process->priority);
    json_add_integer(row, "age", process->age);
    cJSON_AddStringToObject(row, "state", os9_state_name(process->state));
    json_add_integer(row, "flags", process->flags);
    cJSON_AddBoolToObject(row, "current", process->pid == os9_current_pid(os9));
    if (process->module[0] != '\0') {
        cJSON_AddStringToObject(row, "module", process->module);
    } else {
        cJSON_AddNullToObject(row, "module");
    }
    json_add_integer(row, "data_size", process->data_size);
    json_add_integer(row, "signal", process->signal);
    add_place(call, os9, process, row);
}

static bool list_processes(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_process_list list = os9_list_processes(os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "processes");
    for (size_t i = 0; i < list.processes.count; i++) {
        add_summary(call, os9, &list.processes.items[i], json_append_object(rows));
    }
    os9_json_add_warning(call, &list.warning);
    free(list.processes.items);
    return true;
}

static bool list_tree(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_process_list list = os9_list_processes(os9);
    uint8_t depths[OS9_MAX_PROCESSES];
    os9_sort_as_tree(&list, depths);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "processes");
    for (size_t i = 0; i < list.processes.count; i++) {
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "depth", depths[i]);
        add_summary(call, os9, &list.processes.items[i], row);
    }
    os9_json_add_warning(call, &list.warning);
    free(list.processes.items);
    return true;
}

static void add_flag_names(cJSON *result, uint8_t flags)
{
    static const char *const bits[] = {"dead",          "condemned", NULL,          "suspended",
                                       "image_changed", "timed_out", "timed_sleep", "system_state"};
    cJSON *names = cJSON_AddArrayToObject(result, "flag_names");
    for (size_t bit = COUNT_OF(bits); bit-- > 0;) {
        if (bits[bit] && (flags >> bit & 1)) {
            cJSON_AddItemToArray(names, cJSON_CreateString(bits[bit]));
        }
    }
}

static void add_bytes_as_numbers(cJSON *object, const char *name, const uint8_t *bytes,
                                 size_t count)
{
    cJSON *array = cJSON_AddArrayToObject(object, name);
    for (size_t i = 0; i < count; i++) {
        cJSON_AddItemToArray(array, cJSON_CreateNumber(bytes[i]));
    }
}

static bool get_process(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    unsigned pid = (unsigned)call_integer(call, "pid", os9_current_pid(os9));
    if (pid == OS9_SYSTEM) {
        return error_set(error, "no process is running: say which one");
    }
    struct os9_process process;
    uint8_t bytes[512];
    if (!os9_get_process(os9, pid, &process, error) ||
        !os9_read(os9, OS9_SYSTEM, process.descriptor, bytes, os9->layout->p->size, error)) {
        return false;
    }
    const struct {
        const char *name;
        unsigned value;
    } numbers[] = {
        {"descriptor", process.descriptor},
        {"sibling", process.sibling},
        {"child", process.child},
        {"sp", process.sp},
        {"data_address", process.data_address},
        {"module_address", process.module_address},
        {"signal_vector", process.signal_vector},
        {"signal_data", process.signal_data},
        {"swi", process.swi_vectors[0]},
        {"swi2", process.swi_vectors[1]},
        {"swi3", process.swi_vectors[2]},
        {"io_previous", process.io_previous},
        {"io_next", process.io_next},
    };
    add_summary(call, os9, &process, call->result);
    add_flag_names(call->result, process.flags);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        json_add_integer(call->result, numbers[i].name, numbers[i].value);
    }
    if (os9->level == 2) {
        json_add_integer(call->result, "task", process.task);
    }
    add_bytes_as_numbers(call->result, "paths", process.paths, OS9_PATHS_PER_PROCESS);
    json_add_text(call->result, "error_path", process.error_path);
    json_add_hex(call->result, "data", bytes, os9->layout->p->size);

    struct os9_process_list list = os9_list_processes(os9);
    os9_json_add_warning(call, &list.warning);
    free(list.processes.items);
    return true;
}

static bool list_queues(struct call *call, struct error *error)
{
    static const char *const names[OS9_QUEUE_KINDS] = {"active", "waiting", "sleeping"};
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_queues queues;
    os9_read_queues(os9, &queues);
    if (os9_current_pid(os9) != OS9_SYSTEM) {
        json_add_integer(call->result, "running", os9_current_pid(os9));
    }
    for (int kind = 0; kind < OS9_QUEUE_KINDS; kind++) {
        add_bytes_as_numbers(call->result, names[kind], queues.queue[kind].pids,
                             queues.queue[kind].count);
    }
    struct os9_process_list list = os9_list_processes(os9);
    os9_json_add_warning(call, &list.warning);
    free(list.processes.items);
    return true;
}

/* clang-format off */
#define SUMMARY_FIELDS \
    {"pid", FIELD_INTEGER, "its ID"}, \
    {"parent", FIELD_INTEGER, "its parent's ID, or 0"}, \
    {"user", FIELD_INTEGER, "its user's ID"}, \
    {"priority", FIELD_INTEGER, "from 0 to 255"}, \
    {"age", FIELD_INTEGER, "its place in the active queue"}, \
    {"state", FIELD_STRING, "what it is doing", \
     .choices = CHOICES("running", "active", "waiting", "sleeping", "suspended", "dead", \
                        "system", "changing")}, \
    {"flags", FIELD_INTEGER, "P$State"}, \
    {"current", FIELD_BOOLEAN, "whether D.Proc names it"}, \
    {"module", FIELD_STRING, "the name of its primary module, or null"}, \
    {"data_size", FIELD_INTEGER, "of its data area, in bytes"}, \
    {"signal", FIELD_INTEGER, "one that is pending, or the exit status of a dead process"}, \
    {"pc", FIELD_INTEGER, "where its own code is, if that can be told"}, \
    {"symbol", FIELD_STRING, "a name for that"}, \
    {"call", FIELD_STRING, "the system call that it is in"}

#define SHELL_EXAMPLE \
    "\"pid\": 2, \"parent\": 1, \"user\": 0, \"priority\": 128, \"state\": \"sleeping\", " \
    "\"module\": \"Shell\", \"call\": \"I$ReadLn\""
/* clang-format on */

const struct method os9_processes_methods[] = {
    {.name = "os9.processes",
     .summary = "List the processes.",
     .result = FIELDS({"processes", FIELD_ARRAY, "in order of ID", .item = FIELD_OBJECT,
                       .fields = FIELDS(SUMMARY_FIELDS)},
                      WARNING_FIELDS),
     .example_result = "{\"processes\": [{" SHELL_EXAMPLE "}]}",
     .handler = list_processes},
    {.name = "os9.tree",
     .summary = "List the processes with each one's descendants after it.",
     .result = FIELDS(
         {"processes", FIELD_ARRAY, "as in os9.processes", .item = FIELD_OBJECT,
          .fields = FIELDS({"depth", FIELD_INTEGER, "how many ancestors it has"}, SUMMARY_FIELDS)},
         WARNING_FIELDS),
     .example_result = "{\"processes\": [{\"depth\": 1, " SHELL_EXAMPLE "}]}",
     .handler = list_tree},
    {.name = "os9.process",
     .summary = "Read a whole process descriptor.",
     .params = FIELDS(PID_FIELD("which process (the current one)")),
     .result = FIELDS(
         SUMMARY_FIELDS,
         {"flag_names", FIELD_ARRAY, "the bits of P$State that are set", .item = FIELD_STRING},
         {"descriptor", FIELD_INTEGER, "its address in the space `system`"},
         {"sibling", FIELD_INTEGER, "the next child of its parent, or 0"},
         {"child", FIELD_INTEGER, "its youngest child, or 0"}, {"sp", FIELD_INTEGER, "P$SP"},
         {"data_address", FIELD_INTEGER, "where its data area starts"},
         {"module_address", FIELD_INTEGER, "where it has its primary module"},
         {"signal_vector", FIELD_INTEGER, "its signal handler, or 0"},
         {"signal_data", FIELD_INTEGER, "the U that the handler gets"},
         {"swi", FIELD_INTEGER, "its SWI vector"}, {"swi2", FIELD_INTEGER, "its SWI2 vector"},
         {"swi3", FIELD_INTEGER, "its SWI3 vector"},
         {"io_previous", FIELD_INTEGER, "the process before it in an I/O queue, or 0"},
         {"io_next", FIELD_INTEGER, "the one after it"},
         {"task", FIELD_INTEGER, "P$Task, on Level 2"},
         {"paths", FIELD_ARRAY, "the system's number for each of its 16 paths; 0 is closed",
          .item = FIELD_INTEGER},
         {"error_path", FIELD_STRING, "on the Dragon 128, where its error messages are"},
         {"data", FIELD_HEX, "the descriptor's bytes"}, WARNING_FIELDS),
     .example = "{\"pid\": 2}",
     .example_result = "{" SHELL_EXAMPLE ", \"descriptor\": 33536}",
     .handler = get_process},
    {.name = "os9.queues",
     .summary = "List the scheduler's queues.",
     .result = FIELDS(
         {"running", FIELD_INTEGER, "the current process, if there is one"},
         {"active", FIELD_ARRAY, "IDs, the next to run first", .item = FIELD_INTEGER},
         {"waiting", FIELD_ARRAY, "those in F$Wait", .item = FIELD_INTEGER},
         {"sleeping", FIELD_ARRAY, "those asleep, the next to wake first", .item = FIELD_INTEGER},
         WARNING_FIELDS),
     .example_result = "{\"running\": 3, \"active\": [], \"waiting\": [2], \"sleeping\": []}",
     .handler = list_queues},
    {0},
};
