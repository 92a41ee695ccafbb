/*
 * The marks that C compilers leave in their assembly to say which line of C it comes from:
 *
 *     * FUNCTION main(): defined at game.c:29      CMOC
 *     * Line game.c:36: assignment
 *     .stabs "game.c",100,0,0,Ltext0               gcc6809 -g
 *     .stabn 68,0,36,LM1
 */
#pragma once

#include "core/base/text.h"

/* It starts as {0}. */
struct c_place {
    struct text_span file;
    uint32_t line; /* 0 outside any function */
};

/* Moves `place` if this line of assembly is such a mark. */
void c_lines_follow(struct c_place *place, struct text_span text);
