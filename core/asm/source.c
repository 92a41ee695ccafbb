/* Reading source files, and the directives that bring in more of them. */
#include <stdlib.h>
#include <string.h>

#include "core/asm/assembler.h"
#include "core/base/text.h"

enum { MAX_FILES = 1000, MAX_FILE_SIZE = 16 << 20 };

bool asm_charge(struct assembler *as, size_t work)
{
    as->work_done += work;
    if (as->work_done > ASM_MAX_WORK) {
        asm_stop(as, "the source is too large once its macros and includes are expanded");
    }
    return !as->is_stopped;
}

bool asm_add_source(struct assembler *as, const char *path, const uint8_t *bytes, size_t size,
                    struct error *error)
{
    if (size > MAX_FILE_SIZE) {
        return error_set(error, "%s: a source may be at most %d MB", path, MAX_FILE_SIZE >> 20);
    }
    struct buffer lines = {0};
    if (!text_decode(bytes, size, &lines, error)) {
        buffer_free(&lines);
        return error_prefix(error, "%s: ", path);
    }
    char *text = alloc_string(buffer_text(&lines));
    for (size_t i = 0; i < lines.size; i++) {
        if (lines.bytes[i] == '\n') {
            lines.bytes[i] = '\0';
        }
    }
    ARRAY_PUSH(&as->sources, (struct asm_source){alloc_string(path), text, lines});
    return true;
}

void asm_run_lines(struct assembler *as, const struct buffer *lines, bool count_lines)
{
    struct asm_pass *pass = &as->pass;
    if (pass->depth == ASM_MAX_NESTING) {
        asm_stop(as, "macros or includes are nested too deeply; does one bring in itself?");
        return;
    }
    pass->depth++;
    const char *line = buffer_text(lines);
    const char *end = line + lines->size;
    while (line < end && !pass->has_ended) {
        size_t length = strlen(line);
        pass->line += count_lines;
        pass->place.line++;
        if (!asm_charge(as, length + ASM_LINE_COST)) {
            break;
        }
        asm_run_statement(as, line);
        line += length + 1;
    }
    pass->depth--;
    as->next = "";
}

void asm_run_source(struct assembler *as, size_t index)
{
    struct asm_pass *pass = &as->pass;
    pass->file = (uint32_t)index;
    pass->line = 0;
    pass->place = (struct asm_place){pass->file};
    struct buffer lines = as->sources.items[index].lines; /* the array may move */
    asm_run_lines(as, &lines, true);
}

/* The name may be bare, or in quotes of either kind. */
static char *read_file_name(struct assembler *as)
{
    const char *ends = *as->next == '"' ? "\"" : *as->next == '\'' ? "'" : NULL;
    const char *start = as->next + (ends != NULL);
    asm_skip_operand(as);
    return alloc_substring(start, strcspn(start, ends ? ends : " \t"));
}

static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

/* Appends `name` to a folder's path, letting each ../ at its start cancel a folder. */
static void append_name(struct buffer *path, const char *name)
{
    while (strncmp(name, "../", 3) == 0 && path->size > 1 && path->bytes[path->size - 2] != '.') {
        buffer_truncate(path, path->size - 1);
        buffer_truncate(path, folder_length(buffer_text(path)));
        name += 3;
    }
    buffer_append_text(path, name);
}

/* The places to look: beside this file, beside the main one, then in each include folder. */
static bool candidate_path(const struct assembler *as, size_t attempt, const char *name,
                           struct buffer *path)
{
    const char *const *folders = as->options->include_dirs;
    buffer_truncate(path, 0);
    if (name[0] == '/') {
        buffer_append_text(path, name);
        return attempt == 0;
    }
    if (attempt < 2) {
        const char *neighbour = as->sources.items[attempt == 0 ? as->pass.file : 0].path;
        buffer_append(path, neighbour, folder_length(neighbour));
    } else if (folders && folders[attempt - 2]) {
        buffer_printf(path, "%s/", folders[attempt - 2]);
    } else {
        return false;
    }
    append_name(path, name);
    return true;
}

static bool find_source(const struct assembler *as, const char *path, size_t *index)
{
    for (*index = 0; *index < as->sources.count; ++*index) {
        if (strcmp(as->sources.items[*index].path, path) == 0) {
            return true;
        }
    }
    return false;
}

/*
 * Reads the named file, and leaves its path in `path`. With `index`, a source that an earlier pass
 * read is not read again; its number goes there, or else the number of sources.
 */
static bool fetch(struct assembler *as, const char *name, struct buffer *path,
                  struct buffer *contents, size_t *index)
{
    enum { ATTEMPT_COST = 16384 };
    const struct asm_options *options = as->options;
    struct error first = {"this assembly has no files to read"};
    for (size_t i = 0; candidate_path(as, i, name, path) && asm_charge(as, ATTEMPT_COST); i++) {
        if (index && find_source(as, buffer_text(path), index)) {
            return true;
        }
        struct error later;
        if (options->read_file && options->read_file(options->context, buffer_text(path), contents,
                                                     i == 0 ? &first : &later)) {
            return asm_charge(as, contents->size);
        }
    }
    asm_fail(as, "cannot include '%s': %s", name, first.message);
    return false;
}

static void include_text(struct assembler *as, size_t index, const char *path,
                         const struct buffer *contents)
{
    struct error error;
    if (index == MAX_FILES) {
        asm_stop(as, "the source includes more than 1000 files");
        return;
    }
    if (index == as->sources.count &&
        !asm_add_source(as, path, contents->bytes, contents->size, &error)) {
        asm_fail(as, "%s", error.message);
        return;
    }
    struct asm_pass *pass = &as->pass;
    uint32_t file = pass->file;
    uint32_t line = pass->line;
    const struct asm_place place = pass->place;
    asm_run_source(as, index);
    pass->place = place;
    pass->file = file;
    pass->line = line;
}

static void include_bytes(struct assembler *as, const struct buffer *contents)
{
    for (size_t i = 0; i < contents->size && !as->is_stopped; i++) {
        asm_emit(as, contents->bytes[i], 1);
    }
    asm_note_data(as, 1, false);
}

static void run_include(struct assembler *as, int is_binary)
{
    char *name = read_file_name(as);
    struct buffer path = {0};
    struct buffer contents = {0};
    size_t index = 0;
    if (fetch(as, name, &path, &contents, is_binary ? NULL : &index)) {
        if (is_binary) {
            include_bytes(as, &contents);
        } else {
            include_text(as, index, buffer_text(&path), &contents);
        }
    }
    buffer_free(&contents);
    buffer_free(&path);
    free(name);
}

const struct asm_directive asm_source_directives[] = {
    {"use", run_include, false},
    {"include", run_include, false},
    {"incl", run_include, false},
    {"includebin", run_include, true},
    {NULL},
};
