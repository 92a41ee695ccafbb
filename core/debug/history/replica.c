#include "core/debug/history/replica.h"

#include <stdlib.h>

#include "core/debug/history/checkpoint.h"
#include "core/debug/history/history.h"
#include "core/debug/history/timeline.h"
#include "core/debug/os9/key_readers.h"

void replica_init(struct replica *replica, const struct session *session)
{
    /* As with a snapshot, the ROMs and everything else that sets a machine apart are its state. */
    const struct machine *original = session->machine;
    const struct machine_config config = {
        .type = original->type, .cpu = original->cpus[0].model, .ram_kb = original->ram_kb};
    struct machine *machine = machine_create(&config, NULL);
    if (!machine) {
        abort();
    }
    machine->typist_guide = (struct typist_guide){key_readers_count, machine};
    *replica = (struct replica){.session = session, .machine = machine};
}

void replica_free(struct replica *replica)
{
    machine_destroy(replica->machine);
    *replica = (struct replica){0};
}

static uint64_t now(const struct replica *replica)
{
    return replica->machine->scheduler.cycles;
}

static uint64_t next_input_cycle(const struct replica *replica)
{
    const struct timeline *timeline = history_timeline(replica->session);
    return replica->applied < timeline->inputs.count
               ? timeline->inputs.items[replica->applied].cycles
               : SCHEDULER_NEVER;
}

bool replica_is_before(const struct replica *replica, uint64_t cycle)
{
    return replica->is_placed &&
           replica->rewrites == history_timeline(replica->session)->rewrites &&
           next_input_cycle(replica) >= now(replica) && now(replica) <= cycle;
}

void replica_place(struct replica *replica, uint64_t cycle)
{
    const struct timeline *timeline = history_timeline(replica->session);
    const struct moment *moment = &timeline->moments.items[timeline_find(timeline, cycle)];
    if (!replica_is_before(replica, cycle) || now(replica) < moment->cycles) {
        checkpoint_restore(moment->checkpoint, replica->machine);
        replica->is_placed = true;
        replica->applied = moment->inputs;
        replica->rewrites = timeline->rewrites;
    }
    while (now(replica) < cycle) {
        replica_apply_inputs(replica);
        replica_run(replica, cycle);
    }
}

const struct machine_input *replica_due_input(const struct replica *replica)
{
    return next_input_cycle(replica) <= now(replica)
               ? &history_timeline(replica->session)->inputs.items[replica->applied].input
               : NULL;
}

void replica_apply_input(struct replica *replica)
{
    machine_apply(replica->machine, replica_due_input(replica), NULL);
    replica->applied++;
}

void replica_apply_inputs(struct replica *replica)
{
    while (replica_due_input(replica)) {
        replica_apply_input(replica);
    }
}

struct session replica_as_session(const struct replica *replica)
{
    return (struct session){.machine = replica->machine, .names = replica->session->names};
}

void replica_run(struct replica *replica, uint64_t until)
{
    machine_run(replica->machine, MIN_OF(until, next_input_cycle(replica)));
}
