/* For board.c: the two PIAs, and all that is wired to their pins. */
#pragma once

#include "core/machines/board.h"

void board_pias_build(struct board *board);
void board_pias_reset(struct board *board);

uint8_t board_read_pia0(struct board *board, uint16_t address);
uint8_t board_peek_pia0(const struct board *board, uint16_t address);
void board_write_pia0(struct board *board, uint16_t address, uint8_t value);

uint8_t board_read_pia1(struct board *board, uint16_t address);
uint8_t board_peek_pia1(const struct board *board, uint16_t address);
void board_write_pia1(struct board *board, uint16_t address, uint8_t value);

static inline uint64_t board_now(const struct board *board)
{
    return scheduler_now(&board->machine.scheduler);
}

/* Calls one of the model's optional functions. */
static inline void board_tell_model(struct board *board, void (*hook)(struct board *board))
{
    if (hook) {
        hook(board);
    }
}
