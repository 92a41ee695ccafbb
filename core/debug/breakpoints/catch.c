#include "core/debug/breakpoints/catch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/debug/breakpoints/call_filter.h"
#include "core/debug/breakpoints/catch_hardware.h"
#include "core/debug/breakpoints/crash.h"
#include "core/debug/os9/events.h"
#include "core/os9/names.h"
#include "core/os9/process.h"

enum { SIGNAL_WAKE = 1 };

enum argument_kind { TAKES_NOTHING, TAKES_CALLS, TAKES_ERRORS, TAKES_SIGNALS, TAKES_MODULES };

struct catcher {
    struct session *session;
    const struct breakpoint *catchpoint;
    const struct catchable *kind;
    struct call_filter filter;
    bool signals[256];
    struct os9_events *events;
    struct crash_watch *crash_watch;
    struct hardware_catcher *hardware;
};

struct catchable {
    enum argument_kind argument;
    unsigned crashes;
    unsigned tracks;

    /* Says what happened, or returns false if this is not what the catchpoint is for. */
    bool (*describe)(const struct catcher *catcher, const struct os9_event *event,
                     struct buffer *detail);

    enum hardware_event hardware;
};

static bool has_argument(const struct catcher *catcher)
{
    const char *list = catcher->catchpoint->argument;
    char word[OS9_NAME_SIZE];
    return call_filter_next_word(&list, word);
}

/* Whether the argument names this module or this process. An empty one names them all. */
static bool is_chosen(const struct catcher *catcher, const char *module, uint8_t pid)
{
    const char *list = catcher->catchpoint->argument;
    for (char word[OS9_NAME_SIZE]; call_filter_next_word(&list, word);) {
        uint8_t number;
        if (os9_names_match(word, module) ||
            (call_filter_parse_byte(word, &number) && number == pid)) {
            return true;
        }
    }
    return !has_argument(catcher);
}

static void append_code(struct buffer *detail, uint8_t code, const char *name)
{
    buffer_printf(detail, "%u", code);
    if (name) {
        buffer_printf(detail, " (%s)", name);
    }
}

static bool describe_call(const struct catcher *catcher, const struct os9_event *event,
                          struct buffer *detail)
{
    os9_call_format(&event->call->call, detail);
    return call_filter_matches(&catcher->filter, &event->call->call);
}

static bool describe_return(const struct catcher *catcher, const struct os9_event *event,
                            struct buffer *detail)
{
    return event->call->call.has_returned && describe_call(catcher, event, detail);
}

static bool describe_error(const struct catcher *catcher, const struct os9_event *event,
                           struct buffer *detail)
{
    return event->call->call.failed && describe_call(catcher, event, detail);
}

static bool describe_fork(const struct catcher *catcher, const struct os9_event *event,
                          struct buffer *detail)
{
    const struct os9_call *call = &event->call->call;
    if (call->code != OS9_F_FORK || !call->has_returned || call->failed) {
        return false;
    }
    /* The child may be gone by now, so its best name is the last part of the path forked. */
    uint8_t child = (uint8_t)call->results.items[0].number;
    const struct os9 *os9 = session_os9(catcher->session, NULL);
    char name[OS9_VALUE_SIZE] = "";
    if (call->has_arguments) {
        const char *path = call->arguments.items[0].text + 1;
        const char *last = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
        memcpy(name, last, strcspn(last, "\""));
    } else if (os9) {
        os9_primary_module(os9, child, name);
    }
    buffer_printf(detail, "process %u (%s) forked process %u (%s)", event->pid, event->call->module,
                  child, name);
    return is_chosen(catcher, name, child);
}

static bool describe_start(const struct catcher *catcher, const struct os9_event *event,
                           struct buffer *detail)
{
    buffer_printf(detail, "process %u (%s) starts", event->pid, event->name);
    return is_chosen(catcher, event->name, event->pid);
}

static bool describe_exit(const struct catcher *catcher, const struct os9_event *event,
                          struct buffer *detail)
{
    buffer_printf(detail, "process %u (%s) exits with status ", event->pid, event->name);
    append_code(detail, event->status, os9_error_name(event->status));
    return is_chosen(catcher, event->name, event->pid);
}

static bool describe_signal(const struct catcher *catcher, const struct os9_event *event,
                            struct buffer *detail)
{
    buffer_append_text(detail, "signal ");
    append_code(detail, event->status, os9_signal_name(event->status));
    buffer_printf(detail, " is sent to process %u", event->other_pid);
    return has_argument(catcher) ? catcher->signals[event->status] : event->status != SIGNAL_WAKE;
}

static bool describe_module(const struct catcher *catcher, const struct os9_event *event,
                            struct buffer *detail)
{
    buffer_printf(detail, "module %s is %s", event->name,
                  event->kind == OS9_EVENT_LOAD ? "loaded" : "unloaded");
    return is_chosen(catcher, event->name, OS9_SYSTEM);
}

static bool describe_switch(const struct catcher *catcher, const struct os9_event *event,
                            struct buffer *detail)
{
    buffer_printf(detail, "process %u (%s) takes over from ", event->pid, event->name);
    if (event->other_pid == OS9_SYSTEM) {
        buffer_append_text(detail, "the idle kernel");
    } else {
        buffer_printf(detail, "process %u", event->other_pid);
    }
    return event->pid != OS9_SYSTEM && is_chosen(catcher, event->name, event->pid);
}

const char *const catch_events[] = {
    "syscall", "return", "error",  "fork",    "start",    "exit",  "signal",
    "load",    "unload", "switch", "illegal", "unmapped", "stack", "module-write",
    "kernel",  "crash",  "irq",    "firq",    "nmi",      "swi",   "swi2",
    "swi3",    "trap",   "reset",  "field",   "scanline", NULL,
};

/* In the order of catch_events. */
static const struct catchable catchables[] = {
    {TAKES_CALLS, .tracks = OS9_EVENT_CALL, describe_call},
    {TAKES_CALLS, .tracks = OS9_EVENT_RETURN, describe_return},
    {TAKES_ERRORS, .tracks = OS9_EVENT_RETURN, describe_error},
    {TAKES_MODULES, .tracks = OS9_EVENT_RETURN, describe_fork},
    {TAKES_MODULES, .tracks = OS9_EVENT_START, describe_start},
    {TAKES_MODULES, .tracks = OS9_EVENT_EXIT, describe_exit},
    {TAKES_SIGNALS, .tracks = OS9_EVENT_SIGNAL, describe_signal},
    {TAKES_MODULES, .tracks = OS9_EVENT_LOAD, describe_module},
    {TAKES_MODULES, .tracks = OS9_EVENT_UNLOAD, describe_module},
    {TAKES_MODULES, .tracks = OS9_EVENT_SWITCH, describe_switch},
    {TAKES_NOTHING, CRASH_ILLEGAL},
    {TAKES_NOTHING, CRASH_UNMAPPED},
    {TAKES_NOTHING, CRASH_STACK},
    {TAKES_MODULES, CRASH_MODULE_WRITE},
    {TAKES_NOTHING, CRASH_KERNEL},
    {TAKES_NOTHING, CRASH_ANY},
    {.hardware = HARDWARE_IRQ},
    {.hardware = HARDWARE_FIRQ},
    {.hardware = HARDWARE_NMI},
    {.hardware = HARDWARE_SWI},
    {.hardware = HARDWARE_SWI2},
    {.hardware = HARDWARE_SWI3},
    {.hardware = HARDWARE_TRAP},
    {.hardware = HARDWARE_RESET},
    {.hardware = HARDWARE_FIELD},
    {.hardware = HARDWARE_SCANLINE},
};
_Static_assert(COUNT_OF(catchables) == COUNT_OF(catch_events) - 1, "one row for each event");

static void trigger(void *context, const char *detail)
{
    struct catcher *catcher = context;
    struct stop caught = {0};
    snprintf(caught.detail, sizeof caught.detail, "%s", detail);
    breakpoints_trigger(catcher->session, catcher->catchpoint, &caught);
}

static void hear(void *context, const struct os9_event *event)
{
    struct catcher *catcher = context;
    struct buffer detail = {0};
    if (catcher->kind->describe(catcher, event, &detail)) {
        struct stop caught = {.has_status = event->kind == OS9_EVENT_EXIT, .status = event->status};
        snprintf(caught.detail, sizeof caught.detail, "%s", buffer_text(&detail));
        breakpoints_trigger(catcher->session, catcher->catchpoint, &caught);
    }
    buffer_free(&detail);
}

/* Data modules are there to be written to, and xmode edits device descriptors in place. */
static bool guards(void *context, const struct os9_module *module)
{
    const struct catcher *catcher = context;
    if (has_argument(catcher)) {
        return is_chosen(catcher, module->header.name, OS9_SYSTEM);
    }
    return module->header.type != OS9_TYPE_DATA && module->header.type != OS9_TYPE_DESCRIPTOR;
}

static bool parse_signal(const char *word, uint8_t *signal)
{
    for (*signal = 0; os9_signal_name(*signal); ++*signal) {
        const char *name = os9_signal_name(*signal);
        if (os9_names_match(name, word) || os9_names_match(name + strlen("S$"), word)) {
            return true;
        }
    }
    return call_filter_parse_byte(word, signal);
}

static bool parse_argument(struct catcher *catcher, struct error *error)
{
    const char *list = catcher->catchpoint->argument;
    enum argument_kind kind = catcher->kind->argument;
    if (kind == TAKES_CALLS || kind == TAKES_ERRORS) {
        return call_filter_parse(list, kind == TAKES_ERRORS, &catcher->filter, error);
    }
    if (kind == TAKES_NOTHING && has_argument(catcher)) {
        return error_set(error, "the event %s takes no argument", catcher->catchpoint->event);
    }
    for (char word[OS9_NAME_SIZE]; kind == TAKES_SIGNALS && call_filter_next_word(&list, word);) {
        uint8_t signal;
        if (!parse_signal(word, &signal)) {
            return error_set(error, "%s is not a signal", word);
        }
        catcher->signals[signal] = true;
    }
    return true;
}

static const struct catchable *find_event(const char *event, struct error *error)
{
    for (size_t i = 0; event && catch_events[i]; i++) {
        if (strcmp(catch_events[i], event) == 0) {
            return &catchables[i];
        }
    }
    struct buffer names = {0};
    for (size_t i = 0; catch_events[i]; i++) {
        buffer_printf(&names, "%s%s", i ? ", " : "", catch_events[i]);
    }
    error_format(error, "a catchpoint's event is one of %s", buffer_text(&names));
    buffer_free(&names);
    return NULL;
}

static bool start_watching(struct catcher *catcher, struct error *error)
{
    struct session *session = catcher->session;
    if (catcher->kind->hardware) {
        catcher->hardware =
            hardware_catcher_create(session, catcher->catchpoint, catcher->kind->hardware, error);
        return catcher->hardware;
    }
    if (!parse_argument(catcher, error)) {
        return false;
    }
    if (catcher->kind->crashes) {
        catcher->crash_watch = crash_watch_create(
            session, &(struct crash_listener){catcher, catcher->kind->crashes, trigger, guards});
    } else {
        catcher->events = os9_events_create(
            session, &(struct os9_event_listener){catcher, hear, catcher->kind->tracks,
                                                  .sees_replays = true});
    }
    return true;
}

struct catcher *catcher_create(struct session *session, const struct breakpoint *catchpoint,
                               struct error *error)
{
    struct catcher *catcher = alloc_zeroed(1, sizeof *catcher);
    catcher->session = session;
    catcher->catchpoint = catchpoint;
    catcher->kind = find_event(catchpoint->event, error);
    if (!catcher->kind || !start_watching(catcher, error)) {
        free(catcher);
        return NULL;
    }
    return catcher;
}

void catcher_destroy(struct catcher *catcher)
{
    if (catcher) {
        os9_events_destroy(catcher->events);
        crash_watch_destroy(catcher->crash_watch);
        hardware_catcher_destroy(catcher->hardware);
        free(catcher);
    }
}
