#include "core/debug/os9/damage_writer.h"

#include <string.h>

#include "core/debug/history/history.h"
#include "core/debug/history/replica.h"
#include "core/debug/history/timeline.h"
#include "core/debug/names/names.h"

/* Old checkpoints lie far apart. The limit keeps other clients from waiting long. */
enum { MAX_REPLAY_CYCLES = 20000000, LONG_STRIDE = 1 << 14, LONGEST_PUSH = 16 };

struct search {
    struct replica replica;
    struct os9_range range;
    unsigned damaged; /* what the range holds now */
};

static unsigned read_range(const struct machine *machine, struct os9_range range)
{
    unsigned value = 0;
    for (uint32_t i = 0; i < range.size; i++) {
        value = value << 8 | bus_peek_physical(&machine->bus, range.physical + i);
    }
    return value;
}

static uint64_t now(const struct search *search)
{
    return search->replica.machine->scheduler.cycles;
}

static bool is_damaged(const struct search *search)
{
    return read_range(search->replica.machine, search->range) == search->damaged;
}

/* Moves the replica to the latest checkpoint at which the range held something else. */
static bool find_sound_checkpoint(struct search *search, uint64_t *end)
{
    const struct timeline *timeline = history_timeline(search->replica.session);
    for (size_t i = timeline->moments.count ? timeline_find(timeline, *end) + 1 : 0; i-- > 0;) {
        replica_place(&search->replica, timeline->moments.items[i].cycles);
        if (!is_damaged(search)) {
            return *end - now(search) <= MAX_REPLAY_CYCLES;
        }
        *end = now(search);
    }
    return false;
}

/*
 * Moves the replica to the last stride before the damage. It stays at `end` if it gets there first,
 * for an input of that very cycle must then have done the damage.
 */
static void approach_damage(struct search *search, uint64_t stride, uint64_t end)
{
    while (now(search) < end) {
        uint64_t sound = now(search);
        replica_place(&search->replica, MIN_OF(sound + stride, end));
        if (is_damaged(search)) {
            replica_place(&search->replica, sound);
            return;
        }
    }
}

static void describe_code(const struct replica *replica, struct buffer *text)
{
    struct session session = replica_as_session(replica);
    const struct space space = {0};
    uint16_t pc = replica->machine->cpus[0].registers.pc;
    struct description place = names_describe(&session, &space, pc);
    struct instruction instruction = space_decode(&session, &space, pc);
    char words[INSTRUCTION_TEXT_SIZE];
    instruction_format(&instruction, &(struct instruction_names){0}, words);
    buffer_printf(text, "`%s` at $%04X", words, pc);
    if (place.module[0]) {
        buffer_printf(text, " <%s+$%X>", place.module, place.module_offset);
    }
    if (place.line) {
        const char *path = symbols_file_path(place.table, place.line->file);
        buffer_printf(text, ", %s:%u", strrchr(path, '/') ? strrchr(path, '/') + 1 : path,
                      place.line->line);
    }
    if (session_pid(&session) != OS9_SYSTEM) {
        buffer_printf(text, ", in process %u", session_pid(&session));
    }
}

static bool was_pushed(const struct search *search)
{
    const struct cpu *cpu = &search->replica.machine->cpus[0];
    return search->range.physical - bus_translate(cpu->map, cpu->registers.s) < LONGEST_PUSH;
}

/* With the replica just before the change, says what makes it. */
static void describe_change(struct search *search, struct buffer *text)
{
    uint64_t cycles = now(search);
    replica_apply_inputs(&search->replica);
    if (is_damaged(search)) {
        buffer_append_text(text, "The debugger wrote it");
    } else {
        buffer_append_text(text, "It was written by ");
        describe_code(&search->replica, text);
        replica_place(&search->replica, cycles + 1);
        buffer_append_text(text, was_pushed(search) ? ", as the stack overran it," : ",");
    }
    buffer_printf(text, " at cycle %llu", (unsigned long long)cycles);
}

bool damage_writer_describe(struct session *session, struct os9_range range, struct buffer *text)
{
    struct search search = {.range = range, .damaged = read_range(session->machine, range)};
    replica_init(&search.replica, session);
    uint64_t end = session_cycles(session);
    bool is_found = find_sound_checkpoint(&search, &end);
    if (is_found) {
        approach_damage(&search, LONG_STRIDE, end);
        approach_damage(&search, 1, end);
        describe_change(&search, text);
    }
    replica_free(&search.replica);
    return is_found;
}
