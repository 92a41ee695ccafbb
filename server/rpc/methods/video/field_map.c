/* The map of a field: where its interrupts and register writes fell. */
#include <stdlib.h>
#include <string.h>

#include "core/debug/video/field_events.h"
#include "core/machines/video.h"
#include "server/rpc/picture_json.h"
#include "server/rpc/pictures.h"
#include "server/rpc/stop_json.h"

enum { USUAL_EVENTS = 2000, MAX_EVENTS = 20000, ALL_KINDS = (1U << EVENT_KINDS) - 1 };

static bool add_kind(const char *name, unsigned *kinds, struct error *error)
{
    struct buffer names = {0};
    unsigned kind = 0;
    for (; kind < EVENT_KINDS && strcmp(name, field_event_names[kind]) != 0; kind++) {
        buffer_printf(&names, "%s%s", kind ? ", " : "", field_event_names[kind]);
    }
    *kinds |= 1U << kind;
    bool ok = kind < EVENT_KINDS ||
              error_set(error, "the kind of an event is one of %s", buffer_text(&names));
    buffer_free(&names);
    return ok;
}

/* Gives a bit for each kind that is wanted. */
static bool read_kinds(const struct call *call, unsigned *kinds, struct error *error)
{
    *kinds = call_has(call, "kinds") ? 0 : ALL_KINDS;
    const cJSON *name;
    cJSON_ArrayForEach (name, call_param(call, "kinds")) {
        if (!add_kind(field_text(name, "."), kinds, error)) {
            return false;
        }
    }
    return true;
}

/* Adds what is known of the instruction that the machine is about to run. */
static void add_instruction(cJSON *row, struct session *then, unsigned cpu)
{
    const struct space space = {.cpu = cpu};
    uint16_t pc = then->machine->cpus[cpu].registers.pc;
    const struct instruction instruction = space_decode(then, &space, pc);
    const struct description place = names_describe(then, &space, pc);
    char text[INSTRUCTION_TEXT_SIZE];
    json_add_integer(row, "pc", pc);
    names_disassemble(then, &space, &instruction, text);
    json_add_text(row, "instruction", text);
    names_format(&place, text, sizeof text);
    json_add_text(row, "symbol", text);
    if (then->machine->cpu_count > 1) {
        json_add_integer(row, "cpu", cpu);
    }
}

static void add_write(cJSON *row, const struct machine *machine, const struct field_event *event)
{
    char name[32];
    json_add_integer(row, "address", event->address);
    if (field_event_name_register(machine, event->address, name, sizeof name)) {
        json_add_text(row, "register", name);
    }
    json_add_integer(row, "value", event->value);
}

static void add_interrupt(cJSON *row, const struct field_event *event)
{
    json_add_integer(row, "interrupted", event->address);
    cJSON *sources = cJSON_AddArrayToObject(row, "sources");
    for (unsigned source = 0; source < SOURCE_COUNT; source++) {
        if (event->sources >> source & 1) {
            cJSON_AddItemToArray(sources, cJSON_CreateString(interrupt_source_names[source]));
        }
    }
}

static void add_event(cJSON *row, struct replica *replica, struct session *then,
                      const struct field_event *event)
{
    cJSON_AddStringToObject(row, "kind", field_event_names[event->kind]);
    pictures_add_position(row, event->cycles, &event->position);
    if (field_event_is_write(event)) {
        add_write(row, replica->machine, event);
    } else if (event->kind != EVENT_RTI) {
        add_interrupt(row, event);
    }
    replica_place(replica, event->cycles);
    replica_apply_inputs(replica);
    add_instruction(row, then, event->cpu);
}

static void add_events(struct call *call, struct replica *replica, const struct field_events *found,
                       unsigned kinds)
{
    struct session then = replica_as_session(replica);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "events");
    int64_t room = call_integer(call, "limit", USUAL_EVENTS);
    int64_t counts[EVENT_KINDS] = {0};
    for (size_t i = 0; i < found->events.count; i++) {
        const struct field_event *event = &found->events.items[i];
        counts[event->kind]++;
        if ((kinds >> event->kind & 1) && room-- > 0) {
            add_event(json_append_object(rows), replica, &then, event);
        }
    }
    json_add_integer(call->result, "omitted", MAX_OF(-room, 0));
    cJSON *totals = cJSON_AddObjectToObject(call->result, "counts");
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        json_add_integer(totals, field_event_names[kind], counts[kind]);
    }
}

/* Only a picture that the beam drew has a place in the field. */
static void add_picture(struct call *call, uint64_t cycles)
{
    const struct view_request request = {cycles, VIEW_BEAM, *pictures_monitor(call->daemon)};
    struct viewer *viewer = viewer_create(call->session, false);
    struct picture picture = {0};
    struct view_result result;
    if (viewer_draw(viewer, &request, &picture, &result, NULL) && result.view == VIEW_BEAM) {
        const struct beam_position origin = viewer_origin(viewer);
        picture_to_json(&picture, call->result);
        json_add_integer(call->result, "picture_line", origin.line);
        json_add_integer(call->result, "picture_column", origin.column);
    }
    picture_free(&picture);
    viewer_destroy(viewer);
}

static void add_field(cJSON *into, const struct field_events *found)
{
    cJSON *beam = cJSON_AddObjectToObject(into, "beam");
    pictures_add_position(beam, found->beam_cycles, &found->beam);
    cJSON_AddBoolToObject(into, "whole", found->is_whole);
    json_add_integer(into, "lines", found->lines);
    json_add_integer(into, "columns", found->columns);
}

static bool map_field(struct call *call, struct error *error)
{
    unsigned kinds;
    if (!video_check(call->session->machine, error) || !read_kinds(call, &kinds, error)) {
        return false;
    }
    struct replica replica;
    struct field_events found = {0};
    replica_init(&replica, call->session);
    bool ok = field_events_find(&replica, pictures_request(call).cycles, &found, error);
    if (ok) {
        add_field(call->result, &found);
        add_events(call, &replica, &found, kinds);
    }
    free(found.events.items);
    replica_free(&replica);
    if (ok && call_boolean(call, "picture", false)) {
        add_picture(call, found.end_cycles);
    }
    return ok;
}

static const struct field event_fields[] = {
    {"kind", FIELD_STRING, "one of the `kinds`"},
    {"cycles", FIELD_INTEGER, "when the instruction at `pc` began, for history.goto"},
    {"field", FIELD_INTEGER, "counted from power-on"},
    {"line", FIELD_INTEGER, "the scan line, counted from field sync"},
    {"column", FIELD_INTEGER, "where the interrupt began, or where the write shows"},
    {"address", FIELD_INTEGER, "the register that was written"},
    {"register", FIELD_STRING, "its name, if it has one"},
    {"value", FIELD_INTEGER, "the byte that was written"},
    {"interrupted", FIELD_INTEGER, "the address of the instruction that an interrupt came before"},
    {"sources", FIELD_ARRAY, "of an interrupt, such as vsync", .item = FIELD_STRING},
    {"pc", FIELD_INTEGER, "the instruction's address; for an interrupt, the handler's"},
    {"instruction", FIELD_STRING, "disassembled"},
    {"symbol", FIELD_STRING, "its place by name, if known"},
    {"cpu", FIELD_INTEGER, "on a machine with two"},
    {0},
};

const struct method field_map_methods[] = {
    {.name = "screen.events",
     .summary = "List the interrupts and the writes to hardware registers in one field, each with "
                "the beam's position. They are replayed from history. If history ends within the "
                "field, its later lines come from the field before.",
     .params = FIELDS(
         {"cycles", FIELD_INTEGER,
          "any cycle of the field; the machine does not move (the present)"},
         {"kinds", FIELD_ARRAY,
          "any of irq, firq, nmi, rti, palette, video, memory, timer, sound, disk and other (all)",
          .item = FIELD_STRING},
         {"limit", FIELD_INTEGER, "the most events to list (2000)", .maximum = MAX_EVENTS},
         {"picture", FIELD_BOOLEAN, "give the field's picture too (false)"}),
     .result = FIELDS(
         {"beam", FIELD_OBJECT, "where it was at `cycles`", .fields = FIELDS(BEAM_RESULT_ROWS)},
         {"whole", FIELD_BOOLEAN, "false if history ends within the field"},
         {"lines", FIELD_INTEGER, "in the field"}, {"columns", FIELD_INTEGER, "in a line"},
         {"events", FIELD_ARRAY, "in order of time", .item = FIELD_OBJECT, .fields = event_fields},
         {"omitted", FIELD_INTEGER, "how many more there are than `limit`"},
         {"counts", FIELD_OBJECT, "how many events there are of each kind, listed or not"},
         PICTURE_FIELD("if it was asked for, and history holds all of it"),
         {"picture_line", FIELD_INTEGER, "the line of its top; a line is two pixels high"},
         {"picture_column", FIELD_INTEGER, "the column of its left edge"}),
     .example = "{\"kinds\": [\"palette\"]}",
     .example_result =
         "{\"whole\": true, \"lines\": 263, \"columns\": 912, \"events\": [{\"kind\": "
         "\"palette\", \"cycles\": 894886, \"field\": 59, \"line\": 182, \"column\": "
         "688, \"address\": 65456, \"register\": \"gime_palette\", \"value\": 36, "
         "\"pc\": 16386, \"instruction\": \"sta gime_palette\"}], \"omitted\": 0}",
     .handler = map_field},
    {0},
};
