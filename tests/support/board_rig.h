/* A whole Dragon or CoCo for unit tests. Each function fails the test if the machine refuses. */
#pragma once

#include "core/machines/board.h"

enum { BOARD_RIG_ORIGIN = 0x2000 };

/* With no ROM. `ram_kb` may be 0. End with machine_destroy. */
struct machine *board_rig_create(const char *name, unsigned ram_kb);

void board_rig_apply(struct machine *machine, struct machine_input input);
void board_rig_run(struct machine *machine, double seconds);

/* Accesses as the CPU would make them, with their side effects but taking no time. */
uint8_t board_rig_read(struct machine *machine, uint16_t address);
void board_rig_write(struct machine *machine, uint16_t address, uint8_t value);

/* Assembles a program to BOARD_RIG_ORIGIN, and points the CPU at it. */
void board_rig_start(struct machine *machine, const char *source);
