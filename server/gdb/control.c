#include "server/gdb/control.h"

#include <string.h>

#include "core/debug/os9/events.h"
#include "core/debug/run/control.h"
#include "core/debug/run/safe_pause.h"
#include "core/os9/process.h"
#include "server/gdb/registers.h"
#include "server/gdb/stops.h"
#include "server/gdb/threads.h"

static void release_machine(struct gdb_stub *stub)
{
    if (stub->control.is_holding) {
        stub->control.is_holding = false;
        session_release(stub->session);
    }
}

void gdb_forget_stop(struct gdb_stub *stub)
{
    stub->control.has_pending = false;
    stub->control.hit_thread = GDB_NO_THREAD;
}

void gdb_let_go(struct gdb_stub *stub)
{
    release_machine(stub);
    os9_events_destroy(stub->control.events);
    gdb_points_clear(stub);
    gdb_libraries_clear(&stub->libraries);
    stub->control = (struct gdb_control){0};
    stub->pid = 0;
    stub->thread = GDB_FIRST_CPU_THREAD;
    stub->resume_thread = GDB_NO_THREAD;
}

static bool run_on(struct gdb_stub *stub, struct error *error)
{
    return run_is_active(stub->session) || run_start(stub->session, &(struct run_goal){0}, error);
}

void gdb_hear_stop(struct gdb_stub *stub, const struct stop *stop)
{
    struct gdb_control *control = &stub->control;
    if (control->waiting && control->has_exited) {
        gdb_send_exit(stub);
        if (stop->reason == STOP_EXIT) {
            run_on(stub, NULL); /* one process has ended, not the system */
        }
    } else if (control->waiting) {
        gdb_report_stop(stub, stop);
    } else if (control->is_holding) {
        control->pending = *stop;
        control->has_pending = true;
    } else if (!stop->is_unmoved) {
        gdb_forget_stop(stub);
        stub->is_stale = true;
    }
}

void gdb_interrupt(struct gdb_stub *stub)
{
    stub->control.is_interrupted = !run_is_active(stub->session);
    safe_pause(stub->session, stub->pid);
}

static bool libraries_have_changed(struct gdb_stub *stub)
{
    enum gdb_keeping keeping = stub->has_extension && !stub->pid ? GDB_KEEP_ALL : GDB_KEEP_NONE;
    return stub->libraries.is_read && gdb_libraries_update(stub, keeping);
}

void gdb_report_libraries(struct gdb_stub *stub)
{
    if (!stub->control.waiting) {
        return;
    }
    /* gdb reads the PC of the thread that is named, and a CPU always has one. */
    const struct gdb_resumption *resumption = &stub->control.resumption;
    stub->thread = resumption->step || stub->pid ? resumption->thread : GDB_FIRST_CPU_THREAD;
    if (libraries_have_changed(stub)) {
        stub->control.is_holding = true;
        session_hold(stub->session);
        gdb_send_stop(stub, stub->thread, GDB_SIGTRAP, "library:;");
    }
}

static void note_start(struct gdb_stub *stub, uint32_t thread)
{
    struct gdb_control *control = &stub->control;
    struct cpu_registers registers = {0};
    gdb_get_registers(stub, thread, &registers, NULL);
    control->start_cycles = session_cycles(stub->session);
    control->start_pc = registers.pc;
    control->followed_pid = thread == GDB_FIRST_CPU_THREAD ? session_pid(stub->session) : 0;
    control->return_pc = -1;
    if (control->followed_pid && !gdb_user_pid(stub, 0)) {
        gdb_get_registers(stub, control->followed_pid, &registers, NULL);
        control->return_pc = registers.pc;
    }
}

static bool start_run(struct gdb_stub *stub, struct error *error)
{
    const struct gdb_resumption *resumption = &stub->control.resumption;
    struct space space = gdb_thread_space(resumption->thread);
    struct run_goal goal = {.reverse = resumption->reverse};
    if (resumption->step) {
        goal.kind = RUN_STEP_INTO;
        /* gdb would stop in a C function's prologue, and in the run-time library. */
        goal.by_line = goal.may_end_mid_line = stub->control.steps_by_line &&
                                               !resumption->reverse &&
                                               gdb_is_in_c(stub, resumption->thread);
        if (resumption->reverse && stub->control.step_back.count > 0) {
            goal = stub->control.step_back;
            goal.reverse = true;
        }
        stub->control.step_back.count = 0;
        goal.pid = space.pid;
        goal.cpu = space.cpu;
    }
    gdb_points_restore(stub);
    if (!run_start(stub->session, &goal, error)) {
        return false;
    }
    note_start(stub, resumption->thread);
    stub->control.waiting = true;
    if (resumption->step) {
        daemon_start_slice(stub->client.daemon);
    }
    return true;
}

/* An error reply would leave gdb believing that the machine runs, so it gets words and a stop. */
static void refuse_run(struct gdb_stub *stub, const struct error *error)
{
    gdb_send_text(stub, "Draig: ");
    gdb_send_text(stub, error->message);
    gdb_send_text(stub, "\n");
    const struct gdb_resumption *resumption = &stub->control.resumption;
    gdb_send_stop(stub, resumption->thread, resumption->reverse ? GDB_SIGTRAP : GDB_NO_SIGNAL,
                  resumption->reverse ? "replaylog:begin;" : "");
}

static uint32_t named_or_selected(const struct gdb_stub *stub, uint32_t thread)
{
    return thread == GDB_NO_THREAD || (stub->native && gdb_is_process(thread)) ? stub->thread
                                                                               : thread;
}

static bool resume(struct gdb_stub *stub, struct gdb_resumption resumption, struct error *error)
{
    struct gdb_control *control = &stub->control;
    if (stub->detached) {
        return error_set(error, "not attached to anything");
    }
    resumption.thread = named_or_selected(stub, resumption.thread);
    bool was_holding = control->is_holding;
    control->waiting = false;
    control->resumption = resumption;
    control->hit_thread = GDB_NO_THREAD;
    stub->reply_later = true;
    release_machine(stub);
    if (control->has_exited) {
        gdb_send_exit(stub);
    } else if (gdb_report_pending(stub)) {
        return true;
    } else if (control->is_interrupted) {
        control->is_interrupted = false;
        gdb_send_stop(stub, resumption.thread, GDB_SIGINT, "");
    } else if (was_holding && run_is_active(stub->session)) {
        control->waiting = true;
        if (stub->libraries.tables_changed) {
            gdb_report_libraries(stub);
        }
    } else if (stub->libraries.tables_changed && libraries_have_changed(stub)) {
        gdb_send_stop(stub, resumption.thread, GDB_SIGTRAP, "library:;");
    } else if (!start_run(stub, error)) {
        refuse_run(stub, error);
    }
    return true;
}

/* "c", "s", "C SIGNAL" and "S SIGNAL", each with an address to go on from. Signals are ignored. */
static bool resume_plainly(struct gdb_stub *stub, const char *at, struct error *error)
{
    char letter = stub->reader.data[0];
    uint32_t number;
    if ((letter == 'C' || letter == 'S') &&
        (!gdb_take_number(&at, &number) || (*at && !gdb_take_text(&at, ";")))) {
        return gdb_malformed(error, "SIGNAL or SIGNAL;ADDRESS");
    }
    if (*at) {
        struct space space = gdb_thread_space(named_or_selected(stub, stub->resume_thread));
        struct cpu_registers registers;
        if (!gdb_take_number(&at, &number) || *at || number > UINT16_MAX) {
            return gdb_malformed(error, "an address");
        }
        if (!space_get_registers(stub->session, &space, &registers, error)) {
            return false;
        }
        registers.pc = (uint16_t)number;
        if (!space_set_registers(stub->session, &space, &registers, error)) {
            return false;
        }
        gdb_forget_stop(stub);
    }
    struct gdb_resumption resumption = {stub->resume_thread,
                                        .step = letter == 's' || letter == 'S'};
    return resume(stub, resumption, error);
}

static bool resume_backwards(struct gdb_stub *stub, const char *at, struct error *error)
{
    if (*at) {
        return gdb_malformed(error, "bs or bc");
    }
    bool step = stub->reader.data[1] == 's';
    bool alone = stub->resume_thread != GDB_NO_THREAD;
    return resume(stub, (struct gdb_resumption){stub->resume_thread, step, true, alone}, error);
}

/* A thread takes the leftmost action that matches it. */
static bool resume_by_actions(struct gdb_stub *stub, const char *at, struct error *error)
{
    struct gdb_resumption resumption = {.alone = true};
    unsigned count = 0;
    bool has_action[GDB_FIRST_CPU_THREAD + MACHINE_MAX_CPUS] = {0};
    do {
        char action = *at;
        uint32_t signal;
        uint32_t thread = GDB_NO_THREAD;
        if (!action || !strchr("csCS", action)) {
            return gdb_malformed(error, "c, s, C or S");
        }
        at++;
        if ((action == 'C' || action == 'S') && !gdb_take_number(&at, &signal)) {
            return gdb_malformed(error, "a signal");
        }
        if (gdb_take_text(&at, ":") && !gdb_take_thread(stub, &at, &thread, error)) {
            return false;
        }
        bool step = action == 's' || action == 'S';
        bool applies = !has_action[GDB_NO_THREAD] && !has_action[named_or_selected(stub, thread)];
        if (count++ == 0 || (step && applies && !resumption.step)) {
            resumption.thread = thread;
            resumption.step = step;
        }
        has_action[thread] = true;
        resumption.alone = count == 1 && thread != GDB_NO_THREAD;
    } while (gdb_take_text(&at, ";"));
    return *at ? gdb_malformed(error, "';' between actions") : resume(stub, resumption, error);
}

static unsigned active_cpu(const struct machine *machine)
{
    unsigned cpu = machine->cpu_count - 1;
    while (cpu > 0 && cpu_is_idle(&machine->cpus[cpu])) {
        cpu--;
    }
    return cpu;
}

/* It is this packet that stops the machine, not connecting, which a port scanner does too. */
static bool tell_why_stopped(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    (void)arguments;
    (void)error;
    if (stub->detached) {
        buffer_append_text(&stub->reply, "W00");
        return true;
    }
    stub->control.waiting = false;
    stub->control.is_interrupted = false;
    safe_pause(stub->session, stub->pid);
    stub->is_stale = false;
    gdb_send_stop(stub, gdb_running_thread(stub, active_cpu(stub->session->machine)), GDB_SIGTRAP,
                  "");
    return true;
}

static bool may_change_map(uint8_t code)
{
    enum { F_LINK, F_LOAD, F_UNLINK, F_UNLOAD = 0x1D };
    return code == F_LINK || code == F_LOAD || code == F_UNLINK || code == F_UNLOAD;
}

static void on_tracked(void *context, const struct os9_event *event)
{
    struct gdb_stub *stub = context;
    if (event->pid != stub->pid || stub->control.has_exited) {
        return;
    }
    if (event->kind == OS9_EVENT_EXIT) {
        stub->control.has_exited = true;
        stub->control.exit_status = event->status;
        if (stub->control.waiting) {
            run_request_stop(stub->session, &(struct stop){.reason = STOP_EXIT});
        }
    } else if (event->kind == OS9_EVENT_START || may_change_map(event->call->call.code)) {
        gdb_report_libraries(stub);
    }
}

static bool attach(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    uint32_t pid;
    if (!gdb_take_number(&arguments, &pid) || *arguments) {
        return gdb_malformed(error, "a process id");
    }
    if (pid != GDB_MACHINE_PID) {
        const struct os9 *os9 = session_os9(stub->session, error);
        struct os9_process process;
        if (!os9 || !os9_get_process(os9, pid, &process, error)) {
            return false;
        }
        if (process.state == OS9_STATE_DEAD || process.state == OS9_STATE_SYSTEM) {
            return error_set(error, "process %u has no code of its own to debug", pid);
        }
    }
    if (stub->multiprocess && stub->libraries.is_read && !stub->detached) {
        return error_set(error, "a connection debugs one thing at a time: detach first");
    }
    gdb_let_go(stub);
    stub->detached = false;
    if (pid != GDB_MACHINE_PID) {
        stub->pid = (uint8_t)pid;
        stub->control.events = os9_events_create(
            stub->session,
            &(struct os9_event_listener){stub, on_tracked,
                                         OS9_EVENT_EXIT | OS9_EVENT_START | OS9_EVENT_RETURN});
    }
    return tell_why_stopped(stub, "", error);
}

/* Nothing is killed: gdb sends this to make way for `attach`. */
static bool let_go_stopped(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    uint32_t pid;
    gdb_take_text(&arguments, ";");
    if (gdb_take_number(&arguments, &pid) && !gdb_check_inferior(stub, pid, error)) {
        return false;
    }
    gdb_let_go(stub);
    stub->detached = stub->multiprocess;
    stub->reply_later = stub->reader.data[0] == 'k'; /* which has no reply */
    return stub->reply_later || gdb_reply_ok(stub);
}

static bool detach(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    return let_go_stopped(stub, arguments, error) && run_on(stub, error);
}

/* "R" has no reply, so it can only be ignored. */
static bool refuse_restart(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    (void)arguments;
    stub->reply_later = stub->reader.data[0] == 'R';
    return stub->reply_later || error_set(error, "programs are started by monitor commands");
}

const struct gdb_packet gdb_control_packets[] = {
    {"vCont", resume_by_actions},
    {"s", resume_plainly},
    {"c", resume_plainly},
    {"S", resume_plainly},
    {"C", resume_plainly},
    {"bs", resume_backwards},
    {"bc", resume_backwards},
    {"vCont?", .fixed_reply = "vCont;c;C;s;S"},
    {"?", tell_why_stopped},
    {"vAttach", attach, .stock_only = true},
    {"qAttached", .fixed_reply = "1"},
    {"D", detach},
    {"vKill", let_go_stopped},
    {"k", let_go_stopped},
    {"vRun", refuse_restart},
    {"R", refuse_restart},
    {0},
};
