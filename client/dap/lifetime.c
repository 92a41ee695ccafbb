/* Beginning and ending a session. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "client/dap/requests.h"
#include "protocol/text.h"

bool dap_initialize(struct request *request)
{
    static const char *const capabilities[] = {
        "supportsBreakpointLocationsRequest",
        "supportsCompletionsRequest",
        "supportsConditionalBreakpoints",
        "supportsConfigurationDoneRequest",
        "supportsDataBreakpointBytes",
        "supportsDataBreakpoints",
        "supportsDisassembleRequest",
        "supportsEvaluateForHovers",
        "supportsFunctionBreakpoints",
        "supportsHitConditionalBreakpoints",
        "supportsInstructionBreakpoints",
        "supportsLoadedSourcesRequest",
        "supportsLogPoints",
        "supportsModulesRequest",
        "supportsReadMemoryRequest",
        "supportsSetVariable",
        "supportsStepBack",
        "supportsSteppingGranularity",
        "supportsWriteMemoryRequest",
        "supportSuspendDebuggee",
        "supportTerminateDebuggee",
    };
    struct adapter *adapter = request->adapter;
    const char *format = field_text(request->arguments, "pathFormat");
    if (*format && strcmp(format, "path") != 0) {
        return request_fail(request, "pathFormat must be 'path'");
    }
    adapter->first_line = !cJSON_IsFalse(field_get(request->arguments, "linesStartAt1"));
    adapter->first_column = !cJSON_IsFalse(field_get(request->arguments, "columnsStartAt1"));
    adapter->takes_invalidation = field_is_true(request->arguments, "supportsInvalidatedEvent");
    for (size_t i = 0; i < sizeof capabilities / sizeof *capabilities; i++) {
        cJSON_AddTrueToObject(request->body, capabilities[i]);
    }
    dap_add_exception_filters(request->body);
    return true;
}

/* A setting that takes a list also takes a single value. */
static const cJSON *first_value(const cJSON *setting)
{
    return cJSON_IsArray(setting) ? setting->child : setting;
}

static const cJSON *next_value(const cJSON *setting, const cJSON *value)
{
    return value == setting ? NULL : value->next;
}

static void add_words(cJSON *words, const char *option, const cJSON *setting)
{
    for (const cJSON *value = first_value(setting); value; value = next_value(setting, value)) {
        if (option) {
            cJSON_AddItemToArray(words, cJSON_CreateString(option));
        }
        char *number = text_format("%d", value->valueint);
        cJSON_AddItemToArray(
            words, cJSON_CreateString(cJSON_IsString(value) ? value->valuestring : number));
        free(number);
    }
}

static cJSON *list_of(const cJSON *setting)
{
    cJSON *list = allocated(cJSON_CreateArray());
    add_words(list, NULL, setting);
    return list;
}

static bool is_module_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    bool is_module = file && fgetc(file) == 0x87 && fgetc(file) == 0xCD;
    if (file) {
        fclose(file);
    }
    return is_module;
}

/* The daemon chooses the machine from its command line, but only a request takes these settings. */
static bool loads_by_request(const cJSON *settings)
{
    static const char *const names[] = {"args", "includeDirs", "defines", "address"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (first_value(field_get(settings, names[i]))) {
            return true;
        }
    }
    return is_module_file(field_text(settings, "program"));
}

/* Requests reach files below the working directory, or below the program's if it is elsewhere. */
static char *files_folder(const char *program)
{
    char *here = realpath(".", NULL);
    char *there = realpath(program, NULL);
    size_t length = here ? strlen(here) : 0;
    if (!there || (here && strncmp(here, there, length) == 0 && there[length] == '/')) {
        free(there);
        return here ? here : text_copy(".");
    }
    free(here);
    strrchr(there, '/')[1] = '\0';
    return there;
}

static bool start_daemon(struct request *request, bool names_program)
{
    static const char *const options[][2] = {
        {"machine", "--machine"}, {"cpu", "--cpu"},     {"ram", "--ram"},
        {"romDir", "--rom-dir"},  {"speed", "--speed"}, {"disks", "--disk"},
        {"symbols", "--symbols"}, {"daemonArgs", NULL},
    };
    const cJSON *settings = request->arguments;
    char *folder = files_folder(field_text(settings, "program"));
    cJSON *words =
        allocated(cJSON_CreateStringArray((const char *[]){"--paused", "--files", folder}, 3));
    free(folder);
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        add_words(words, options[i][1], field_get(settings, options[i][0]));
    }
    add_words(words, NULL, names_program ? field_get(settings, "program") : NULL);
    const char **arguments =
        allocated(calloc((size_t)cJSON_GetArraySize(words) + 1, sizeof *arguments));
    size_t count = 0;
    for (const cJSON *word = words->child; word; word = word->next) {
        arguments[count++] = word->valuestring;
    }
    struct adapter *adapter = request->adapter;
    adapter->owns_daemon = private_daemon_start(&adapter->daemon, arguments, &request->fault);
    free(arguments);
    cJSON_Delete(words);
    return adapter->owns_daemon;
}

static bool connect_to(struct request *request, const char *address)
{
    struct adapter *adapter = request->adapter;
    const char *token_file = field_text(request->arguments, "tokenFile");
    adapter->connection =
        connection_open(address, *token_file ? token_file : NULL, &request->fault);
    cJSON *status = adapter->connection ? request_call(request, "machine.status", NULL) : NULL;
    adapter->was_running = field_is_true(status, "running");
    adapter->cpu_count = (int)field_integer(status, "cpus");
    bool ok = status != NULL;
    cJSON_Delete(status);
    return ok;
}

static bool load_program(struct request *request)
{
    const cJSON *settings = request->arguments;
    char *path = realpath(field_text(settings, "program"), NULL);
    cJSON *params = object_with_text("path", path ? path : field_text(settings, "program"));
    free(path);
    cJSON_AddTrueToObject(params, "start");
    object_copy(params, "address", settings, "address");
    cJSON_AddItemToObject(params, "include_dirs", list_of(field_get(settings, "includeDirs")));
    cJSON_AddItemToObject(params, "defines", list_of(field_get(settings, "defines")));
    if (first_value(field_get(settings, "args"))) {
        object_add_template(params, "arguments", "{args}", settings);
    }
    return request_do(request, "program.load", params);
}

/* A launched module is at its entry by now, so its process is the current one. */
static bool watch_for_exit(struct request *request)
{
    struct adapter *adapter = request->adapter;
    cJSON *status = adapter_ask(adapter, "machine.status", NULL);
    adapter->pid = (int)field_integer(status, "stop.pid");
    cJSON_Delete(status);
    if (adapter->pid == 0) {
        return true;
    }
    cJSON *params = object_with_text("event", "exit");
    object_add_integer(params, "pid", adapter->pid);
    cJSON *catchpoint = request_call(request, "break.catch", params);
    adapter->exit_breakpoint = (long)field_integer(catchpoint, "id");
    cJSON_Delete(catchpoint);
    return adapter->exit_breakpoint != 0;
}

/* The editor sends its breakpoints on `initialized`, so that waits for the daemon. */
static bool finish_beginning(struct request *request, bool ok)
{
    if (ok) {
        adapter_post_event(request->adapter, "initialized", NULL);
    } else {
        dap_let_go(request->adapter, request->adapter->was_running);
    }
    return ok;
}

static void pass_on_messages(struct adapter *adapter)
{
    for (char *text; (text = private_daemon_messages(&adapter->daemon)); free(text)) {
        adapter_post_output(adapter, "console", text);
    }
}

bool dap_launch(struct request *request)
{
    struct adapter *adapter = request->adapter;
    const cJSON *settings = request->arguments;
    const char *folder = field_text(settings, "cwd");
    if (*folder && chdir(folder) != 0) {
        return request_fail(request, "cwd %.300s: %s", folder, strerror(errno));
    }
    bool has_program = *field_text(settings, "program");
    bool by_request = has_program && loads_by_request(settings);
    adapter->ignores_breakpoints = field_is_true(settings, "noDebug");
    adapter->stops_on_entry =
        field_is_true(settings, "stopOnEntry") && !adapter->ignores_breakpoints;
    if (!start_daemon(request, has_program && !by_request)) {
        return false;
    }
    pass_on_messages(adapter);
    return finish_beginning(request, connect_to(request, adapter->daemon.address) &&
                                         (!by_request || load_program(request)) &&
                                         watch_for_exit(request));
}

/* By its ID, or by the name of its module if only one process runs that. */
static bool find_process(struct request *request)
{
    const char *name = field_text(request->arguments, "process");
    long long pid = field_integer(request->arguments, "pid");
    if (!*name && !field_get(request->arguments, "pid")) {
        return true;
    }
    cJSON *list = request_call(request, "os9.processes", NULL);
    if (!list) {
        return false;
    }
    int count = 0;
    const cJSON *process = NULL;
    cJSON_ArrayForEach (process, field_get(list, "processes")) {
        if (*name ? strcasecmp(field_text(process, "module"), name) == 0
                  : field_integer(process, "pid") == pid) {
            request->adapter->pid = (int)field_integer(process, "pid");
            count++;
        }
    }
    cJSON_Delete(list);
    if (count == 1) {
        return true;
    }
    return *name ? request_fail(request, "%d processes run '%.60s': give a pid", count, name)
                 : request_fail(request, "there is no process %lld", pid);
}

static bool load_symbols(struct request *request)
{
    const cJSON *setting = field_get(request->arguments, "symbols");
    bool ok = true;
    for (const cJSON *value = first_value(setting); value && ok;
         value = next_value(setting, value)) {
        ok = request_do(request, "symbols.load",
                        object_with_text("path", cJSON_IsString(value) ? value->valuestring : ""));
    }
    return ok;
}

bool dap_attach(struct request *request)
{
    char *address = template_expand("[{connect}]", request->arguments);
    request->adapter->stops_on_entry = !cJSON_IsFalse(field_get(request->arguments, "stopOnEntry"));
    bool ok = connect_to(request, *address ? address : NULL) &&
              request_do(request, "exec.pause", NULL) && find_process(request) &&
              load_symbols(request);
    free(address);
    return finish_beginning(request, ok);
}

bool dap_configuration_done(struct request *request)
{
    struct adapter *adapter = request->adapter;
    cJSON *stop = request_call(request, "exec.pause", NULL);
    if (!stop) {
        return false;
    }
    dap_forget_runs(adapter);
    adapter->is_configured = true;
    long long breakpoint = adapter->owns_daemon ? dap_breakpoint_at_pc(adapter) : 0;
    bool stops = adapter->stops_on_entry || breakpoint;
    command_set(stop, "breakpoint", breakpoint ? cJSON_CreateNumber((double)breakpoint) : NULL);
    command_set(stop, "breakpoints", NULL);
    if (stops) {
        dap_report_stop(adapter, stop, adapter->stops_on_entry ? "entry" : "breakpoint");
    }
    cJSON_Delete(stop);
    adapter->is_running = !stops;
    return stops || request_do(request, "exec.continue", NULL);
}

void dap_let_go(struct adapter *adapter, bool resumes)
{
    dap_console_abandon(adapter);
    if (adapter->connection) {
        dap_remove_breakpoints(adapter, NULL);
        if (resumes && !adapter->owns_daemon) {
            cJSON_Delete(adapter_ask(adapter, "exec.continue", NULL));
        }
        connection_close(adapter->connection);
    }
    if (adapter->owns_daemon) {
        private_daemon_free(&adapter->daemon);
    }
    adapter->connection = NULL;
    adapter->owns_daemon = adapter->is_configured = adapter->is_running = false;
    adapter->pid = 0;
}

bool dap_disconnect(struct request *request)
{
    struct adapter *adapter = request->adapter;
    bool suspends = field_is_true(request->arguments, "suspendDebuggee");
    bool ends = field_is_true(request->arguments, "terminateDebuggee");
    if (adapter->connection && !adapter->owns_daemon && (ends || suspends)) {
        cJSON_Delete(adapter_ask(adapter, ends ? "server.shutdown" : "exec.pause", NULL));
    }
    dap_let_go(adapter, adapter->was_running && !suspends && !ends);
    adapter->is_done = true;
    return true;
}
