#include "core/debug/basic/catcher.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/basic/evaluate.h"
#include "core/basic/stack.h"
#include "core/basic/workspace.h"
#include "core/debug/basic/interpreter.h"
#include "core/debug/basic/line_profile.h"
#include "core/debug/probe.h"
#include "core/debug/run/control.h"
#include "core/machines/basic_detect.h"

enum { VIEW_COST = 20000 }; /* for run_charge */

struct basic_catcher {
    struct session *session;
    const struct breakpoint *catchpoint;
    const struct basic_event *event;
    struct probe probe;
    struct session_listener listener;

    unsigned long number;  /* a line, or a depth */
    const char *condition; /* points into the argument */
    uint16_t deep_stack;   /* S at the latest line that was too deep for a step */

    struct basic_view *variables; /* for a watch; see read_watched() */
    struct basic_value value;
    bool has_statement_ended;

    struct line_profile *profile;
};

struct basic_event {
    const char *name;
    bool (*prepare)(struct basic_catcher *catcher, const char *argument, struct error *error);
    struct probe probe;
    unsigned trap_kind;
    uint16_t traps[2]; /* 0 for none */
};

static struct cpu *cpu_of(const struct basic_catcher *catcher)
{
    return &catcher->session->machine->cpus[0];
}

/* Returns NULL if something other than BASIC has sprung the trap. */
static struct basic_view *take_view(struct basic_catcher *catcher)
{
    struct error ignored;
    struct basic_view *view = basic_view_take(catcher->session, &ignored);
    run_charge(catcher->session, view ? VIEW_COST : 0);
    return view;
}

/* Triggers the catchpoint, and frees `detail`. With a view, the running line ends the detail. */
static void trigger(struct basic_catcher *catcher, const struct basic_view *view,
                    struct buffer *detail)
{
    if (view) {
        interpreter_describe_line(cpu_of(catcher), &view->basic, detail);
    }
    struct stop caught = {0};
    snprintf(caught.detail, sizeof caught.detail, "%s", buffer_text(detail));
    buffer_free(detail);
    breakpoints_trigger(catcher->session, catcher->catchpoint, &caught);
}

/* Lines. */

static bool prepare_line(struct basic_catcher *catcher, const char *argument, struct error *error)
{
    char *rest;
    catcher->number = strtoul(argument, &rest, 10);
    if (strncmp(rest, " if ", strlen(" if ")) != 0) {
        return true;
    }
    catcher->condition = rest + strlen(" if ");
    struct basic_view *blank = basic_view_blank();
    bool is_true;
    bool is_sound = basic_test(&blank->basic, catcher->condition, &is_true, error);
    free(blank);
    return is_sound;
}

static void check_line(void *context, struct cpu *cpu)
{
    struct basic_catcher *catcher = context;
    if (interpreter_word(cpu, BASIC_CURLIN) != catcher->number || !interpreter_starts_line(cpu)) {
        return;
    }
    struct basic_view *view = take_view(catcher);
    struct error ignored;
    bool is_true = view != NULL;
    if (view && catcher->condition) {
        basic_test(&view->basic, catcher->condition, &is_true, &ignored);
    }
    if (is_true) {
        trigger(catcher, view, &(struct buffer){0});
    }
    free(view);
}

/* Steps. */

static void end_step(void *context, const struct stop *stop)
{
    (void)stop;
    struct basic_catcher *catcher = context;
    breakpoints_remove(catcher->session, catcher->catchpoint->id, NULL);
}

static bool prepare_step(struct basic_catcher *catcher, const char *argument, struct error *error)
{
    (void)error;
    catcher->number = strtoul(argument, NULL, 10);
    catcher->listener = (struct session_listener){catcher, .stopped = end_step};
    session_listen(catcher->session, &catcher->listener);
    return true;
}

static void check_step(void *context, struct cpu *cpu)
{
    struct basic_catcher *catcher = context;
    if (cpu->registers.pc == BASIC_INPUT_HOOK && !run_is_seeking(catcher->session) &&
        interpreter_is_at_prompt(cpu)) {
        struct buffer detail = {0};
        buffer_append_text(&detail, "BASIC is at its prompt");
        trigger(catcher, NULL, &detail);
    }
    if (cpu->registers.s == catcher->deep_stack || !interpreter_starts_line(cpu)) {
        return;
    }
    struct basic_view *view = take_view(catcher);
    if (view && basic_gosub_depth(&view->basic, cpu->registers.s) <= catcher->number) {
        trigger(catcher, view, &(struct buffer){0});
    } else {
        catcher->deep_stack = cpu->registers.s;
    }
    free(view);
}

/* Errors. */

static void check_error(void *context, struct cpu *cpu)
{
    struct basic_catcher *catcher = context;
    struct basic_view *view = cpu->registers.pc == BASIC_ERROR_HOOK ? take_view(catcher) : NULL;
    if (view) {
        struct buffer detail = {0};
        interpreter_describe_error(&view->basic, cpu->registers.b, &detail);
        buffer_append_text(&detail, " in ");
        trigger(catcher, view, &detail);
    }
    free(view);
}

/* Variables. A watch looks its name up after each statement, so the variable is free to move. */

static void copy_memory(struct basic_catcher *catcher, uint32_t start, uint32_t end)
{
    const struct cpu *cpu = cpu_of(catcher);
    for (uint32_t address = start; address < MIN_OF(end, (uint32_t)BASIC_MEMORY_SIZE); address++) {
        catcher->variables->memory[address] = bus_peek(cpu->bus, cpu->map, address);
    }
    run_charge(catcher->session, end > start ? (end - start) / 4 : 0);
}

/* Copies only the memory that the value depends on, which is much quicker than a whole view. */
static void read_watched(struct basic_catcher *catcher, struct basic_value *value)
{
    const struct basic *basic = &catcher->variables->basic;
    struct error ignored;
    copy_memory(catcher, BASIC_VARTAB, BASIC_FRETOP);
    copy_memory(catcher, basic_word(basic, BASIC_VARTAB), basic_word(basic, BASIC_ARYEND));
    basic_evaluate(basic, catcher->catchpoint->argument, value, &ignored);
    if (value->is_string && value->address) {
        uint16_t start = basic_word(basic, value->address + BASIC_STRING_POINTER);
        copy_memory(catcher, start, start + basic->memory[value->address]);
        basic_evaluate(basic, catcher->catchpoint->argument, value, &ignored);
    }
}

static void note_value(void *context)
{
    struct basic_catcher *catcher = context;
    catcher->has_statement_ended = false;
    if (basic_is_resident(cpu_of(catcher))) {
        read_watched(catcher, &catcher->value);
    }
}

static bool prepare_watch(struct basic_catcher *catcher, const char *argument, struct error *error)
{
    if (!isalpha((unsigned char)argument[0])) {
        return error_set(error, "a watch needs the name of a variable, such as A, N$ or Q(1,2)");
    }
    catcher->variables = basic_view_blank();
    if (!basic_evaluate(&catcher->variables->basic, argument, &catcher->value, error)) {
        return false;
    }
    note_value(catcher);
    return true;
}

/* Between two statements, BASIC notes where the next one starts. */
static void notice_statement(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    (void)cpu;
    struct basic_catcher *catcher = context;
    if (access->is_write && access->address == BASIC_TINPTR) {
        catcher->has_statement_ended = true;
        machine_interrupt(catcher->session->machine);
    }
}

static void check_value(void *context)
{
    struct basic_catcher *catcher = context;
    if (!catcher->has_statement_ended) {
        return;
    }
    const struct basic_value before = catcher->value;
    note_value(catcher);
    if (before.number == catcher->value.number && strcmp(before.text, catcher->value.text) == 0) {
        return;
    }
    struct buffer detail = {0};
    buffer_printf(&detail, "%s changed from ", catcher->catchpoint->argument);
    basic_format_value(&before, &detail);
    buffer_append_text(&detail, " to ");
    basic_format_value(&catcher->value, &detail);
    buffer_append_text(&detail, " in ");
    struct basic_view *view = take_view(catcher);
    trigger(catcher, view, &detail);
    free(view);
}

/* Profiles. */

static bool prepare_profile(struct basic_catcher *catcher, const char *argument,
                            struct error *error)
{
    (void)argument;
    (void)error;
    catcher->profile = line_profile_create(catcher->session);
    return true;
}

struct line_profile *basic_catcher_profile(const struct basic_catcher *catcher)
{
    return catcher->profile;
}

/* Setting up. */

static const struct basic_event events[] = {
    {"basic-line", prepare_line, {.before = check_line}, BUS_TRAP_EXECUTE, {BASIC_FETCH_ROUTINE}},
    {"basic-step",
     prepare_step,
     {.before = check_step},
     BUS_TRAP_EXECUTE,
     {BASIC_FETCH_ROUTINE, BASIC_INPUT_HOOK}},
    {"basic-error", NULL, {.before = check_error}, BUS_TRAP_EXECUTE, {BASIC_ERROR_HOOK}},
    {"basic-watch",
     prepare_watch,
     {.access = notice_statement, .settle = check_value, .jumped = note_value},
     BUS_TRAP_WRITE,
     {BASIC_TINPTR}},
    {"basic-profile", prepare_profile},
};

static const struct basic_event *find_event(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(events); i++) {
        if (strcmp(events[i].name, name) == 0) {
            return &events[i];
        }
    }
    return NULL;
}

bool basic_catcher_knows(const char *event)
{
    return find_event(event) != NULL;
}

static void set_traps(const struct basic_catcher *catcher, bool is_on)
{
    const struct basic_event *event = catcher->event;
    for (size_t i = 0; i < COUNT_OF(event->traps) && event->traps[i]; i++) {
        (is_on ? bus_trap : bus_untrap)(cpu_of(catcher)->bus, BUS_LOGICAL, event->traps[i], 1,
                                        event->trap_kind);
    }
}

struct basic_catcher *basic_catcher_create(struct session *session,
                                           const struct breakpoint *catchpoint, struct error *error)
{
    const struct basic_event *event = find_event(catchpoint->event);
    struct basic_catcher *catcher = alloc_zeroed(1, sizeof *catcher);
    *catcher = (struct basic_catcher){session, catchpoint, event, event->probe};
    catcher->probe.context = catcher;
    catcher->probe.sees_replays = true;
    set_traps(catcher, true);
    probe_add(session, &catcher->probe);
    if (event->prepare &&
        !event->prepare(catcher, catchpoint->argument ? catchpoint->argument : "", error)) {
        basic_catcher_destroy(catcher);
        return NULL;
    }
    return catcher;
}

void basic_catcher_destroy(struct basic_catcher *catcher)
{
    if (catcher) {
        session_unlisten(catcher->session, &catcher->listener);
        probe_remove(catcher->session, &catcher->probe);
        set_traps(catcher, false);
        line_profile_destroy(catcher->profile);
        free(catcher->variables);
        free(catcher);
    }
}
