/*
 * The font that stands in for every character generator. It was made for this project, so text
 * has the right place, size and colour, but not the original chips' letter shapes.
 *
 * It has printable ASCII, the GIME's accented letters and two arrows. Capitals are 5 by 7 dots,
 * and the eighth row holds descenders.
 */
#pragma once

#include <stdint.h>

enum { FONT_HEIGHT = 8 };

/*
 * One row of a character, 8 dots wide with bit 7 leftmost. Rows outside the font are blank, and
 * a character that it lacks is an empty box.
 */
uint8_t font_row(uint32_t code_point, int row);
