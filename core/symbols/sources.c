#include "core/symbols/sources.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/symbols/file_search.h"

enum { MAX_FILES_SOUGHT = 1000 };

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

char *symbol_host_resolve(const struct symbol_host *host, const char *path)
{
    char *resolved = host->resolve ? host->resolve(host->context, path) : NULL;
    return resolved ? resolved : alloc_string(path);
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

static struct text_span take_last_component(struct text_span *path)
{
    struct text_span last = path_base(*path);
    path->length -= MIN_OF(last.length + 1, path->length);
    return last;
}

unsigned path_likeness(struct text_span one, struct text_span other)
{
    unsigned score = 0;
    while (one.length > 0 && other.length > 0) {
        struct text_span left = take_last_component(&one);
        struct text_span right = take_last_component(&other);
        if (left.length != right.length || strncasecmp(left.start, right.start, left.length) != 0) {
            return score;
        }
        score += 2;
    }
    return score + (score > 0 && one.length == other.length);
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
    char *path;
    char *differing; /* the first file that was passed over, and its first line that differs */
    uint32_t line;
};

static bool try_source(void *context, const char *path)
{
    struct search *search = context;
    struct buffer bytes = {0};
    size_t before = search->text->size;
    bool is_text = search->host->read(search->host->context, path, &bytes) &&
                   text_decode(bytes.bytes, bytes.size, search->text, NULL);
    buffer_free(&bytes);
    const char *expected = search->request->expected;
    uint32_t line =
        is_text && expected ? find_difference(expected, buffer_text(search->text) + before) : 0;
    if (line > 0) {
        buffer_truncate(search->text, before);
    }
    if (line > 0 && !search->differing) {
        search->differing = symbol_host_resolve(search->host, path);
        search->line = line;
    } else if (is_text && line == 0) {
        search->path = symbol_host_resolve(search->host, path);
    }
    return search->path != NULL;
}

static bool search_by_name(struct file_search *search, const struct source_request *request)
{
    if (!request->any_extension) {
        return file_search_by_name(search, request->name);
    }
    bool is_found = false;
    for (size_t i = 0; i < COUNT_OF(assembly_extensions) && !is_found; i++) {
        char *name =
            path_beside("", path_stem(text_span_of(request->name)), assembly_extensions[i]);
        is_found = file_search_by_name(search, name);
        free(name);
    }
    return is_found;
}

static bool is_newer(const struct symbol_host *host, const char *path, const char *build)
{
    int64_t built = build && host->modified ? host->modified(host->context, build) : 0;
    return built != 0 && host->modified(host->context, path) > built;
}

static uint32_t count_lines_with_text(const char *text)
{
    uint32_t count = 0;
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; text_next_line(&lines, &line);) {
        count = text_trim(line).length > 0 ? lines.number : count;
    }
    return count;
}

/* A source that has just the lines of its listing is current, whatever its date. */
static void warn_of_found(const struct search *search, const char *text, bool had_rival)
{
    const struct source_request *request = search->request;
    if (had_rival && !request->expected) {
        symbol_host_warn(search->host,
                         "%s names %s, and the project has several; the nearest, %s, is a guess",
                         request->referrer, request->name, search->path);
    }
    if (is_newer(search->host, search->path, request->build) &&
        (!request->expected ||
         count_lines_with_text(text) > count_lines_with_text(request->expected))) {
        symbol_host_warn(search->host, "%s is newer than its build, %s, so its lines may be wrong",
                         search->path, request->build);
    }
}

static void warn_of_missing(const struct search *search)
{
    const struct source_request *request = search->request;
    bool has_changed =
        search->differing && is_newer(search->host, search->differing, request->build);
    if (has_changed || (search->differing && !request->any_extension)) {
        symbol_host_warn(search->host,
                         "%s differs at line %u from %s%s, so the listing's own text is shown",
                         search->differing, search->line, request->referrer,
                         has_changed ? " and is newer than that build" : "");
    } else if (request->any_extension && request->is_cut) {
        symbol_host_warn(search->host,
                         "%s does not give its source's whole name, and no file matches it, so the "
                         "name %s is a guess; --source-dir says where sources are",
                         request->referrer, request->name);
    }
}

char *source_find(const struct symbol_host *host, const struct source_request *request,
                  struct buffer *text)
{
    if (!host->read) {
        return NULL;
    }
    size_t before = text->size;
    struct search search = {host, request, text};
    struct file_search files = {host, request->referrer, try_source, &search};
    bool may_go_by_text = request->expected && (request->is_cut || request->any_extension);
    if (search_by_name(&files, request) ||
        (may_go_by_text && file_search_by_text(&files, request->expected))) {
        warn_of_found(&search, buffer_text(text) + before, files.had_rival);
    } else {
        warn_of_missing(&search);
    }
    free(search.differing);
    return search.path;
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
        struct source_request request = {referrer, symbols_file_path(table, file),
                                         .build = referrer};
        char *path = source_find(host, &request, &text);
        if (path) {
            symbols_rename_file(table, file, path);
            symbols_set_text(table, file, buffer_text(&text));
        } else {
            symbol_host_warn(host,
                             "%s has lines of %s, which was not found; --source-dir says where "
                             "sources are",
                             referrer, request.name);
        }
        free(path);
        buffer_free(&text);
    }
}
