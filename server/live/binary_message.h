/* The first byte of a binary message says what it holds. docs/web.md gives the formats. */
#pragma once

enum binary_message_type { BINARY_PICTURE = 1, BINARY_SOUND = 2 };
