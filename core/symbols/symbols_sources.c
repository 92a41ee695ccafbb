/* The source files of a symbol table: part of symbols.h. */
#include <stdlib.h>
#include <string.h>

#include "core/symbols/sources.h"
#include "core/symbols/symbols_private.h"

uint32_t symbols_add_file(struct symbol_table *table, const char *path)
{
    struct hash_index *paths = &table->file_paths;
    for (uint32_t file = hash_index_first(paths, hash_name(text_span_of(path)));
         file != HASH_INDEX_END; file = hash_index_next(paths, file)) {
        if (strcmp(table->files.items[file].path, path) == 0) {
            return file;
        }
    }
    hash_index_add(paths, hash_name(text_span_of(path)));
    ARRAY_PUSH(&table->files, (struct source_file){.path = alloc_string(path)});
    return (uint32_t)table->files.count - 1;
}

void symbols_set_text(struct symbol_table *table, uint32_t file, const char *text)
{
    struct source_file *source = &table->files.items[file];
    char *copy = alloc_string(text);
    free(source->text);
    source->text = copy;
    source->lines.count = 0;
    struct text_lines lines = text_lines_of(copy);
    for (struct text_span line; text_next_line(&lines, &line);) {
        ARRAY_PUSH(&source->lines, line);
    }
}

void symbols_rename_file(struct symbol_table *table, uint32_t file, const char *path)
{
    char *copy = alloc_string(path);
    free(table->files.items[file].path);
    table->files.items[file].path = copy;
    uint32_t first = 0;
    while (strcmp(table->files.items[first].path, copy) != 0) {
        first++;
    }
    for (size_t i = 0; i < table->lines.count && first != file; i++) {
        struct source_line *line = &table->lines.items[i];
        line->file = line->file == file ? first : line->file;
    }
}

uint32_t symbols_file_count(const struct symbol_table *table)
{
    return (uint32_t)table->files.count;
}

const char *symbols_file_path(const struct symbol_table *table, uint32_t file)
{
    return table->files.items[file].path;
}

bool symbols_find_file(const struct symbol_table *table, const char *path, uint32_t *file)
{
    unsigned best = 0;
    for (uint32_t i = 0; i < table->files.count; i++) {
        unsigned score =
            path_likeness(text_span_of(table->files.items[i].path), text_span_of(path));
        if (score > best) {
            best = score;
            *file = i;
        }
    }
    return best > 0;
}

const char *symbols_file_text(const struct symbol_table *table, uint32_t file)
{
    return table->files.items[file].text;
}

uint32_t symbols_text_line_count(const struct symbol_table *table, uint32_t file)
{
    return (uint32_t)table->files.items[file].lines.count;
}

bool symbols_text_line(const struct symbol_table *table, uint32_t file, uint32_t line,
                       struct text_span *text)
{
    if (line == 0 || line > symbols_text_line_count(table, file)) {
        return false;
    }
    *text = table->files.items[file].lines.items[line - 1];
    return true;
}
