#include "core/debug/session.h"

#include <stdlib.h>

#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/console.h"
#include "core/debug/history/history.h"
#include "core/debug/names/names.h"
#include "core/debug/os9/guest_view.h"
#include "core/debug/os9/key_readers.h"
#include "core/debug/os9/saved_registers.h"
#include "core/debug/probe.h"
#include "core/debug/run/control.h"

struct session *session_create(struct machine *machine)
{
    struct session *session = alloc_zeroed(1, sizeof *session);
    session->machine = machine;
    machine->typist_guide = (struct typist_guide){key_readers_count, machine};
    session->probes = probes_create(session);
    session->names = names_create();
    session->run = run_create(session);
    session->history = history_create();
    session->breakpoints = breakpoints_create(session);
    session->console = console_create(session);
    session->saved_registers = saved_registers_create(session);
    session->stop = (struct stop){.reason = STOP_PAUSE, .pc = machine->cpus[0].registers.pc};
    history_restart(session);
    return session;
}

void session_destroy(struct session *session)
{
    if (!session) {
        return;
    }
    run_destroy(session->run);
    saved_registers_destroy(session->saved_registers);
    console_destroy(session->console);
    breakpoints_destroy(session->breakpoints);
    names_destroy(session->names);
    probes_destroy(session->probes);
    machine_destroy(session->machine); /* before history, whose meter its regions still use */
    history_destroy(session->history);
    free(session->listeners.items);
    free(session);
}

/* A listener that leaves leaves a gap, so that those being told are not disturbed. */
void session_listen(struct session *session, const struct session_listener *listener)
{
    for (size_t i = 0; i < session->listeners.count; i++) {
        if (!session->listeners.items[i]) {
            session->listeners.items[i] = listener;
            return;
        }
    }
    ARRAY_PUSH(&session->listeners, listener);
}

void session_unlisten(struct session *session, const struct session_listener *listener)
{
    for (size_t i = 0; i < session->listeners.count; i++) {
        if (session->listeners.items[i] == listener) {
            session->listeners.items[i] = NULL;
        }
    }
}

#define TELL_LISTENERS(session, function, ...)                                                     \
    for (size_t i = 0; i < (session)->listeners.count; i++) {                                      \
        const struct session_listener *listener = (session)->listeners.items[i];                   \
        if (listener && listener->function) {                                                      \
            listener->function(listener->context, __VA_ARGS__);                                    \
        }                                                                                          \
    }

void session_tell_stop(struct session *session, const struct stop *stop)
{
    TELL_LISTENERS(session, stopped, stop)
}

void session_tell_change(struct session *session, enum session_change change)
{
    TELL_LISTENERS(session, changed, change)
}

void session_tell_log(struct session *session, uint32_t breakpoint, const char *text)
{
    TELL_LISTENERS(session, logged, breakpoint, text)
}

void session_tell_print(struct session *session, const char *text)
{
    TELL_LISTENERS(session, printed, text)
}

bool session_apply(struct session *session, const struct machine_input *input, struct error *error)
{
    if (!run_check_not_seeking(session, error)) {
        return false;
    }
    if (!history_apply(session, input, error)) {
        return false;
    }
    session_tell_change(session, SESSION_EDITED);
    return true;
}

static void write_output(void *context, enum machine_channel channel, const uint8_t *bytes,
                         size_t size)
{
    const struct session *session = context;
    if (!history_is_replaying(session)) {
        session->output.write(session->output.context, channel, bytes, size);
    }
}

void session_set_output(struct session *session, struct machine_output output)
{
    session->output = output;
    session->machine->output =
        (struct machine_output){session, output.write ? write_output : NULL, output.wanted};
}

const struct os9 *session_os9(struct session *session, struct error *error)
{
    if (!session->has_os9 || !os9_is_present(&session->os9)) {
        const struct os9_view view = guest_view(session->machine);
        session->has_os9 = os9_detect(&session->os9, &view, error);
    }
    return session->has_os9 ? &session->os9 : NULL;
}

uint8_t session_pid(struct session *session)
{
    const struct os9 *os9 = session_os9(session, NULL);
    return os9 ? os9_current_pid(os9) : OS9_SYSTEM;
}

bool session_runs_own_code(struct session *session, uint8_t pid)
{
    const struct os9 *os9 = session_os9(session, NULL);
    return os9 && pid != OS9_SYSTEM && os9_current_pid(os9) == pid && os9_in_user_code(os9);
}

void session_hold(struct session *session)
{
    session->holds++;
    machine_interrupt(session->machine);
}

void session_release(struct session *session)
{
    if (--session->holds == 0) {
        session_tell_change(session, SESSION_RELEASED);
    }
}
