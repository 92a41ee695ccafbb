#include "client/shell.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/browser.h"
#include "client/script.h"
#include "client/shell_events.h"
#include "client/signals.h"
#include "core/base/alloc.h"
#include "protocol/words.h"

enum { MAX_SCRIPT_DEPTH = 16, BOOT_POLL_MS = 10 };

bool shell_start(struct shell *shell)
{
    struct fault fault;
    cJSON *status = connection_call(shell->connection, "machine.status", NULL, &fault);
    if (!status) {
        return shell_fail(shell, fault.code == FAULT_UNAUTHORIZED
                                     ? "this daemon needs a token: give --token-file FILE"
                                     : fault.message);
    }
    shell_learn_status(shell, status);
    cJSON_Delete(status);
    return true;
}

void shell_free(struct shell *shell)
{
    command_call_free(&shell->repeated);
    cJSON_Delete(shell->last_stop);
    cJSON_Delete(shell->status);
    connection_close(shell->connection);
}

static bool has_reply(const struct shell *shell)
{
    return shell->reply;
}

static cJSON *call_daemon(struct shell *shell, const char *method, const cJSON *params)
{
    shell->awaited = connection_send(shell->connection, method, cJSON_Duplicate(params, true));
    struct fault fault;
    bool answered = shell_wait(shell, has_reply, &fault);
    cJSON *result = answered ? connection_unwrap(shell->reply, &fault) : NULL;
    shell->reply = NULL;
    shell->awaited = 0;
    shell_settle_stop(shell, result);
    if (!result) {
        shell_fail(shell, fault.message);
    }
    return result;
}

/* A breakpoint is for either CPU unless it says otherwise, and a process has its own. */
static void imply_cpu(const struct shell *shell, struct command_call *call)
{
    if (!shell->cpu || !call->method || strncmp(call->method, "break.", strlen("break.")) == 0 ||
        field_get(call->params, "cpu") || field_get(call->params, "pid")) {
        return;
    }
    for (size_t i = 0; i < COMMAND_MAX_ARGUMENTS && call->command->arguments[i].name; i++) {
        if (strcmp(call->command->arguments[i].name, "cpu") == 0) {
            command_set(call->params, "cpu", cJSON_CreateNumber(shell->cpu));
        }
    }
}

/*
 * The first command that goes to the daemon expects the built-in system to be at its prompt. One
 * that waits for output is the exception, since it may be waiting for that very prompt.
 */
static bool wait_for_boot(struct shell *shell, const struct command_call *call)
{
    bool is_booting = shell->was_booting && !field_get(call->params, "until_output");
    shell->was_booting = false;
    while (is_booting && !shell->interrupted) {
        shell_pump(shell, -1, BOOT_POLL_MS);
        cJSON *status = call_daemon(shell, "machine.status", NULL);
        if (!status) {
            return false;
        }
        is_booting = field_is_true(status, "booting") && field_is_true(status, "running");
        cJSON_Delete(status);
    }
    return true;
}

static bool can_draw(const struct shell *shell)
{
    return shell->display->draw && !shell->options->json;
}

static bool run_call(struct shell *shell, struct command_call *call)
{
    if (call->method && !wait_for_boot(shell, call)) {
        return false;
    }
    imply_cpu(shell, call);
    cJSON *result = call->method ? call_daemon(shell, call->method, call->params) : NULL;
    if (call->method && !result) {
        return false;
    }
    if (shell->options->json && result) {
        shell_print_json(shell, result);
    } else {
        struct page page;
        command_render(call, result, page_open(&page, shell));
        page_show(&page, shell, false);
    }
    if (can_draw(shell) && field_get(result, "picture.pixels")) {
        shell_draw(shell, field_get(result, "picture"));
    }
    bool good = !call->command->judge || call->command->judge(call, result) ||
                shell_fail(shell, call->error);
    if (call->command->advance) {
        call->command->advance(call->params, result);
    }
    cJSON_Delete(result);
    return good;
}

/* A script's next line expects to find the machine at its breakpoint, if there is one. */
static bool run_continue(struct shell *shell, struct command_call *call)
{
    if (!shell->interactive || shell->script) {
        cJSON *list = call_daemon(shell, "break.list", NULL);
        if (!list) {
            return false;
        }
        if (field_is_true(list, "emuext")) {
            call->method = "exec.run";
        }
        const cJSON *breakpoint;
        cJSON_ArrayForEach (breakpoint, field_get(list, "breakpoints")) {
            if (!cJSON_IsFalse(field_get(breakpoint, "enabled")) && !field_get(breakpoint, "log")) {
                call->method = "exec.run";
            }
        }
        cJSON_Delete(list);
    }
    return run_call(shell, call);
}

/* A graphics mode has no text, so a terminal is given its picture. */
static bool run_screen(struct shell *shell, struct command_call *call)
{
    if (!can_draw(shell)) {
        return run_call(shell, call);
    }
    cJSON *text = wait_for_boot(shell, call) ? call_daemon(shell, call->method, NULL) : NULL;
    bool is_graphics = field_is_true(text, "graphics");
    bool has_answer = text;
    cJSON_Delete(text);
    return has_answer &&
           (is_graphics ? shell_execute(shell, "screen picture") : run_call(shell, call));
}

static bool is_stopped(const struct shell *shell)
{
    return !shell->running;
}

static bool run_wait(struct shell *shell, struct command_call *call)
{
    (void)call;
    /* The reply comes after the events of every earlier command. */
    cJSON *status = call_daemon(shell, "machine.status", NULL);
    if (!status) {
        return false;
    }
    shell->running = field_is_true(status, "running");
    cJSON_Delete(status);
    struct fault fault;
    if (!shell_wait(shell, is_stopped, &fault)) {
        return shell_fail(shell, fault.message);
    }
    if (shell->options->json) {
        shell_print_json(shell, shell->last_stop ? shell->last_stop : &(cJSON){.type = cJSON_NULL});
    }
    return true;
}

static bool run_cpu(struct shell *shell, struct command_call *call)
{
    if (field_get(call->params, "cpu")) {
        cJSON *registers = call_daemon(shell, "cpu.get", call->params);
        if (!registers) {
            return false;
        }
        cJSON_Delete(registers);
        shell->cpu = (int)field_integer(call->params, "cpu");
    }
    if (!shell->options->json) {
        shell_say(shell, "CPU %d", shell->cpu);
    }
    return true;
}

static bool run_source(struct shell *shell, struct command_call *call)
{
    return shell_run_script(shell, field_text(call->params, "path"));
}

static bool run_reconnect(struct shell *shell, struct command_call *call)
{
    (void)call;
    struct fault fault;
    const char *address = connection_address(shell->connection);
    struct connection *fresh = connection_open(address, shell->options->token_file, &fault);
    if (!fresh) {
        return shell_fail(shell, fault.message);
    }
    connection_close(shell->connection);
    shell->connection = fresh;
    shell->reconnections++;
    shell->loss_is_known = false;
    shell->status_request = 0;
    /* Nothing waits for this answer, so it is taken in even if the user gives up on `status`. */
    shell->greeting_request = connection_send(fresh, "machine.status", NULL);
    return shell_execute(shell, "status");
}

/* At a terminal, asks before a command ends a daemon that has unsaved writes. */
static bool may_end_daemon(struct shell *shell, const char *command)
{
    bool is_confirmed = shell->question && strcmp(shell->question, command) == 0;
    shell->question = NULL;
    if (is_confirmed || !shell->interactive || connection_is_lost(shell->connection)) {
        return true;
    }
    if (shell->daemon && shell->daemon->pid) {
        kill(shell->daemon->pid, SIGCONT); /* a daemon that was stopped would never answer */
    }
    cJSON *result = call_daemon(shell, "server.unsaved", NULL);
    const cJSON *line;
    cJSON_ArrayForEach (line, field_get(result, "unsaved")) {
        shell_say(shell, "There are %s.", cJSON_IsString(line) ? line->valuestring : "changes");
        shell->question = command;
    }
    cJSON_Delete(result);
    return !shell->question;
}

static bool run_quit(struct shell *shell, struct command_call *call)
{
    (void)call;
    shell->quitting |= !shell->daemon || may_end_daemon(shell, "quit");
    return shell->quitting;
}

static bool run_shutdown(struct shell *shell, struct command_call *call)
{
    return may_end_daemon(shell, "shutdown") && run_call(shell, call);
}

static bool run_web(struct shell *shell, struct command_call *call)
{
    if (shell->options->json) {
        return run_call(shell, call);
    }
    cJSON *result = call_daemon(shell, call->method, NULL);
    if (!result) {
        return false;
    }
    const char *url = field_text(result, "web_url");
    shell_say(shell, "The page is at %s", url);
    if (!browser_open(url)) {
        shell_say(shell, "Open that address in a browser. Over ssh, forward its port first.");
    }
    cJSON_Delete(result);
    return true;
}

static bool run_on_display(struct shell *shell, struct command_call *call)
{
    if (!shell->display->command) {
        return shell_fail(shell, "this command needs the prompt, on a terminal");
    }
    return shell->display->command(shell->display, call) || shell_fail(shell, call->error);
}

static bool dispatch(struct shell *shell, struct command_call *call)
{
    static const struct {
        const char *name;
        bool (*run)(struct shell *shell, struct command_call *call);
    } own_commands[] = {
        {"continue", run_continue},   {"wait", run_wait},       {"source", run_source},
        {"reconnect", run_reconnect}, {"quit", run_quit},       {"console", run_on_display},
        {"tui", run_on_display},      {"view", run_on_display}, {"cpu", run_cpu},
        {"shutdown", run_shutdown},   {"screen", run_screen},   {"web", run_web},
    };
    shell->interrupted = false;
    for (size_t i = 0; i < COUNT_OF(own_commands); i++) {
        if (strcmp(call->command->name, own_commands[i].name) == 0) {
            return own_commands[i].run(shell, call);
        }
    }
    return run_call(shell, call);
}

bool shell_execute(struct shell *shell, const char *line)
{
    struct word first = word_first(line);
    if (!first.length || *first.start == '#') {
        return true;
    }
    struct command_call call;
    bool parsed = command_parse(line, &call) || shell_fail(shell, call.error);
    bool good = parsed && dispatch(shell, &call);
    command_call_free(&shell->repeated);
    if (good && call.command->repeats) {
        shell->repeated = call;
    } else {
        command_call_free(&call);
    }
    return good && (shell->interactive || !shell->has_failure);
}

bool shell_answer(struct shell *shell, const char *line)
{
    const char *command = shell->question;
    if (!command) {
        return false;
    }
    struct word word = word_first(line);
    char answer[10];
    snprintf(answer, sizeof answer, "%.*s", (int)word.length, word.start);
    if (strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0 ||
        strcmp(answer, command) == 0) {
        shell_execute(shell, command);
        return true;
    }
    shell->question = NULL;
    return !*answer || strcasecmp(answer, "n") == 0 || strcasecmp(answer, "no") == 0;
}

void shell_repeat(struct shell *shell)
{
    if (shell->repeated.params) {
        dispatch(shell, &shell->repeated);
    }
}

static bool may_go_on(struct shell *shell)
{
    shell->interrupted |= signals_take(SIGINT);
    shell->quitting |= signals_ending() != 0;
    return !shell->quitting && !shell->interrupted;
}

bool shell_run_script(struct shell *shell, const char *path)
{
    if (shell->script_depth == MAX_SCRIPT_DEPTH) {
        return shell_fail(shell, "scripts are nested too deeply");
    }
    struct script script;
    struct fault fault;
    if (!script_open(&script, path, &fault)) {
        return shell_fail(shell, fault.message);
    }
    const char *outer = shell->script;
    int outer_line = shell->script_line;
    shell->script = script.name;
    shell->script_line = 0;
    shell->script_depth++;

    bool good = true;
    enum script_status status = SCRIPT_LINE;
    while (good && may_go_on(shell) && status != SCRIPT_END) {
        status = script_read(&script, &fault);
        if (status == SCRIPT_NOT_YET) {
            shell_pump(shell, script.descriptor, -1); /* shows events while the pipe is quiet */
        } else if (status != SCRIPT_END) {
            shell->script_line++;
            good = status == SCRIPT_FAILED ? shell_fail(shell, fault.message)
                                           : shell_execute(shell, buffer_text(&script.line));
        }
    }

    shell->script_depth--;
    shell->script = outer;
    shell->script_line = outer_line;
    script_close(&script);
    return good;
}

bool shell_run_steps(struct shell *shell)
{
    bool good = true;
    for (size_t i = 0; i < shell->options->step_count && good && may_go_on(shell); i++) {
        const struct step *step = &shell->options->steps[i];
        good = step->is_script ? shell_run_script(shell, step->text)
                               : shell_execute(shell, step->text);
    }
    return good;
}
