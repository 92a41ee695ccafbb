/* For program.c: the two text formats, Motorola S-records and Intel hex. */
#pragma once

#include "core/media/program.h"

/* PROGRAM_RAW if it is neither. */
enum program_format program_records_recognise(const uint8_t *bytes, size_t size);

/* Reads records of `program->format`. An error starts with the line's number. */
bool program_records_parse(const uint8_t *bytes, size_t size, struct program *program,
                           struct error *error);
