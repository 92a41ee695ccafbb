#include "core/symbols/c/cmoc/cmoc_source.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_INCLUDE_FOLDERS = 8, BASIC_FLOAT_SIZE = 5, IEEE_FLOAT_SIZE = 4 };

/* The objects of CMOC's library have an extension that names the target. */
static const struct target {
    const char *extension;
    const char *macro;
} targets[] = {
    {".ecb_o", "_COCO_BASIC_"}, {".dgn_o", "DRAGON"}, {".os9_o", "OS9"},
    {".vec_o", "VECTREX"},      {".usim_o", "USIM"},  {".flex_o", "FLEX"},
    {".thm_o", "THOMMO"},       {".tht_o", "THOMTO"}, {".void_o", "_CMOC_VOID_TARGET_"},
};

/*
 * CMOC's own headers are usually outside the folders that may be read. These declare the names from
 * them that a program's own types are likely to use.
 */
static const char *substitute_header(const char *name)
{
    static const char sizes[] = "#ifndef _H_CMOC\n#define _H_CMOC\n"
                                "typedef unsigned size_t; typedef int ssize_t;\n"
                                "typedef void (*ConsoleOutHook)(void);\n"
                                "#define NULL ((void *)0)\n#endif\n";
    static const char integers[] =
        "#ifndef _CMOC_BASIC_TYPES_\n#define _CMOC_BASIC_TYPES_\n#include <cmoc.h>\n"
        "typedef unsigned char BOOL, byte, uint8_t; typedef signed char sbyte, int8_t;\n"
        "typedef unsigned word, uint16_t; typedef int sword, int16_t;\n"
        "typedef unsigned long dword, uint32_t; typedef long sdword, int32_t;\n"
        "enum { FALSE, TRUE };\n#endif\n";
    static const char *const headers[][2] = {
        {"cmoc.h", sizes},
        {"coco.h", integers},
        {"vectrex.h", integers},
        {"vectrex/types.h", integers},
        {"vectrex/bios.h", integers},
        {"vectrex/stdlib.h", integers},
        {"disk.h", integers},
        {"dskcon-standalone.h", integers},
        {"stdarg.h", "typedef char *va_list;\n"},
        {"setjmp.h", "typedef unsigned char jmp_buf[6];\n"},
        {"assert.h", "#define static_assert(condition)\n"},
    };
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        if (strcmp(name, headers[i][0]) == 0) {
            return headers[i][1];
        }
    }
    return NULL;
}

typedef void visit_place(void *context, struct c_place place);

static void visit_variables(const struct cmoc_variable *variables, size_t count, visit_place *visit,
                            void *context)
{
    for (size_t i = 0; i < count; i++) {
        if (variables[i].place.line > 0) {
            visit(context, variables[i].place);
        }
    }
}

/* Visits every place in the source that the listing mentions. */
static void visit_places(const struct c_rows *rows, const struct cmoc_listing *listing,
                         visit_place *visit, void *context)
{
    for (size_t i = 0; i < rows->count; i++) {
        if (rows->items[i].is_mark) {
            visit(context, rows->items[i].place);
        }
    }
    for (size_t i = 0; i < listing->functions.count; i++) {
        const struct cmoc_function *function = &listing->functions.items[i];
        visit_variables(function->variables.items, function->variables.count, visit, context);
    }
    visit_variables(listing->globals.items, listing->globals.count, visit, context);
}

struct name_search {
    struct text_span stem; /* of the listing */
    struct text_span best;
    unsigned best_score;
};

static void consider_name(void *context, struct c_place place)
{
    struct name_search *search = context;
    unsigned score = text_is(path_extension(place.file), ".c");
    score += score && text_equals(path_stem(path_base(place.file)), search->stem);
    if (score > search->best_score) {
        search->best = place.file;
        search->best_score = score;
    }
}

char *cmoc_source_name(const struct c_rows *rows, const struct cmoc_listing *listing)
{
    struct name_search search = {path_stem(path_base(text_span_of(rows->listing->path)))};
    visit_places(rows, listing, consider_name, &search);
    return search.best_score ? alloc_substring(search.best.start, search.best.length)
                             : path_beside("", search.stem, ".c");
}

/* What the listing shows of how the source was compiled. */
struct evidence {
    const char *listing_path;
    struct sorted_index lines;
    char *folders[MAX_INCLUDE_FOLDERS];
    size_t folder_count;
};

static uint64_t line_key(struct text_span path, uint32_t line)
{
    return (uint64_t)hash_name(path_base(path)) << 32 | line;
}

static void add_folder(struct evidence *evidence, const char *neighbour, struct text_span name)
{
    char *folder = path_beside(neighbour, name, "");
    bool is_new = evidence->folder_count < MAX_INCLUDE_FOLDERS;
    for (size_t i = 0; i < evidence->folder_count; i++) {
        is_new &= strcmp(evidence->folders[i], folder) != 0;
    }
    if (is_new) {
        evidence->folders[evidence->folder_count++] = folder;
    } else {
        free(folder);
    }
}

/* A header that made code or data shows one of the folders that -I gave. */
static void add_place(void *context, struct c_place place)
{
    struct evidence *evidence = context;
    sorted_index_add(&evidence->lines, line_key(place.file, place.line), 0);
    if (!text_is(path_extension(place.file), ".c")) {
        place.file.length -= path_base(place.file).length;
        add_folder(evidence, evidence->listing_path, place.file);
    }
}

static bool was_compiled(void *context, const char *path, uint32_t first_line, uint32_t last_line)
{
    const struct evidence *evidence = context;
    const struct index_entry *entry =
        sorted_index_ceiling(&evidence->lines, line_key(text_span_of(path), first_line));
    return entry && entry->key <= line_key(text_span_of(path), last_line);
}

static bool has_object(const struct map *map, const char *extension)
{
    for (size_t i = 0; map && i < map->objects.count; i++) {
        if (text_is(path_extension(map->objects.items[i].name), extension)) {
            return true;
        }
    }
    return false;
}

static bool uses_mc6839(const struct map *map)
{
    return has_object(map, ".mc6839_o") || has_object(map, ".mc6839_os9_o");
}

static void write_predefined(const struct cmoc_listing *listing, const struct map *map,
                             struct buffer *text)
{
    buffer_printf(text, "#define _CMOC_VERSION_ %u\n", listing->version);
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        if (has_object(map, targets[i].extension)) {
            buffer_printf(text, "#define %s 1\n", targets[i].macro);
        }
    }
    buffer_append_text(text, uses_mc6839(map) ? "#define _CMOC_MC6839_ 1\n" : "");
}

static void read_file(struct c_source *source, uint16_t file, const struct c_rows *rows,
                      const struct cmoc_listing *listing, const struct map *map)
{
    static const char *const usual_folders[] = {"", "include/", "inc/", "../include/"};
    struct evidence evidence = {rows->listing->path};
    for (size_t i = 0; i < COUNT_OF(usual_folders); i++) {
        add_folder(&evidence, source->files.all.items[file].path, text_span_of(usual_folders[i]));
    }
    visit_places(rows, listing, add_place, &evidence);
    sorted_index_sort(&evidence.lines);
    struct buffer predefined = {0};
    write_predefined(listing, map, &predefined);
    c_source_read(source, file,
                  &(struct pp_options){buffer_text(&predefined),
                                       (const char *const *)evidence.folders, evidence.folder_count,
                                       substitute_header, was_compiled, &evidence});
    buffer_free(&predefined);
    sorted_index_clear(&evidence.lines);
    for (size_t i = 0; i < evidence.folder_count; i++) {
        free(evidence.folders[i]);
    }
}

void cmoc_source_read(struct c_source *source, const char *name, const struct c_rows *rows,
                      const struct cmoc_listing *listing, const struct map *map,
                      struct c_types *types)
{
    /* CMOC's double is the same as its float. */
    uint8_t size = uses_mc6839(map) ? IEEE_FLOAT_SIZE : BASIC_FLOAT_SIZE;
    c_source_init(
        source, rows->listing->host, types,
        (struct c_source_floats){uses_mc6839(map) ? C_FLOAT_IEEE : C_FLOAT_BASIC, size, size});
    source->files.build = rows->listing->path;
    uint16_t file = 0;
    if (c_source_files_find(&source->files, rows->listing->path, name, &file)) {
        read_file(source, file, rows, listing, map);
    }
}
