/* Detects the format of a listing, map or other symbol file, and reads it into symbol tables. */
#pragma once

#include "core/base/alloc.h"
#include "core/symbols/sources.h"

enum symbol_format {
    SYMBOLS_NONE,
    SYMBOLS_LWASM_LISTING,
    SYMBOLS_ASM6809_LISTING,
    SYMBOLS_MAP,     /* of lwasm or lwlink */
    SYMBOLS_EQUATES, /* lwasm's symbol dump; asm6809's symbols and exports */
    SYMBOLS_ELF,
    SYMBOLS_MICROWARE_MAP,
    SYMBOLS_MICROWARE_LISTING,
};

enum { SYMBOL_FILE_MAX_SIZE = 64 << 20, SYMBOL_FILES_MAX = 500 };

enum symbol_format symbol_files_recognise(const uint8_t *bytes, size_t size);

struct symbol_tables {
    struct symbol_table **items;
    size_t count;
    size_t capacity;
};

void symbol_tables_free(struct symbol_tables *tables);

/* Where one file made several tables, adds to each name its module: "boot.lst(Init)". */
void symbol_tables_name_apart(struct symbol_tables *tables);

struct symbol_request {
    /*
     * The files that must load. Files with the same stem are read with them, and so are the
     * listings of a map's objects and the map of an object's listing.
     */
    const char *const *paths;
    size_t path_count;

    /* Optional: a program whose files are to be found, and what is known of that program. */
    const char *program;
    struct symbol_range extent;
    const struct symbol_module *module; /* for files that do not name their module */
    const struct buffer *image;         /* the program's file, to check a distant listing by */

    /* Optional: linkers' maps and objects' listings to use if they fit, the likeliest last. */
    const char *const *earlier;
    size_t earlier_count;
};

struct symbol_result {
    struct symbol_tables tables; /* finished: one, or one for each module, or none */
    bool has_linker_map;
    bool lacks_linker_map; /* an object file's listing had to be left at its own offsets */
};

/*
 * Reads the files of one program together, so that listings give lines and sizes, and a linker's
 * map says where they went. If a file that was not asked for fails to load, that is only a warning.
 * After a failure, which names the file and line, there is nothing to free.
 */
bool symbol_files_read(const struct symbol_host *host, const struct symbol_request *request,
                       struct symbol_result *result, struct error *error);
