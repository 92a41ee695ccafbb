/*
 * One stab, as gcc6809 writes it. lwasm has no such directives, so they may come as comments.
 *
 *     .stabs "TEXT",TYPE,0,DESCRIPTION,VALUE
 *     .stabn TYPE,0,DESCRIPTION,VALUE
 *     .stabd TYPE,0,DESCRIPTION
 */
#pragma once

#include "core/base/text.h"

enum stab_type {
    N_GSYM = 32,
    N_FUN = 36,
    N_STSYM = 38,
    N_LCSYM = 40,
    N_ROSYM = 44,
    N_RSYM = 64,
    N_SLINE = 68,
    N_SO = 100,
    N_LSYM = 128,
    N_SOL = 132,
    N_PSYM = 160,
    N_LBRAC = 192,
    N_RBRAC = 224,
};

struct stab {
    struct text_span text;
    uint32_t type;
    uint32_t description;   /* of an N_SLINE, the line */
    struct text_span value; /* a number or a label */
};

bool stab_recognise(struct text_span line);

/* Returns false if the line is not a whole stab. */
bool stab_read(struct text_span line, struct stab *stab);
