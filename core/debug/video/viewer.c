#include "core/debug/video/viewer.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/debug/history/history.h"
#include "core/debug/history/replica.h"
#include "core/machines/video.h"

enum {
    SLICE_CYCLES = 1024,     /* between looks at what changes without a write, such as blinking */
    LONGEST_REACH = 1 << 19, /* cycles; only a misprogrammed 6845 has fields that need more */
    MOST_EDITS_COMPARED = 8, /* in one field; any further ones are taken to show */
};

struct viewer {
    const struct session *session;
    bool keeps_sources;
    struct monitor monitor; /* of the call under way */

    struct replica replica; /* its machine is NULL until one is needed */
    struct cpu_observer observer;
    struct beam *beam;
    struct beam *still;
    const struct beam *shown;

    unsigned edits_compared;
    unsigned fields_to_show_edits; /* the beam's `finished_fields` once it has drawn them all */

    /* Where viewer_next_field wants the next field that is finished. */
    struct {
        struct picture *picture; /* NULL once it has been drawn */
        struct view_result *result;
    } wanted;
    uint64_t last_still_field;
};

static uint64_t replica_cycles(const struct viewer *viewer)
{
    return viewer->replica.machine->scheduler.cycles;
}

static struct view_result describe(const struct machine *machine, enum view view,
                                   const char *reason)
{
    return (struct view_result){view, reason, machine->scheduler.cycles, video_position(machine)};
}

static void show(struct viewer *viewer, const struct beam *beam, struct picture *picture)
{
    const struct monitor monitor = video_resolve_monitor(viewer->session->machine, viewer->monitor);
    monitor_show(&monitor, beam, picture);
    viewer->shown = beam;
}

static void show_still(struct viewer *viewer, const struct machine *machine,
                       struct picture *picture)
{
    if (!viewer->still) {
        viewer->still = video_create_beam(machine, viewer->keeps_sources);
    }
    video_sample(machine, viewer->still);
    beam_draw_still(viewer->still);
    show(viewer, viewer->still, picture);
}

/* Following the replica. */

static void advance_beam(struct viewer *viewer, uint64_t time)
{
    struct beam *beam = viewer->beam;
    while (beam_advance(beam, time)) {
        viewer->edits_compared = 0;
        if (viewer->wanted.picture && beam_has_picture(beam)) {
            show(viewer, beam, viewer->wanted.picture);
            *viewer->wanted.result =
                (struct view_result){VIEW_BEAM, NULL, replica_cycles(viewer),
                                     beam_position_at(&beam->timing, beam->time)};
            viewer->wanted.picture = NULL;
        }
    }
}

/* The write has been made, so the beam is given the old byte until it has caught up. */
static void on_write(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    struct viewer *viewer = context;
    struct beam *beam = viewer->beam;
    bool is_device = access->physical == BUS_NOWHERE;
    if (!is_device && access->value == access->previous) {
        return;
    }
    beam->memory.old_address = access->physical;
    beam->memory.old_byte = access->previous;
    advance_beam(viewer, viewer_write_time(cpu->scheduler));
    beam->memory.old_address = BEAM_NO_ADDRESS;
    if (is_device) {
        video_sample(viewer->replica.machine, beam);
    }
    beam->cycles = cpu->scheduler->cycles + 1;
}

static bool may_edit_picture(const struct machine_input *input)
{
    return input->kind == INPUT_STORE || input->kind == INPUT_DEVICE_WRITE ||
           input->kind == INPUT_RESET || input->kind == INPUT_INSERT_CARTRIDGE ||
           input->kind == INPUT_EJECT_CARTRIDGE;
}

/* Applies the inputs of the present cycle, and says whether they change the picture. */
static bool apply_inputs(struct viewer *viewer)
{
    struct replica *replica = &viewer->replica;
    struct picture before = {0};
    struct picture after = {0};
    bool may_show = false;
    for (const struct machine_input *input; (input = replica_due_input(replica));) {
        if (!may_show && may_edit_picture(input)) {
            may_show = true;
            if (viewer->edits_compared++ < MOST_EDITS_COMPARED) {
                video_draw_still(replica->machine, viewer->monitor, &before);
            }
        }
        replica_apply_input(replica);
    }
    if (before.pixels) {
        video_draw_still(replica->machine, viewer->monitor, &after);
        may_show = !picture_equals(&before, &after);
    }
    picture_free(&before);
    picture_free(&after);
    return may_show;
}

static void catch_up(struct viewer *viewer)
{
    struct beam *beam = viewer->beam;
    advance_beam(viewer, scheduler_now(&viewer->replica.machine->scheduler));
    if (replica_due_input(&viewer->replica) && apply_inputs(viewer)) {
        viewer->fields_to_show_edits =
            beam->finished_fields + beam->is_in_picture + 1 + beam->window.is_interlaced;
    }
    video_sample(viewer->replica.machine, beam);
}

/* Runs to a cycle with the beam drawing, or until the field that is wanted has been drawn. */
static void follow(struct viewer *viewer, uint64_t cycle)
{
    bool wants_field = viewer->wanted.picture;
    struct bus *bus = &viewer->replica.machine->bus;
    bus_trap(bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_WRITE);
    catch_up(viewer);
    while (replica_cycles(viewer) < cycle && (viewer->wanted.picture || !wants_field)) {
        uint64_t slice_end = (replica_cycles(viewer) / SLICE_CYCLES + 1) * SLICE_CYCLES;
        replica_run(&viewer->replica, MIN_OF(slice_end, cycle));
        catch_up(viewer);
    }
    bus_untrap(bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_WRITE);
}

static void make_replica(struct viewer *viewer)
{
    if (viewer->replica.machine) {
        return;
    }
    replica_init(&viewer->replica, viewer->session);
    struct machine *machine = viewer->replica.machine;
    viewer->observer = (struct cpu_observer){.context = viewer, .access = on_write};
    for (unsigned number = 0; number < machine->cpu_count; number++) {
        machine->cpus[number].observer = &viewer->observer;
    }
    viewer->beam = video_create_beam(machine, viewer->keeps_sources);
}

/* The cycles in which the chip is sure to start on a picture and finish it, at the present rate. */
static uint64_t usual_reach(const struct viewer *viewer)
{
    const struct machine *machine = viewer->session->machine;
    const struct beam_timing timing = machine->type->video->timing(machine);
    uint64_t fields = viewer->beam->window.is_interlaced ? 3 : 2;
    uint64_t ticks = fields * (timing.field_ticks + timing.line_ticks);
    return MIN_OF(ticks / machine->scheduler.ticks_per_cycle + 1, LONGEST_REACH);
}

/* Starts the beam afresh, `reach` cycles before `cycle`. Returns false if history starts later. */
static bool restart(struct viewer *viewer, uint64_t cycle, uint64_t reach)
{
    uint64_t room = cycle - history_status(viewer->session).start;
    replica_place(&viewer->replica, cycle - MIN_OF(reach, room));
    beam_restart(viewer->beam, scheduler_now(&viewer->replica.machine->scheduler));
    viewer->edits_compared = 0;
    viewer->fields_to_show_edits = 0;
    return reach < room;
}

static bool is_close_behind(const struct viewer *viewer, uint64_t cycle)
{
    return replica_is_before(&viewer->replica, cycle) &&
           cycle - replica_cycles(viewer) <= 3 * usual_reach(viewer);
}

/* The CPU's rate or the field's length may have been different then, so it may take more tries. */
static void replay_to(struct viewer *viewer, uint64_t cycle)
{
    make_replica(viewer);
    if (is_close_behind(viewer, cycle)) {
        follow(viewer, cycle);
        if (beam_has_picture(viewer->beam)) {
            return;
        }
    }
    bool has_more_history = true;
    for (uint64_t reach = usual_reach(viewer); has_more_history && reach <= LONGEST_REACH;
         reach *= 2) {
        has_more_history = restart(viewer, cycle, reach);
        follow(viewer, cycle);
        if (beam_has_picture(viewer->beam)) {
            return;
        }
    }
}

/* The interface. */

struct viewer *viewer_create(const struct session *session, bool keeps_sources)
{
    struct viewer *viewer = alloc_zeroed(1, sizeof *viewer);
    viewer->session = session;
    viewer->keeps_sources = keeps_sources;
    viewer->last_still_field = UINT64_MAX;
    return viewer;
}

void viewer_destroy(struct viewer *viewer)
{
    if (viewer) {
        beam_destroy(viewer->beam);
        beam_destroy(viewer->still);
        replica_free(&viewer->replica);
        free(viewer);
    }
}

bool viewer_check_cycle(const struct session *session, uint64_t cycle, struct error *error)
{
    const struct history_status history = history_status(session);
    if (!history.enabled) {
        return cycle == session_cycles(session) ||
               error_set(error, "history is off, so only the present cycle can be shown");
    }
    return (cycle >= history.start && cycle <= history.end) ||
           error_set(error,
                     "cycle %" PRIu64 " is not in history, which runs from %" PRIu64 " to %" PRIu64,
                     cycle, history.start, history.end);
}

uint64_t viewer_quick_cycle(const struct session *session, uint64_t cycle)
{
    enum { QUICK_CYCLES = 4 * LONGEST_REACH };
    if (!viewer_check_cycle(session, cycle, NULL) || !history_status(session).enabled) {
        return cycle;
    }
    uint64_t checkpoint = history_checkpoint_before(session, cycle - MIN_OF(cycle, LONGEST_REACH));
    return cycle - checkpoint > QUICK_CYCLES ? checkpoint + LONGEST_REACH : cycle;
}

bool viewer_locate(struct viewer *viewer, uint64_t cycles, struct view_result *result,
                   struct error *error)
{
    const struct machine *machine = viewer->session->machine;
    if (!viewer_check_cycle(viewer->session, cycles, error)) {
        return false;
    }
    if (cycles != session_cycles(viewer->session)) {
        make_replica(viewer);
        restart(viewer, cycles, 0);
        machine = viewer->replica.machine;
    }
    *result = describe(machine, VIEW_STATE, NULL);
    return true;
}

static const char history_is_off[] = "history is off, so no field can be replayed";

static const char *reason_against_beam(const struct viewer *viewer, enum view view)
{
    if (view == VIEW_AUTO && viewer->beam->finished_fields < viewer->fields_to_show_edits) {
        return "the debugger has changed the picture since the beam drew it";
    }
    return beam_has_picture(viewer->beam) ? NULL : "history does not hold a whole field";
}

bool viewer_draw(struct viewer *viewer, const struct view_request *request, struct picture *picture,
                 struct view_result *result, struct error *error)
{
    const struct session *session = viewer->session;
    if (!viewer_check_cycle(session, request->cycles, error)) {
        return false;
    }
    viewer->monitor = request->monitor;
    bool is_present = request->cycles == session_cycles(session);
    bool wants_state = request->view == VIEW_STATE;
    const struct machine *machine = session->machine;
    const char *reason = history_is_off;
    if (history_status(session).enabled && !(wants_state && is_present)) {
        replay_to(viewer, request->cycles);
        machine = viewer->replica.machine;
        reason = reason_against_beam(viewer, request->view);
    }
    if (wants_state || reason) {
        show_still(viewer, machine, picture);
        *result = describe(machine, VIEW_STATE, wants_state ? NULL : reason);
    } else {
        show(viewer, viewer->beam, picture);
        *result = describe(machine, VIEW_BEAM, NULL);
    }
    return true;
}

const struct dot_source *viewer_source(const struct viewer *viewer, int x, int y)
{
    const struct beam *beam = viewer->shown;
    return &beam->sources[y / beam->window.row_height][beam->window.left + x];
}

struct picture_border viewer_border(const struct viewer *viewer)
{
    return viewer->shown->window.border;
}

struct beam_position viewer_origin(const struct viewer *viewer)
{
    const struct beam *beam = viewer->shown;
    return (struct beam_position){beam->field, beam->first_line,
                                  beam->first_column + (unsigned)beam->window.left};
}

bool viewer_next_field(struct viewer *viewer, struct monitor monitor, struct picture *picture,
                       struct view_result *result)
{
    const struct session *session = viewer->session;
    viewer->monitor = monitor;
    if (!history_status(session).enabled) {
        *result = describe(session->machine, VIEW_STATE, history_is_off);
        if (result->position.field == viewer->last_still_field) {
            return false;
        }
        viewer->last_still_field = result->position.field;
        show_still(viewer, session->machine, picture);
        return true;
    }
    make_replica(viewer);
    if (!is_close_behind(viewer, session_cycles(session))) {
        restart(viewer, session_cycles(session), usual_reach(viewer));
    }
    viewer->wanted.picture = picture;
    viewer->wanted.result = result;
    follow(viewer, session_cycles(session));
    bool has_field = !viewer->wanted.picture;
    viewer->wanted.picture = NULL;
    return has_field;
}
