/* Getting a daemon to debug: starting a private one, or joining one that runs. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "client/dap/basic.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"

/* Loading many symbols can take a while, but a frozen daemon must not hang the editor for ever. */
enum { PATIENCE_MS = 60000 };

/* A setting that takes a list also takes a single value. */
static const cJSON *first_value(const cJSON *setting)
{
    return cJSON_IsArray(setting) ? setting->child : setting;
}

static const cJSON *next_value(const cJSON *setting, const cJSON *value)
{
    return value == setting ? NULL : value->next;
}

/* Appends each value of a setting as a string, after `option` unless that is NULL. */
static bool add_words(struct request *request, const char *name, const char *option, cJSON *words)
{
    const cJSON *setting = field_get(request->arguments, name);
    for (const cJSON *value = first_value(setting); value; value = next_value(setting, value)) {
        if (!cJSON_IsString(value) && !cJSON_IsNumber(value)) {
            return request_fail(request, "\"%s\" takes strings or numbers", name);
        }
        if (option) {
            cJSON_AddItemToArray(words, cJSON_CreateString(option));
        }
        char *number = alloc_format("%d", value->valueint);
        cJSON_AddItemToArray(
            words, cJSON_CreateString(cJSON_IsString(value) ? value->valuestring : number));
        free(number);
    }
    return true;
}

/* Requests reach files below the working directory, or below the program's if it is elsewhere. */
static char *files_folder(const char *program)
{
    char *here = realpath(".", NULL);
    char *there = realpath(program, NULL);
    size_t length = here ? strlen(here) : 0;
    if (!there || (here && strncmp(here, there, length) == 0 && there[length] == '/')) {
        free(there);
        return here ? here : alloc_string(".");
    }
    free(here);
    strrchr(there, '/')[1] = '\0';
    return there;
}

static bool add_daemon_words(struct request *request, cJSON *words)
{
    static const char *const options[][2] = {
        {"machine", "--machine"},
        {"cpu", "--cpu"},
        {"ram", "--ram"},
        {"romDir", "--rom-dir"},
        {"speed", "--speed"},
        {"disks", "--disk"},
        {"symbols", "--symbols"},
        {"address", "--address"},
        {"includeDirs", "--include-dir"},
        {"defines", "--define"},
        {"sourceDirs", "--source-dir"},
        {"daemonArgs", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (!add_words(request, options[i][0], options[i][1], words)) {
            return false;
        }
    }
    if (first_value(field_get(request->arguments, "args"))) {
        char *line = template_expand("--args={args}", request->arguments);
        cJSON_AddItemToArray(words, cJSON_CreateString(line));
        free(line);
    }
    return !*field_text(request->arguments, "program") ||
           add_words(request, "program", "--", words);
}

static bool start_daemon(struct request *request)
{
    struct adapter *adapter = request->adapter;
    char *folder = files_folder(field_text(request->arguments, "program"));
    cJSON *words = alloc_checked(cJSON_CreateStringArray(
        (const char *[]){"--paused", "--stop-at-entry", "--files", folder}, 4));
    free(folder);
    if (add_daemon_words(request, words)) {
        const char **arguments =
            alloc_zeroed((size_t)cJSON_GetArraySize(words) + 1, sizeof *arguments);
        size_t count = 0;
        for (const cJSON *word = words->child; word; word = word->next) {
            arguments[count++] = word->valuestring;
        }
        adapter->owns_daemon = private_daemon_start(&adapter->daemon, arguments) ||
                               request_fail(request, "%s", adapter->daemon.refusal);
        free(arguments);
        if (dap_report_problems(adapter, adapter->daemon.refusal)) {
            cJSON_AddFalseToObject(cJSON_AddObjectToObject(request->body, "error"), "showUser");
        }
    }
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
    if (status) {
        connection_set_patience(adapter->connection, PATIENCE_MS);
    }
    adapter->was_running = field_is_true(status, "running");
    adapter->cpu_count = (int)field_integer(status, "cpus");
    bool ok = status != NULL;
    cJSON_Delete(status);
    return ok;
}

/* A module is at its entry by now, unless it must wait for a real OS-9 to boot. */
static void find_entry(struct adapter *adapter)
{
    cJSON *list = adapter_ask(adapter, "break.list", NULL);
    const cJSON *breakpoint = NULL;
    cJSON_ArrayForEach (breakpoint, field_get(list, "breakpoints")) {
        if (strcmp(field_text(breakpoint, "owner"), "launch") == 0) {
            adapter->entry_breakpoint = (long)field_integer(breakpoint, "id");
        }
    }
    cJSON *status = adapter_ask(adapter, "machine.status", NULL);
    if (field_get(status, "stop.breakpoint")) {
        adapter->pid = (int)field_integer(status, "stop.pid");
    }
    cJSON_Delete(status);
    cJSON_Delete(list);
}

/* The editor sends its breakpoints on `initialized`, so that waits for the daemon. */
static bool finish_beginning(struct request *request, const char *name, bool ok)
{
    struct adapter *adapter = request->adapter;
    if (!ok || !dap_watch_for_exit(request)) {
        dap_let_go(adapter, adapter->was_running);
        return false;
    }
    adapter->has_ended = false;
    cJSON_Delete(adapter->settings);
    adapter->settings = alloc_checked(request->arguments ? cJSON_Duplicate(request->arguments, true)
                                                         : cJSON_CreateObject());
    cJSON *process = json_with_text("name", *name ? name : connection_address(adapter->connection));
    cJSON_AddStringToObject(process, "startMethod", adapter->owns_daemon ? "launch" : "attach");
    json_add_integer(process, "pointerSize", 16);
    adapter_post_event(adapter, "process", process);
    adapter_post_event(adapter, "initialized", NULL);
    return true;
}

void dap_pass_on_messages(struct adapter *adapter)
{
    for (char *text; (text = private_daemon_messages(&adapter->daemon)); free(text)) {
        adapter_post_output(adapter, "console", text);
    }
}

/* A plain program gets the bare machine, which is not what the author of a CoCo game expects. */
static void introduce_machine(struct request *request)
{
    struct adapter *adapter = request->adapter;
    char *note =
        alloc_format("For a prompt on this machine: draig --connect %s\n", adapter->daemon.address);
    adapter_post_output(adapter, "console", note);
    free(note);
    cJSON *status = adapter_ask(adapter, "machine.status", NULL);
    if (strcmp(field_text(status, "machine"), "bare") == 0 &&
        !field_get(request->arguments, "machine")) {
        adapter_post_output(adapter, "console",
                            "This is the bare machine, which has only RAM. For a CoCo or a Dragon, "
                            "set \"machine\" in the launch configuration.\n");
    }
    cJSON_Delete(status);
}

bool dap_launch(struct request *request)
{
    struct adapter *adapter = request->adapter;
    const cJSON *settings = request->arguments;
    const char *folder = field_text(settings, "cwd");
    const char *program = field_text(settings, "program");
    /* An earlier launch may have moved, and `cwd` may be relative. */
    if ((adapter->first_folder && chdir(adapter->first_folder) != 0) ||
        (*folder && chdir(folder) != 0)) {
        return request_fail(request, "cwd %.300s: %s", folder, strerror(errno));
    }
    dap_note_path(adapter, folder);
    dap_note_path(adapter, program);
    adapter->ignores_breakpoints = field_is_true(settings, "noDebug");
    adapter->stops_on_entry =
        field_is_true(settings, "stopOnEntry") && !adapter->ignores_breakpoints;
    adapter->stops_on_exit = field_is_true(settings, "stopOnExit") && !adapter->ignores_breakpoints;
    if (!start_daemon(request)) {
        return false;
    }
    dap_pass_on_messages(adapter);
    bool ok = connect_to(request, adapter->daemon.address);
    if (ok) {
        introduce_machine(request);
        find_entry(adapter);
        dap_basic_launch(adapter, program);
    }
    return finish_beginning(request, program, ok);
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
    cJSON *paths = alloc_checked(cJSON_CreateArray());
    bool ok = add_words(request, "symbols", NULL, paths);
    for (const cJSON *path = paths->child; path && ok; path = path->next) {
        dap_note_path(request->adapter, path->valuestring);
        ok = request_do(request, "symbols.load", json_with_text("path", path->valuestring));
    }
    cJSON_Delete(paths);
    return ok;
}

bool dap_attach(struct request *request)
{
    const cJSON *settings = request->arguments;
    char *address = template_expand("[{connect}]", settings);
    dap_note_path(request->adapter, field_text(settings, "cwd"));
    request->adapter->stops_on_entry = !cJSON_IsFalse(field_get(settings, "stopOnEntry"));
    request->adapter->stops_on_exit = field_is_true(settings, "stopOnExit");
    bool ok = connect_to(request, *address ? address : NULL) &&
              request_do(request, "exec.pause", NULL) && find_process(request) &&
              load_symbols(request);
    free(address);
    return finish_beginning(request, field_text(settings, "process"), ok);
}
