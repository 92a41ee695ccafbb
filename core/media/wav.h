/* The header of a WAV file of 16-bit mono samples, which follow it as they are. */
#pragma once

#include <stdint.h>

enum { WAV_HEADER_SIZE = 44 };

void wav_header(uint8_t header[WAV_HEADER_SIZE], uint32_t sample_rate, uint32_t data_size);
