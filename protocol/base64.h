/* Base64, as in RFC 4648, which is how the Debug Adapter Protocol carries bytes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* To free(). */
char *base64_encode(const uint8_t *bytes, size_t size);

/* `bytes` needs room for strlen(text). The padding may be left out. */
bool base64_decode(const char *text, uint8_t *bytes, size_t *size);
