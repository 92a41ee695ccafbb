#include "core/symbols/c/source/source_files.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"

void c_source_files_free(struct c_source_files *files)
{
    for (size_t i = 0; i < files->all.count; i++) {
        free(files->all.items[i].path);
        buffer_free(&files->all.items[i].text);
        free(files->all.items[i].tokens.items);
    }
    for (size_t i = 0; i < files->made_text.count; i++) {
        free(files->made_text.items[i]);
    }
    free(files->all.items);
    free(files->made_text.items);
    free(files->missing_header);
}

/* After `#line N`, the compiler numbers lines from N, and so its listing does too. */
static void renumber_lines(struct pp_tokens *tokens)
{
    uint32_t shift = 0;
    uint32_t next_shift = 0;
    for (struct pp_token *token = tokens->items; token < tokens->items + tokens->count; token++) {
        uint32_t number = 0;
        shift = token->starts_line ? next_shift : shift;
        if (token->starts_line && pp_is(token, "#") && pp_is(token + 1, "line") &&
            number_parse_digits(token[2].text, 10, &number)) {
            next_shift = number - (token->line + 1);
        }
        token->line += shift;
    }
}

uint16_t c_source_files_add(struct c_source_files *files, const char *path, const char *text)
{
    uint16_t number = (uint16_t)files->all.count;
    ARRAY_PUSH(&files->all, (struct c_source_file){alloc_string(path)});
    struct c_source_file *file = &files->all.items[number];
    struct pp_token start = {.line = 1, .file = number};
    size_t size = strlen(text);
    if (size > C_SOURCE_MAX_BYTES - files->byte_count) {
        c_source_files_warn(files, &start, "a C file and its headers may have at most %d MB",
                            C_SOURCE_MAX_BYTES >> 20);
        size = 0;
    }
    files->byte_count += size;
    buffer_append(&file->text, text, size);
    size_t limit = C_SOURCE_MAX_TOKENS - files->token_count;
    start.line = pp_lex(buffer_text(&file->text), number, limit, &file->tokens);
    renumber_lines(&file->tokens);
    files->token_count += file->tokens.count - 1;
    if (start.line > 0) {
        c_source_files_warn(files, &start, "this comment has no end");
    } else if (files->token_count == C_SOURCE_MAX_TOKENS) {
        c_source_files_warn(files, &file->tokens.items[file->tokens.count - 1],
                            "a C file and its headers may have at most %d tokens",
                            C_SOURCE_MAX_TOKENS);
    }
    return number;
}

bool c_source_files_find(struct c_source_files *files, const char *referrer, const char *name,
                         uint16_t *file)
{
    struct buffer text = {0};
    char *path = source_find(
        files->host, &(struct source_request){referrer, name, .build = files->build}, &text);
    *file = 0;
    while (path && *file < files->all.count && strcmp(files->all.items[*file].path, path) != 0) {
        ++*file;
    }
    bool is_found = path && *file < C_SOURCE_MAX_FILES;
    if (is_found && *file == files->all.count) {
        c_source_files_add(files, path, buffer_text(&text));
    }
    buffer_free(&text);
    free(path);
    return is_found;
}

void c_source_files_warn(struct c_source_files *files, const struct pp_token *place,
                         const char *format, ...)
{
    if (files->is_quiet || files->warning_count++ >= C_SOURCE_MAX_WARNINGS) {
        return;
    }
    char message[300];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    symbol_host_warn(files->host, "%s:%u: %s, so some C types may be unknown",
                     files->all.items[place->file].path, place->line, message);
}
