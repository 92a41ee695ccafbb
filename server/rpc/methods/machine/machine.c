#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/debug/run/control.h"
#include "core/firmware/firmware.h"
#include "core/launch/os9_shell.h"
#include "server/load/launcher.h"
#include "server/rpc/method.h"
#include "server/rpc/stop_json.h"

/* The built-in system has booted once its shell has gone to sleep or has started a program. */
static bool is_booting(struct session *session)
{
    enum { LONGEST_BOOT_SECONDS = 1 };
    if (machine_seconds(session->machine) >= LONGEST_BOOT_SECONDS ||
        !firmware_is_installed(session)) {
        return false;
    }
    const struct os9 *os9 = session_os9(session, NULL);
    struct os9_process_list list = os9 ? os9_list_processes(os9) : (struct os9_process_list){0};
    bool has_booted = false;
    for (size_t i = 0; i < list.processes.count; i++) {
        const struct os9_process *process = &list.processes.items[i];
        has_booted |= shell_is(process) &&
                      (process->state == OS9_STATE_SLEEPING || process->state == OS9_STATE_WAITING);
    }
    free(list.processes.items);
    return !has_booted;
}

/* Says whether the main CPU is executing instructions and, if it is not, what it waits for. */
static void describe_activity(const struct machine *machine, cJSON *into)
{
    static const char *const names[] = {
        [CPU_IN_SYNC] = "sync", [CPU_IN_CWAI] = "cwai", [CPU_JAMMED] = "jammed"};
    const struct cpu *cpu = &machine->cpus[0];
    if (!cpu_is_idle(cpu)) {
        cJSON_AddStringToObject(into, "activity", "executing");
        return;
    }
    bool is_halted = cpu->lines >> CPU_HALT & 1;
    cJSON_AddStringToObject(into, "activity", is_halted ? "halted" : names[cpu->activity]);

    struct buffer cause = {0};
    if (!is_halted && cpu->activity == CPU_JAMMED) {
        buffer_append_text(&cause, "a reset, after an undocumented opcode");
    } else if (machine->type->explain_wait) {
        machine->type->explain_wait(machine, &cause);
    }
    const char *text = cause.size > 0 ? buffer_text(&cause) : "an interrupt, but none is enabled";
    cJSON_AddStringToObject(into, is_halted ? "halted_by" : "waiting_for", text);
    buffer_free(&cause);
}

static bool report_status(struct call *call, struct error *error)
{
    (void)error;
    struct session *session = call->session;
    const struct machine *machine = session->machine;
    cJSON *result = call->result;
    bool running = run_is_active(session);
    cJSON_AddStringToObject(result, "machine", machine->type->name);
    cJSON_AddStringToObject(result, "cpu", machine->cpus[0].model == CPU_6309 ? "6309" : "6809");
    json_add_integer(result, "cpus", machine->cpu_count);
    json_add_integer(result, "ram_kb", machine->ram_kb);
    cJSON_AddBoolToObject(result, "running", running);
    json_add_integer(result, "cycles", (int64_t)session_cycles(session));
    cJSON_AddNumberToObject(result, "seconds", machine_seconds(machine));
    cJSON_AddStringToObject(result, "speed", speed_names[daemon_speed(call->daemon)]);
    cJSON_AddBoolToObject(result, "busy",
                          machine->type->is_busy && machine->type->is_busy(machine));
    describe_activity(machine, result);
    const struct os9 *os9 = session_os9(session, NULL);
    if (os9) {
        cJSON_AddStringToObject(result, "kernel", os9_kernel_name(os9));
    }
    if (is_booting(session)) {
        cJSON_AddTrueToObject(result, "booting");
    }
    if (running && run_progress(session) >= 0) {
        cJSON_AddNumberToObject(result, "progress", run_progress(session));
    }
    if (!running) {
        struct stop stop = run_latest_stop(session);
        stop_to_json(session, &stop, cJSON_AddObjectToObject(result, "stop"));
    }
    daemon_describe_ports(call->daemon, result);
    return true;
}

static bool reset(struct call *call, struct error *error)
{
    return launcher_reset(call->daemon, call_boolean(call, "cold", false), error);
}

static bool set_speed(struct call *call, struct error *error)
{
    (void)error;
    struct daemon *daemon = call->daemon;
    daemon_set_speed(daemon, call_choice(call, "speed", speed_names, daemon_speed(daemon)));
    cJSON_AddStringToObject(call->result, "speed", speed_names[daemon_speed(daemon)]);
    return true;
}

struct device_list {
    const char *wanted; /* or NULL for all */
    cJSON *devices;
    cJSON *registers; /* of the device last seen, if it is wanted */
    char last[32];
    struct buffer names;
};

static void add_register(void *context, const char *device, const char *name, uint32_t value)
{
    struct device_list *list = context;
    if (strcmp(device, list->last) != 0) {
        snprintf(list->last, sizeof list->last, "%s", device);
        buffer_printf(&list->names, "%s%s", list->names.size ? ", " : "", device);
        list->registers = NULL;
        if (!list->wanted || strcasecmp(list->wanted, device) == 0) {
            cJSON *entry = json_append_object(list->devices);
            cJSON_AddStringToObject(entry, "name", device);
            list->registers = cJSON_AddObjectToObject(entry, "registers");
        }
    }
    if (list->registers) {
        json_add_integer(list->registers, name, value);
    }
}

static bool list_devices(struct call *call, struct error *error)
{
    const struct machine *machine = call->session->machine;
    struct device_list list = {
        .wanted = call_string(call, "name", NULL),
        .devices = cJSON_AddArrayToObject(call->result, "devices"),
    };
    if (machine->type->report_devices) {
        machine->type->report_devices(machine, &(struct device_report){&list, add_register});
    }
    bool ok = !list.wanted || list.devices->child ||
              error_set(error, "no device \"%.40s\"; this machine has %s", list.wanted,
                        list.names.size ? buffer_text(&list.names) : "none");
    buffer_free(&list.names);
    return ok;
}

static bool type_text(struct call *call, struct error *error)
{
    const char *text = call_string(call, "text", "");
    struct machine_input input = {
        .kind = INPUT_TYPE,
        .values = {call_boolean(call, "replace", false)},
        .bytes = (const uint8_t *)text,
        .size = strlen(text),
    };
    return session_apply(call->session, &input, error);
}

const struct method machine_methods[] = {
    {.name = "machine.status",
     .summary = "Say what the machine is, and whether it is running.",
     .result = FIELDS(
         {"machine", FIELD_STRING, "its name, as for --machine"},
         {"cpu", FIELD_STRING, "6809 or 6309"}, {"cpus", FIELD_INTEGER, "how many"},
         {"ram_kb", FIELD_INTEGER, "the size of memory"},
         {"running", FIELD_BOOLEAN, "false while stopped"},
         {"cycles", FIELD_INTEGER, "since power-on"},
         {"seconds", FIELD_NUMBER, "emulated time since power-on"},
         {"speed", FIELD_STRING, "auto, real or max"},
         {"busy", FIELD_BOOLEAN, "a disk or tape is at work, or typed text is waiting"},
         {"activity", FIELD_STRING, "what the CPU does: executing, halted, sync, cwai or jammed"},
         {"halted_by", FIELD_STRING, "what holds its HALT line, if it is halted"},
         {"waiting_for", FIELD_STRING, "what could wake it, if it is in sync or cwai, or jammed"},
         {"kernel", FIELD_STRING, "which OS-9 runs, if any"},
         {"booting", FIELD_BOOLEAN, "true until the built-in system's first prompt"},
         {"progress", FIELD_NUMBER, "from 0 to 1, during a run that has an end"},
         {"stop", FIELD_OBJECT, "the last stop, as in `stopped`, unless running"},
         {"port", FIELD_INTEGER, "for JSON-RPC"}, {"gdb_port", FIELD_INTEGER, "if open"},
         {"gdb_native_port", FIELD_INTEGER, "if open"}, {"web_port", FIELD_INTEGER, "if open"},
         {"serial_port", FIELD_INTEGER, "if opened by --serial-port"}),
     .example_result = "{\"machine\": \"coco3\", \"cpu\": \"6809\", \"cpus\": 1, \"ram_kb\": 512, "
                       "\"running\": true, \"cycles\": 3579545, \"seconds\": 2.0, "
                       "\"speed\": \"auto\", \"busy\": false, \"activity\": \"executing\", "
                       "\"port\": 6809, \"gdb_port\": 6810}",
     .handler = report_status},
    {.name = "machine.reset",
     .summary = "Press the reset button. A stopped machine stays stopped, and media stay in.",
     .params = FIELDS({"cold", FIELD_BOOLEAN, "switch off and on instead (false)"}),
     .example = "{\"cold\": true}",
     .changes = true,
     .handler = reset},
    {.name = "machine.speed",
     .summary = "Set or get the pace of exec.continue. auto is real time, but flat out while a "
                "disk or tape is busy or typed text is waiting.",
     .params = FIELDS({"speed", FIELD_STRING, "the new pace", .choices = speed_names}),
     .result = FIELDS({"speed", FIELD_STRING, "the pace now"}),
     .example = "{\"speed\": \"max\"}",
     .example_result = "{\"speed\": \"max\"}",
     .handler = set_speed},
    {.name = "machine.devices",
     .summary = "Show the registers of the chips, the write-only ones too, changing nothing.",
     .params = FIELDS({"name", FIELD_STRING, "only this device"}),
     .result = FIELDS({"devices", FIELD_ARRAY, "in the machine's order",
                       .fields = FIELDS({"name", FIELD_STRING, "such as pia0"},
                                        {"registers", FIELD_OBJECT, "each value, by name"})}),
     .example = "{\"name\": \"pia0\"}",
     .example_result = "{\"devices\": [{\"name\": \"pia0\", \"registers\": {\"cra\": 52}}]}",
     .handler = list_devices},
    {.name = "input.type",
     .summary = "Queue text to be typed on the keyboard matrix as the machine runs. It returns at "
                "once.",
     .params = FIELDS({"text", FIELD_STRING, "\\n is Enter; other control codes are their keys",
                       .required = true},
                      {"replace", FIELD_BOOLEAN, "first drop text that is still waiting (false)"}),
     .example = "{\"text\": \"dir\\n\"}",
     .handler = type_text},
    {0},
};
