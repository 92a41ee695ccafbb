/*
 * The interrupts and the writes to hardware registers in one field, each with its place on the
 * screen. They are found by replaying history on a replica, so nothing is recorded in advance.
 */
#pragma once

#include "core/debug/history/replica.h"
#include "core/machines/interrupt_causes.h"
#include "core/video/timing.h"

enum field_event_kind {
    EVENT_IRQ,
    EVENT_FIRQ,
    EVENT_NMI,
    EVENT_RTI,
    /* The rest are writes, by what their register does. */
    EVENT_PALETTE,
    EVENT_VIDEO,
    EVENT_MEMORY,
    EVENT_TIMER,
    EVENT_SOUND,
    EVENT_DISK,
    EVENT_OTHER,
    EVENT_KINDS,
};

/* As users write them. The list ends with NULL. */
extern const char *const field_event_names[EVENT_KINDS + 1];

struct field_event {
    enum field_event_kind kind;
    uint64_t time;                 /* in ticks; for a write, when it shows in the picture */
    struct beam_position position; /* at that time */
    uint64_t cycles; /* when the instruction began, or the interrupt's handler was about to */
    unsigned cpu;

    uint16_t address; /* the register that was written, or the instruction that was interrupted */
    uint8_t value;
    unsigned sources; /* of an interrupt: a bit for each enum interrupt_source */
};

/* It starts as {0}, and ends with free(events.items). */
struct field_events {
    ARRAY_OF(struct field_event) events; /* in order of time */
    uint64_t beam_cycles;      /* the first instruction boundary at or after the cycle asked for */
    struct beam_position beam; /* at that boundary */
    unsigned lines, columns;
    uint64_t end_cycles; /* where the field ends, or history if that is sooner */
    bool is_whole;       /* false if history ends within the field */
};

/*
 * Finds the events of the field that holds a cycle. If history ends within that field, the rest of
 * the lines come from the field before it. The replica must be the session's, and is moved.
 */
bool field_events_find(struct replica *replica, uint64_t cycle, struct field_events *found,
                       struct error *error);

static inline bool field_event_is_write(const struct field_event *event)
{
    return event->kind >= EVENT_PALETTE;
}

/* Writes a register's name, such as gime_palette+3. Returns false if it has none. */
bool field_event_name_register(const struct machine *machine, uint16_t address, char *text,
                               size_t size);
