/* Turns a host's BASIC program into a file that Disk BASIC or DragonDOS can LOAD. It needs no ROM.
 */
#pragma once

#include "core/basic/file.h"

/*
 * Converts `bytes` in place for the DOS of BASIC_DRAGON or BASIC_COCO. A text is tokenised for
 * DragonDOS, which loads nothing else, and stays text for Disk BASIC. A tokenised program gets the
 * DOS's header. What cannot be converted is left as it is. `warning` then says why, and it also
 * tells of lines that were left out or will not load.
 */
void basic_convert_for_dos(struct buffer *bytes, enum basic_dialect dos, struct error *warning);
