#include "client/shell_events.h"

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/clock.h"
#include "client/signals.h"
#include "core/base/alloc.h"
#include "protocol/wire.h"
#include "protocol/words.h"

enum { PROGRESS_DELAY_MS = 500, PROGRESS_PERIOD_MS = 200 };

struct output *page_open(struct page *page, const struct shell *shell)
{
    page->output = (struct output){text_open(&page->stream), shell->display->colour,
                                   shell->display->width, shell->display->draw != NULL};
    return &page->output;
}

static void hide_progress(struct shell *shell)
{
    if (shell->progress_is_shown) {
        shell->progress_is_shown = false;
        shell->display->progress(shell->display, NULL);
    }
}

void page_show(struct page *page, struct shell *shell, bool is_error)
{
    char *text = text_close(&page->stream);
    if (*text) {
        hide_progress(shell);
        shell->display->print(shell->display, text, is_error);
    }
    free(text);
}

void shell_draw(struct shell *shell, const cJSON *picture)
{
    hide_progress(shell);
    shell->display->draw(shell->display, picture);
}

void shell_say(struct shell *shell, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    struct page page;
    output_lines(page_open(&page, shell), line);
    output_printf(&page.output, "\n");
    page_show(&page, shell, false);
}

bool shell_fail(struct shell *shell, const char *message)
{
    struct page page;
    struct output *output = page_open(&page, shell);
    output->colour &= shell->interactive;
    if (shell->script) {
        output_text(output, shell->script);
        output_printf(output, ":%d: ", shell->script_line);
    }
    output_style(output, STYLE_ERROR);
    output_printf(output, "error:");
    output_style(output, STYLE_PLAIN);
    output_printf(output, " ");
    output_lines(output, message);
    output_printf(output, "\n");
    page_show(&page, shell, true);
    return false;
}

static void write_json(struct output *output, const cJSON *value)
{
    size_t length;
    char *line = wire_print(value, &length);
    fwrite(line, 1, length, output->file);
    free(line);
}

void shell_print_json(struct shell *shell, const cJSON *value)
{
    struct page page;
    write_json(page_open(&page, shell), value);
    page_show(&page, shell, false);
}

static bool is_same_stop(const cJSON *one, const cJSON *other)
{
    return field_get(one, "reason") &&
           strcmp(field_text(one, "reason"), field_text(other, "reason")) == 0 &&
           field_integer(one, "cycles") == field_integer(other, "cycles");
}

static void release_stop(struct shell *shell, struct output *output)
{
    if (shell->stop_is_held && !shell->options->json) {
        command_render_event("stopped", shell->last_stop, output);
    }
    shell->stop_is_held = false;
}

void shell_settle_stop(struct shell *shell, const cJSON *result)
{
    shell->stop_is_held &= !is_same_stop(result, shell->last_stop);
    struct page page;
    release_stop(shell, page_open(&page, shell));
    page_show(&page, shell, false);
}

/* Under --json, streamed events such as traces pass whole, and those about state are left out. */
static void show_event(struct shell *shell, const cJSON *message, struct output *output)
{
    const char *name = field_text(message, "method");
    const cJSON *params = field_get(message, "params");
    /* A restore stops, changes the machine and then replies, and its stop must be shown once. */
    if (strcmp(name, "changed") != 0) {
        release_stop(shell, output);
    }
    if (strcmp(name, "stopped") == 0) {
        cJSON_Delete(shell->last_stop);
        shell->last_stop = cJSON_Duplicate(params, true);
        shell->stop_is_held = true;
        shell->cpu = (int)field_integer(params, "cpu");
        shell->running = false;
    } else if (strcmp(name, "running") == 0) {
        shell->running = true;
    } else if (strcmp(name, "warning") == 0) {
        shell->has_failure |= field_is_true(params, "failure");
        /* A private daemon's warnings reach us through its standard error. */
        if (!shell->daemon) {
            struct page page;
            output_template(page_open(&page, shell), "warning: {message}\n", params);
            page_show(&page, shell, true);
        }
    } else if (!shell->options->json) {
        command_render_event(name, params, output);
    } else if (!word_is_among(word_first(name), "changed output assembly_failed")) {
        write_json(output, message);
    }
}

void shell_learn_status(struct shell *shell, const cJSON *status)
{
    shell->running = field_is_true(status, "running");
    shell->was_booting = shell->running && field_is_true(status, "booting");
    shell->cpu = (int)field_integer(status, "stop.cpu");
}

/* Stops after the awaited reply, so that its result is shown before what followed it. */
static bool show_messages(struct shell *shell)
{
    struct page page;
    struct output *output = page_open(&page, shell);
    bool any = false;
    for (cJSON *message; !shell->reply && (message = connection_next(shell->connection));) {
        any = true;
        if (shell->awaited && connection_is_reply(message, shell->awaited)) {
            shell->reply = message;
            break;
        }
        if (field_get(message, "method")) {
            show_event(shell, message, output);
        } else if (connection_is_reply(message, shell->greeting_request)) {
            shell_learn_status(shell, field_get(message, "result"));
        } else if (connection_is_reply(message, shell->status_request)) {
            cJSON_Delete(shell->status);
            shell->status = cJSON_Duplicate(field_get(message, "result"), true);
            shell->status_request = 0;
        }
        if (shell->display->observe) {
            shell->display->observe(shell->display, message);
        }
        cJSON_Delete(message);
    }
    if (!shell->awaited) {
        release_stop(shell, output);
    }
    page_show(&page, shell, false);
    return any;
}

static void show_daemon_messages(struct shell *shell)
{
    for (char *text; shell->daemon && (text = private_daemon_messages(shell->daemon));) {
        struct page page;
        output_lines(page_open(&page, shell), text);
        page_show(&page, shell, true);
        free(text);
    }
}

static void report_loss(struct shell *shell)
{
    shell->loss_is_known = true;
    shell->running = false;
    if (shell->interactive && !shell->awaited) {
        struct fault fault;
        connection_explain_loss(shell->connection, &fault);
        shell_fail(shell, fault.message);
    }
}

bool shell_pump(struct shell *shell, int descriptor, int milliseconds)
{
    if (show_messages(shell)) {
        milliseconds = 0;
    } else if (connection_is_lost(shell->connection) && !shell->loss_is_known) {
        report_loss(shell);
        milliseconds = 0;
    }
    show_daemon_messages(shell);
    int due = shell->display->update ? shell->display->update(shell->display) : -1;
    if (due >= 0 && (milliseconds < 0 || due < milliseconds)) {
        milliseconds = due;
    }

    enum { DAEMON, SIGNALS, INPUT, SOURCE_COUNT };
    struct pollfd sources[SOURCE_COUNT] = {
        [DAEMON] = {connection_descriptor(shell->connection), POLLIN},
        [SIGNALS] = {signals_descriptor(), POLLIN},
        [INPUT] = {descriptor, POLLIN},
    };
    poll(sources, SOURCE_COUNT, milliseconds);
    if (sources[SIGNALS].revents) {
        signals_drain();
    }
    if (sources[DAEMON].revents) {
        connection_receive(shell->connection);
    }
    shell->quitting |= signals_ending() != 0;
    return sources[INPUT].revents != 0;
}

void shell_pause(struct shell *shell)
{
    connection_send(shell->connection, "exec.pause", NULL);
}

static void show_progress(struct shell *shell, int64_t elapsed)
{
    if (!shell->status_request) {
        shell->status_request = connection_send(shell->connection, "machine.status", NULL);
    }
    const cJSON *share = field_get(shell->status, "progress");
    char done[20] = "";
    if (share) {
        snprintf(done, sizeof done, ", %.0f%% done", 100 * share->valuedouble);
    }
    char *clock = template_expand("[, at {seconds:.2} emulated s]", shell->status);
    char *text = alloc_format("Working for %d s%s%s. Ctrl-C %s.", (int)(elapsed / 1000), done,
                              clock, shell->interrupted ? "gives up" : "pauses");
    shell->display->progress(shell->display, text);
    free(text);
    free(clock);
    shell->progress_is_shown = true;
}

bool shell_wait(struct shell *shell, bool (*is_done)(const struct shell *shell),
                struct fault *fault)
{
    int64_t start = clock_milliseconds();
    int64_t next_progress = start + PROGRESS_DELAY_MS;
    bool patient = true;
    cJSON_Delete(shell->status);
    shell->status = NULL;
    while (patient && !shell->loss_is_known && !is_done(shell)) {
        int64_t now = clock_milliseconds();
        if (now >= next_progress) {
            show_progress(shell, now - start);
            next_progress = now + PROGRESS_PERIOD_MS;
        }
        struct display *display = shell->display;
        int keys = display->read_ahead ? STDIN_FILENO : -1;
        bool has_keys = shell_pump(shell, keys, (int)(next_progress - now));
        if (has_keys && display->read_ahead && display->read_ahead(display)) {
            shell_pause(shell);
        }
        if (signals_take(SIGINT)) {
            patient = !shell->interrupted;
            shell->interrupted = true;
            shell_pause(shell);
        }
        patient &= !shell->quitting;
    }
    hide_progress(shell);
    if (shell->loss_is_known) {
        connection_explain_loss(shell->connection, fault);
        return false;
    }
    return is_done(shell) || fault_set(fault, FAULT_FAILED, "stopped waiting for the daemon");
}
