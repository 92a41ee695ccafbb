/* What a listing's code adds to its stabs: the addresses of labels, and each function's frame. */
#pragma once

#include "core/symbols/c/c_lines.h"

/* It starts as {0} but for `rows`. */
struct stab_code {
    const struct c_rows *rows;
    ARRAY_OF(const struct c_row *) labels;
    struct hash_index label_names;
    const struct c_row *last_end; /* of a function */
};

void stab_code_index_labels(struct stab_code *code);
void stab_code_free(struct stab_code *code);

/* The row that defines a label, or NULL. `LBB2-LFBB1` is taken as LBB2. */
const struct c_row *stab_code_find_label(const struct stab_code *code, struct text_span name);

/* Whether a function may start at this label. Functions come in the order of their code. */
bool stab_code_can_start_function(const struct stab_code *code, const struct c_row *label);

/* Sets the range, place, prologue, frame base and result of a function that has its type. */
void stab_code_measure_function(struct stab_code *code, const struct c_row *label,
                                struct c_function *function, struct symbol_table *table);
