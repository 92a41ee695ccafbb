/*
 * Follows 6809 code forward without running it. The walk takes both sides of each branch, steps
 * over calls, and tracks what can be known of the 16-bit registers and the stack. Hand-written code
 * has no chain of frames, but following it to its return shows where its return address is.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/cpu/disassemble.h"

/* One address space, and the rules of the code in it. */
struct walk_target {
    void *context;
    size_t (*read)(void *context, uint16_t address, uint8_t *bytes, size_t size); /* the count */
    enum cpu_model model;
    bool is_native; /* a 6309 that stacks E and F too */
    bool has_os9;   /* a code byte follows SWI2 */
    bool is_kernel; /* a stack pointer loaded from a table may be another process's */

    /* Returns the end of the inline data at `address`, or `address` if there is none. Optional. */
    uint16_t (*skip_data)(void *context, uint16_t address);

    /* Finds the start of the source line whose code holds `address`. Optional. */
    bool (*find_line)(void *context, uint16_t address, uint16_t *start);

    /* Finds the compiled function that holds `address`, and where its prologue ends. Optional. */
    bool (*find_function)(void *context, uint16_t address, uint16_t *start, uint16_t *body);
};

static inline uint16_t walk_after_call(const struct walk_target *target, uint16_t address)
{
    return target->skip_data ? target->skip_data(target->context, address) : address;
}

struct walk_value {
    uint16_t number;
    bool is_known;
    bool is_stacked; /* the value was loaded from the word that is now on the stack at `slot` */
    uint16_t slot;
};

struct walk_state {
    uint16_t pc;
    struct walk_value registers[REGISTER_S + 1]; /* by enum register_code */
    struct walk_value dp;
};

static inline struct walk_value walk_known(uint16_t number)
{
    return (struct walk_value){.number = number, .is_known = true};
}

enum walk_exit {
    WALK_RETURN,    /* to an address from the stack, or to one that follows a call */
    WALK_RTI,       /* the state is the one that RTI restores */
    WALK_LOST_JUMP, /* to an unknown target, often a tail call through a table */
};

/* Each function may be NULL, and ends the walk by returning false. */
struct walk_visitor {
    void *context;
    bool (*instruction)(void *context, const struct walk_state *before);
    bool (*exit)(void *context, enum walk_exit kind, const struct walk_state *after);
};

/* Visits each instruction once, by its shortest path. Returns false if some were not visited. */
bool code_walk(const struct walk_target *target, const struct walk_state *start,
               const struct walk_visitor *visitor);

bool walk_read_word(const struct walk_target *target, uint16_t address, uint16_t *word);

/* Fails on unmapped memory and undocumented code. */
bool walk_decode(const struct walk_target *target, uint16_t address,
                 struct instruction *instruction);

enum { WALK_MAX_READINGS = 4 };

/*
 * Finds the instructions with that flow (FLOW_CALL or FLOW_SWI) that could end just before
 * `address`, the likeliest first, and returns how many there are.
 */
size_t walk_find_all_before(const struct walk_target *target, uint16_t address,
                            enum opcode_flow flow, struct instruction found[WALK_MAX_READINGS]);

/* Finds the first of those. */
bool walk_find_before(const struct walk_target *target, uint16_t address, enum opcode_flow flow,
                      struct instruction *instruction);
