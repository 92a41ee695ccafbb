/* What symbols.c shares with symbols_sources.c, which keeps a table's source files. */
#pragma once

#include "core/base/hash_index.h"
#include "core/symbols/c/c_model.h"
#include "core/symbols/index.h"
#include "core/symbols/symbols.h"

struct source_file {
    char *path;
    char *text;
    ARRAY_OF(struct text_span) lines;
};

struct symbol_table {
    char *name;
    struct symbol_module module;
    bool is_built_in;
    bool uses_emuext;
    ARRAY_OF(struct symbol) symbols;
    ARRAY_OF(struct source_line) lines;
    ARRAY_OF(struct source_file) files;
    struct c_model c_model;
    struct hash_index symbol_names;
    ARRAY_OF(uint32_t) named; /* the symbol behind each item of symbol_names */

    struct hash_index file_paths;
    struct sorted_index labels;
    struct sorted_index local_labels;
    struct sorted_index variables;
    struct sorted_index lines_by_address;
    struct sorted_index lines_by_place;
    struct sorted_index data_by_address;
};
