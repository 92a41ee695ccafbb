#include "core/debug/basic/line_profile.h"

#include <stdlib.h>

#include "core/basic/workspace.h"
#include "core/debug/basic/interpreter.h"
#include "core/debug/probe.h"
#include "core/machines/basic_detect.h"

enum { NO_LINE = 0xFFFF, CURLIN_LOW = BASIC_CURLIN + 1 };

struct line_profile {
    struct session *session;
    struct probe probe;
    uint16_t line;  /* that is running */
    uint64_t since; /* the cycle up to which it has been charged */
    struct line_count counts[LINE_PROFILE_LINES];
};

static void change_line(struct line_profile *profile, uint16_t line)
{
    uint64_t now = profile->session->machine->scheduler.cycles;
    if (profile->line < LINE_PROFILE_LINES && now > profile->since) {
        profile->counts[profile->line].cycles += now - profile->since;
    }
    profile->line = line;
    profile->since = now;
}

static void start_here(void *context)
{
    struct line_profile *profile = context;
    const struct cpu *cpu = &profile->session->machine->cpus[0];
    bool is_running = basic_is_resident(cpu) && !interpreter_is_at_prompt(cpu);
    profile->line = NO_LINE;
    change_line(profile, is_running ? interpreter_word(cpu, BASIC_CURLIN) : NO_LINE);
}

static void on_instruction(void *context, struct cpu *cpu)
{
    struct line_profile *profile = context;
    if (cpu->registers.pc == BASIC_INPUT_HOOK && interpreter_is_at_prompt(cpu)) {
        change_line(profile, NO_LINE);
    } else if (profile->line < LINE_PROFILE_LINES && interpreter_starts_line(cpu)) {
        profile->counts[profile->line].starts++;
    }
}

/* NEXT and RETURN go back to the middle of a line, so the time follows CURLIN. */
static void on_access(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    if (access->is_write && access->address == CURLIN_LOW) {
        uint16_t line = (interpreter_word(cpu, BASIC_CURLIN) & 0xFF00) | access->value;
        change_line(context, basic_is_resident(cpu) ? line : NO_LINE);
    }
}

static void set_traps(const struct line_profile *profile, bool is_on)
{
    struct bus *bus = profile->session->machine->cpus[0].bus;
    (is_on ? bus_trap : bus_untrap)(bus, BUS_LOGICAL, BASIC_FETCH_ROUTINE, 1, BUS_TRAP_EXECUTE);
    (is_on ? bus_trap : bus_untrap)(bus, BUS_LOGICAL, BASIC_INPUT_HOOK, 1, BUS_TRAP_EXECUTE);
    (is_on ? bus_trap : bus_untrap)(bus, BUS_LOGICAL, CURLIN_LOW, 1, BUS_TRAP_WRITE);
}

struct line_profile *line_profile_create(struct session *session)
{
    struct line_profile *profile = alloc_zeroed(1, sizeof *profile);
    profile->session = session;
    profile->probe = (struct probe){profile, .executing = on_instruction, .access = on_access,
                                    .jumped = start_here};
    start_here(profile);
    set_traps(profile, true);
    probe_add(session, &profile->probe);
    return profile;
}

void line_profile_destroy(struct line_profile *profile)
{
    if (profile) {
        probe_remove(profile->session, &profile->probe);
        set_traps(profile, false);
        free(profile);
    }
}

const struct line_count *line_profile_counts(struct line_profile *profile)
{
    change_line(profile, profile->line);
    return profile->counts;
}
