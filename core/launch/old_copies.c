#include "core/launch/old_copies.h"

#include <stdlib.h>

#include "core/debug/space.h"
#include "core/launch/os9_shell.h"
#include "core/os9/directory.h"

enum {
    MAX_LINKS = 16, /* the most that are worth typing `unlink` for */
    KEY_ABORT = 0x05,
};

static bool is_old(const struct launch_headers *headers, const struct os9_process *process)
{
    for (size_t i = 0; i < headers->count; i++) {
        if (os9_names_match(headers->items[i].name, process->module)) {
            return process->state != OS9_STATE_DEAD;
        }
    }
    return false;
}

static bool is_blocked(const struct os9_process *process)
{
    return process->state != OS9_STATE_RUNNING && process->state != OS9_STATE_ACTIVE;
}

/* Makes F$Exit the next thing that a process does, so that no more of the old code runs. */
static bool point_at_exit(struct session *session, const struct os9_process *process,
                          struct error *error)
{
    static const uint8_t exit_code[] = {0x5F, 0x10, 0x3F, 0x06}; /* clrb; os9 F$Exit */
    struct space space = space_of_pid(process->pid);
    struct cpu_registers registers;
    if (!space_get_registers(session, &space, &registers, error)) {
        return false;
    }
    registers.pc = process->data_address;
    return space_write(session, &space, registers.pc, exit_code, sizeof exit_code, error) &&
           space_set_registers(session, &space, &registers, error);
}

bool old_copies_end(struct session *session, const struct launch_headers *headers,
                    struct error *error)
{
    const struct os9 *os9 = session_os9(session, NULL);
    if (!os9) {
        return true;
    }
    struct os9_process_list list = os9_list_processes(os9);
    bool needs_abort = false;
    bool ended = true;
    for (size_t i = 0; ended && i < list.processes.count; i++) {
        const struct os9_process *process = &list.processes.items[i];
        if (is_old(headers, process)) {
            needs_abort |= is_blocked(process) && shell_waits_for(os9, process);
            ended = point_at_exit(session, process, error) ||
                    error_prefix(error, "cannot end process %u: ", process->pid);
        }
    }
    free(list.processes.items);
    return ended && (!needs_abort || shell_type(session, &(uint8_t){KEY_ABORT}, 1, error));
}

bool old_copies_end_current(struct session *session, const struct launch_headers *headers,
                            struct error *error)
{
    const struct os9 *os9 = session_os9(session, NULL);
    uint8_t pid = session_pid(session);
    struct os9_process process;
    bool runs_old_code = os9 && session_runs_own_code(session, pid) &&
                         os9_get_process(os9, pid, &process, NULL) && is_old(headers, &process);
    return !runs_old_code || point_at_exit(session, &process, error);
}

bool old_copies_are_active(const struct launch_headers *headers,
                           const struct os9_process_list *list)
{
    for (size_t i = 0; i < list->processes.count; i++) {
        const struct os9_process *process = &list->processes.items[i];
        if (is_old(headers, process) && !is_blocked(process)) {
            return true;
        }
    }
    return false;
}

/* A shell that has a dead child to collect takes that death for the end of its next command. */
static void append_kills(const struct launch_headers *headers, const struct os9 *os9,
                         const struct os9_process_list *list, struct buffer *text)
{
    for (size_t i = 0; i < list->processes.count; i++) {
        const struct os9_process *process = &list->processes.items[i];
        struct os9_process parent;
        if (is_old(headers, process)) {
            buffer_printf(text, "kill %u\n", process->pid);
        }
        if ((is_old(headers, process) || process->state == OS9_STATE_DEAD) &&
            os9_get_process(os9, process->parent, &parent, NULL) && shell_is(&parent)) {
            buffer_append_text(text, "w\n");
        }
    }
}

static void append_unlinks(const struct os9 *os9, const struct os9_process_list *list,
                           const char *name, struct buffer *text)
{
    struct os9_module module;
    if (!os9_find_module(os9, name, &module, NULL)) {
        return;
    }
    int links = MAX_OF(module.links, 1);
    for (size_t i = 0; i < list->processes.count; i++) {
        const struct os9_process *process = &list->processes.items[i];
        links -= os9_names_match(process->module, name) && process->state != OS9_STATE_DEAD;
    }
    for (int i = 0; i < MIN_OF(links, MAX_LINKS); i++) {
        buffer_printf(text, "unlink %s\n", name);
    }
}

void old_copies_append_commands(const struct launch_headers *headers, const struct os9 *os9,
                                const struct os9_process_list *list, struct buffer *text)
{
    append_kills(headers, os9, list, text);
    for (size_t i = 0; i < headers->count; i++) {
        append_unlinks(os9, list, headers->items[i].name, text);
    }
}
