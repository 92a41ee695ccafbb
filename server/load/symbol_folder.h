/* Reads all the symbol files below a folder, or all that a pattern matches. */
#pragma once

#include "server/load/symbol_reader.h"

/*
 * Appends the tables of each program that it finds. A file with a fault is left out with a warning,
 * and so is an object's listing that no linker's map places. It fails if that leaves nothing.
 */
bool symbol_folder_read(struct symbol_reader *reader, const char *path,
                        struct symbol_tables *tables, struct error *error);
