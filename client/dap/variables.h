/*
 * What the files that deal with a frame's values share. A `frame` is the handle of a frame or of
 * one of its scopes, or NULL for wherever the CPU is. A `row` is like those of symbols.variables.
 */
#pragma once

#include "client/dap/requests.h"

/* The kinds of container. A container's handle has one as its member `scope`. */
enum scope {
    SCOPE_VARIABLES,
    SCOPE_REGISTERS,
    SCOPE_FLAGS,
    SCOPE_ARRAY,
    SCOPE_MACHINE,
    SCOPE_C_LOCALS,
    SCOPE_C_GLOBALS,
    SCOPE_C_PARTS,
};

/* How many elements of an array its one-line value shows. */
enum { ELEMENTS_SHOWN = 8 };

/* Returns the number of a new handle. `row` is the value whose parts it holds, or NULL. */
long variables_add_container(struct adapter *adapter, const cJSON *frame, enum scope scope,
                             const cJSON *row);

/* Returns a reference to an address in the frame's space. */
struct reference variables_place_in(const cJSON *frame, long long address);

/* Returns the result of symbols.variables for the frame, or NULL. Delete it. */
cJSON *variables_read_data(struct adapter *adapter, const cJSON *frame);

/* Adds a variable with no children to a list, and returns it. It takes over `value`. */
cJSON *variables_add(cJSON *list, const char *name, char *value);

/* Adds the references for a row to a variable, or to the response to `evaluate`. */
void variables_describe_data(struct adapter *adapter, const cJSON *frame, const cJSON *row,
                             cJSON *into);

/* Finds the memory that a variable of a container takes up. */
bool variables_locate(struct request *request, const cJSON *container, const char *name,
                      struct reference *place, long long *size);

/* Evaluates the request's argument `value` in the frame. The value must fit in that many bits. */
bool variables_read_new_value(struct request *request, const cJSON *frame, int bits,
                              long long *value);

/* Writes the request's argument `value` to `width` bytes of memory, and puts it in the response. */
bool variables_write_number(struct request *request, const cJSON *frame, struct reference place,
                            int width);

/* Puts a number in the response, and returns true. */
bool variables_report_number(struct request *request, const char *name, long long value,
                             size_t width);

/* All the registers are known where the CPU is, and where a process's own code will resume. */
bool registers_are_all_known(const cJSON *frame);

/* Fails for any other frame. */
bool registers_check_settable(struct request *request, const cJSON *frame);

/* Returns new parameters for cpu.get or cpu.set, for a frame that has all its registers. */
cJSON *registers_owner_params(const cJSON *frame);

/* Returns the registers that are known in the frame, as cpu.get does, or fails. Delete them. */
cJSON *registers_read(struct request *request, const cJSON *frame);
bool registers_write(struct request *request, const cJSON *frame, const char *name,
                     long long value);

/* Whether the machine's CPU has a register of that name, in either case. */
bool registers_has(struct request *request, const char *name);

/* These list the variables of the Registers and Flags scopes, and set one of them. */
bool registers_list(struct request *request, const cJSON *frame, cJSON *list);
bool registers_list_flags(struct request *request, const cJSON *frame, cJSON *list);
bool registers_set(struct request *request, const cJSON *frame, const char *name);
bool registers_set_flag(struct request *request, const cJSON *frame, const char *name);

/* These add the scopes Cycles and Devices to a list, list their variables, and refuse to set one.
 */
void machine_scopes_add(struct adapter *adapter, cJSON *scopes);
bool machine_scopes_list(struct request *request, const cJSON *container, cJSON *list);
bool machine_scopes_set(struct request *request, const cJSON *container, const char *name);
