#include "core/symbols/sources.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

enum { MAX_NAME_LENGTH = 1024, MAX_TAILS = 12, MAX_FILES_SOUGHT = 1000 };

static const char *const assembly_extensions[] = {".asm", ".s", ".as", ".a", ".a09", ".ASM", ".S"};

void symbol_host_warn(const struct symbol_host *host, const char *format, ...)
{
    char message[1000];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (host->warn) {
        host->warn(host->context, message);
    }
}

static bool is_separator(char character)
{
    return character == '/' || character == '\\';
}

struct text_span path_base(struct text_span path)
{
    size_t start = path.length;
    while (start > 0 && !is_separator(path.start[start - 1])) {
        start--;
    }
    return text_skip(path, start);
}

struct text_span path_extension(struct text_span path)
{
    struct text_span base = path_base(path);
    for (size_t dot = base.length; dot-- > 1;) {
        if (base.start[dot] == '.') {
            return text_skip(base, dot);
        }
    }
    return text_skip(base, base.length);
}

struct text_span path_stem(struct text_span path)
{
    return (struct text_span){path.start, path.length - path_extension(path).length};
}

char *path_beside(const char *neighbour, struct text_span name, const char *suffix)
{
    struct buffer path = {0};
    if (name.length == 0 || *name.start != '/') {
        buffer_append(&path, neighbour,
                      (size_t)(path_base(text_span_of(neighbour)).start - neighbour));
    }
    for (size_t i = 0; i < name.length; i++) {
        buffer_append_byte(&path, is_separator(name.start[i]) ? '/' : (uint8_t)name.start[i]);
    }
    buffer_append(&path, suffix, strlen(suffix) + 1);
    return (char *)path.bytes;
}

bool path_is_assembly(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(assembly_extensions); i++) {
        if (text_is(path_extension(text_span_of(path)), assembly_extensions[i])) {
            return true;
        }
    }
    return false;
}

static struct text_span skip_ignored(struct text_span span)
{
    while (span.length > 0 && ((uint8_t)*span.start <= ' ' || (uint8_t)*span.start > '~')) {
        span = text_skip(span, 1);
    }
    return span;
}

bool source_lines_match(struct text_span one, struct text_span other)
{
    for (;; one = text_skip(one, 1), other = text_skip(other, 1)) {
        one = skip_ignored(one);
        other = skip_ignored(other);
        if (one.length == 0 || other.length == 0) {
            return one.length == other.length;
        }
        if (*one.start != *other.start) {
            return false;
        }
    }
}

/* The first line that differs, or 0. A listing may leave lines out, and they are blank here. */
static uint32_t find_difference(const char *expected, const char *text)
{
    struct text_lines wanted = text_lines_of(expected);
    struct text_lines found = text_lines_of(text);
    for (struct text_span line; text_next_line(&wanted, &line);) {
        struct text_span other = {"", 0};
        text_next_line(&found, &other);
        if (text_trim(line).length > 0 && !source_lines_match(line, other)) {
            return wanted.number;
        }
    }
    return 0;
}

struct search {
    const struct symbol_host *host;
    const struct source_request *request;
    struct buffer *text;
    struct error difference;
};

static bool try_path(struct search *search, const char *path)
{
    struct buffer bytes = {0};
    size_t before = search->text->size;
    bool ok = search->host->read(search->host->context, path, &bytes) &&
              text_decode(bytes.bytes, bytes.size, search->text, NULL);
    buffer_free(&bytes);
    const char *expected = search->request->expected;
    uint32_t line =
        ok && expected ? find_difference(expected, buffer_text(search->text) + before) : 0;
    if (line > 0) {
        error_format(&search->difference, "%s differs at line %u", path, line);
        buffer_truncate(search->text, before);
    }
    return ok && line == 0;
}

/* Takes over `path`. */
static char *resolve(const struct symbol_host *host, char *path)
{
    char *resolved = host->resolve ? host->resolve(host->context, path) : NULL;
    if (!resolved) {
        return path;
    }
    free(path);
    return resolved;
}

static char *try_name(struct search *search, struct text_span name)
{
    static const char *const folders[] = {"", "src/", "../", "../src/", "../../"};
    const struct source_request *request = search->request;
    size_t folder_count = *name.start == '/' ? 1 : COUNT_OF(folders);
    size_t extension_count = request->any_extension ? COUNT_OF(assembly_extensions) : 1;
    for (size_t i = 0; i < folder_count * extension_count; i++) {
        char *folder =
            path_beside(request->referrer, text_span_of(folders[i / extension_count]), "");
        char *path = path_beside(
            folder, name, request->any_extension ? assembly_extensions[i % extension_count] : "");
        free(folder);
        if (try_path(search, path)) {
            return resolve(search->host, path);
        }
        free(path);
    }
    return NULL;
}

char *source_find(const struct symbol_host *host, const struct source_request *request,
                  struct buffer *text)
{
    struct search search = {host, request, text};
    struct text_span name = text_span_of(request->name);
    if (!host->read || name.length > MAX_NAME_LENGTH) {
        return NULL;
    }
    name = request->any_extension ? path_stem(name) : name;
    for (int tails = 0; name.length > 0 && tails < MAX_TAILS; tails++) {
        char *path = try_name(&search, name);
        if (path) {
            return path;
        }
        name = text_skip(name, strcspn(name.start, "/\\") + 1);
    }
    if (*search.difference.message && !request->any_extension) {
        symbol_host_warn(host, "%s from %s, so the listing's own text is shown",
                         search.difference.message, request->referrer);
    }
    return NULL;
}

void source_find_missing(const struct symbol_host *host, const char *referrer,
                         struct symbol_table *table, uint32_t first_file)
{
    uint32_t end = MIN_OF(symbols_file_count(table), first_file + MAX_FILES_SOUGHT);
    for (uint32_t file = first_file; file < end; file++) {
        if (symbols_file_text(table, file)) {
            continue;
        }
        struct buffer text = {0};
        char *path = source_find(
            host, &(struct source_request){referrer, symbols_file_path(table, file)}, &text);
        if (path) {
            symbols_rename_file(table, file, path);
            symbols_set_text(table, file, buffer_text(&text));
        }
        free(path);
        buffer_free(&text);
    }
}
