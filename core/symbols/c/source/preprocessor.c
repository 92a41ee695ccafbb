#include "core/symbols/c/source/preprocessor.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/c/source/pp_conditions.h"

enum { MAX_DEPTH = 100, MAX_SEARCHES = 2000, MAX_INFERRED_SIZE = 4000, MAX_HEADER_NAME = 1024 };

/* The result of looking for a header, so that each is sought only once from each file. */
struct inclusion {
    uint16_t from;
    char *name;
    bool is_found;
    uint16_t file;
};

struct preprocessor {
    struct c_source_files *files;
    const struct pp_options *options;
    ARRAY_OF(struct inclusion) inclusions;
    struct buffer inferred;       /* a #define for each macro that the command line must have had */
    const struct pp_token *doubt; /* the first of this pass; see struct pp_choice */
    struct pp_tokens *output;

    struct pp_macros macros;
    struct pp_tokens pending; /* text whose macros are not yet expanded */
    unsigned depth;           /* of headers and conditions */
    bool is_too_deep;         /* a header includes itself, so every open header is given up */
    struct {
        bool was_read;
        bool is_once;
    } marks[C_SOURCE_MAX_FILES];
};

/* Text waits until the macros are about to change, since a macro's call may span an #if. */
static void expand_pending(struct preprocessor *state)
{
    pp_macros_expand(&state->macros, &state->pending, state->output);
    state->pending.count = 0;
}

static bool find_header(struct preprocessor *state, struct inclusion *inclusion, bool is_quoted)
{
    struct c_source_files *files = state->files;
    const struct pp_options *options = state->options;
    bool is_found = c_source_files_find(files, files->all.items[inclusion->from].path,
                                        inclusion->name, &inclusion->file);
    for (size_t i = 0; i < options->include_folder_count && !is_found; i++) {
        is_found = c_source_files_find(files, options->include_folders[i], inclusion->name,
                                       &inclusion->file);
    }
    const char *substitute = is_found || !options->substitute_header
                                 ? NULL
                                 : options->substitute_header(inclusion->name);
    if (substitute && files->all.count < C_SOURCE_MAX_FILES) {
        inclusion->file = c_source_files_add(files, inclusion->name, substitute);
        return true;
    }
    if (!is_found && (!files->missing_header || (is_quoted && *files->missing_header == '<'))) {
        free(files->missing_header);
        files->missing_header = alloc_format(is_quoted ? "\"%s\"" : "<%s>", inclusion->name);
    }
    return is_found;
}

/* Gives the name in `"x.h"` or `<x.h>`, to free(), or NULL if the tokens are neither. */
static char *read_header_name(const struct pp_token *start, const struct pp_token *end)
{
    if (start < end && start->kind == PP_STRING && start->text.length < MAX_HEADER_NAME) {
        return alloc_substring(start->text.start + 1, start->text.length - 2);
    }
    if (start == end || !pp_is(start, "<")) {
        return NULL;
    }
    struct buffer name = {0};
    for (start++; start < end && !pp_is(start, ">") && name.size < MAX_HEADER_NAME; start++) {
        buffer_append(&name, start->text.start, start->text.length);
    }
    if (start == end || name.size >= MAX_HEADER_NAME) {
        buffer_free(&name);
    }
    return (char *)name.bytes;
}

static char *read_computed_header_name(struct preprocessor *state, struct pp_range directive)
{
    struct pp_tokens expanded = {0};
    for (const struct pp_token *token = directive.start + 1; token < directive.end; token++) {
        ARRAY_PUSH(&state->pending, *token);
    }
    pp_macros_expand(&state->macros, &state->pending, &expanded);
    state->pending.count = 0;
    char *name =
        expanded.count ? read_header_name(expanded.items, expanded.items + expanded.count) : NULL;
    free(expanded.items);
    return name;
}

/* Takes over `name`. */
static struct inclusion look_up(struct preprocessor *state, const struct pp_token *place,
                                char *name)
{
    struct inclusion inclusion = {place->file, name};
    pp_macros_spend(&state->macros, place, state->inclusions.count / 8);
    for (size_t i = 0; i < state->inclusions.count; i++) {
        const struct inclusion *known = &state->inclusions.items[i];
        if (known->from == inclusion.from && strcmp(known->name, name) == 0) {
            free(name);
            return *known;
        }
    }
    if (state->inclusions.count == MAX_SEARCHES) {
        free(name);
        return (struct inclusion){0};
    }
    inclusion.is_found = find_header(state, &inclusion, !pp_is(place, "<"));
    ARRAY_PUSH(&state->inclusions, inclusion);
    return inclusion;
}

static void read_file(struct preprocessor *state, uint16_t file);

static void include(struct preprocessor *state, struct pp_range directive)
{
    const struct pp_token *operand = directive.start + 1;
    bool is_computed = operand < directive.end && operand->kind == PP_NAME;
    char *name = is_computed ? read_computed_header_name(state, directive)
                             : read_header_name(operand, directive.end);
    if (name) {
        struct inclusion inclusion = look_up(state, operand, name);
        if (inclusion.is_found && !state->marks[inclusion.file].is_once) {
            read_file(state, inclusion.file);
        }
    } else if (!is_computed) {
        c_source_files_warn(state->files, directive.start, "#include needs a file's name");
    }
}

/* Other directives, such as #error, do not change a type. */
static void obey(struct preprocessor *state, struct pp_range directive)
{
    const struct pp_token *name = directive.start;
    expand_pending(state);
    if (pp_is(name, "define")) {
        pp_macros_define(&state->macros, name + 1, directive.end);
    } else if (pp_is(name, "undef")) {
        pp_macros_undefine(&state->macros, name[1].text);
    } else if (pp_is(name, "include")) {
        include(state, directive);
    } else if (pp_is(name, "pragma") && pp_is(name + 1, "once")) {
        state->marks[name->file].is_once = true;
    } else if (pp_ends_group(name)) {
        c_source_files_warn(state->files, name, "this #%.*s has no #if", (int)name->text.length,
                            name->text.start);
    }
}

/* Microware's compiler takes the lines from #asm to #endasm as assembly. */
static const struct pp_token *skip_assembly(const struct pp_token *token,
                                            const struct pp_token *end)
{
    while (token < end &&
           !(pp_is(token, "#") && token->starts_line && pp_is(token + 1, "endasm"))) {
        token++;
    }
    return token;
}

static void read_range(struct preprocessor *state, struct pp_range range, bool is_first_time);

static const struct pp_token *read_condition(struct preprocessor *state,
                                             const struct pp_token *hash, bool is_first_time)
{
    struct pp_choice choice =
        pp_choose_group(&state->macros, hash, is_first_time ? state->options : NULL);
    if (choice.option && state->inferred.size < MAX_INFERRED_SIZE) {
        buffer_printf(&state->inferred, "#define %.*s 1\n", (int)choice.option->text.length,
                      choice.option->text.start);
    }
    state->doubt = state->doubt ? state->doubt : choice.doubt;
    if (choice.group.start) {
        read_range(state, choice.group, is_first_time);
    }
    return choice.after;
}

static void read_range(struct preprocessor *state, struct pp_range range, bool is_first_time)
{
    if (state->depth == MAX_DEPTH) {
        c_source_files_warn(state->files, range.start,
                            "headers and conditions may be at most %d deep", MAX_DEPTH);
        state->is_too_deep = true;
        return;
    }
    state->depth++;
    for (const struct pp_token *token = range.start; token < range.end;) {
        struct pp_range directive = pp_directive_at(token);
        state->is_too_deep &= state->depth > 1;
        if (state->is_too_deep ||
            !pp_macros_spend(&state->macros, token, directive.start ? directive.end - token : 1)) {
            break;
        }
        if (!directive.start) {
            ARRAY_PUSH(&state->pending, *token++);
        } else if (pp_opens_condition(directive.start)) {
            token = read_condition(state, token, is_first_time);
        } else if (pp_is(directive.start, "asm")) {
            const struct pp_token *start = token;
            token = skip_assembly(directive.end, range.end);
            pp_macros_spend(&state->macros, start, (size_t)(token - start));
        } else {
            obey(state, directive);
            token = directive.end;
        }
    }
    state->depth--;
}

/* The compiler's output cannot say which reading of a header compiled a line. */
static void read_file(struct preprocessor *state, uint16_t file)
{
    struct pp_tokens tokens = state->files->all.items[file].tokens;
    bool is_first_time = !state->marks[file].was_read;
    state->marks[file].was_read = true;
    read_range(state, (struct pp_range){tokens.items, tokens.items + tokens.count - 1},
               is_first_time);
}

static void run_pass(struct preprocessor *state, const uint16_t *files, size_t count)
{
    state->macros = (struct pp_macros){state->files};
    memset(state->marks, 0, sizeof state->marks);
    state->output->count = 0;
    state->doubt = NULL;
    for (size_t i = 0; i < count; i++) {
        read_file(state, files[i]);
    }
    expand_pending(state);
    pp_macros_free(&state->macros);
}

/* Adds a file that defines the compiler's own macros, and those that the user gave. */
static uint16_t add_predefined(struct c_source_files *files, const struct pp_options *options)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s\n", options->predefined);
    for (const char *const *define = files->host->defines; define && *define; define++) {
        const char *value = strchr(*define, '=');
        buffer_printf(&text, "#define %.*s %s\n", (int)strcspn(*define, "="), *define,
                      value ? value + 1 : "1");
    }
    uint16_t file = c_source_files_add(files, "<built-in>", buffer_text(&text));
    buffer_free(&text);
    return file;
}

static void warn_of_doubt(const struct c_source_files *files, const struct pp_token *name)
{
    symbol_host_warn(files->host,
                     "%s:%u: a type depends on %.*s, which is taken to be undefined; if the "
                     "compiler had it as a -D option, give it to Draig with --define",
                     files->all.items[name->file].path, name->line, (int)name->text.length,
                     name->text.start);
}

void pp_run(struct c_source_files *files, uint16_t file, const struct pp_options *options,
            struct pp_tokens *output)
{
    struct preprocessor state = {files, options, .output = output};
    uint16_t predefined = add_predefined(files, options);
    run_pass(&state, (uint16_t[]){predefined, file}, 2);
    if (state.inferred.size > 0 && files->all.count < C_SOURCE_MAX_FILES) {
        uint16_t inferred = c_source_files_add(files, "<options>", buffer_text(&state.inferred));
        files->is_quiet = files->warning_count > 0; /* so that no warning is repeated */
        run_pass(&state, (uint16_t[]){predefined, inferred, file}, 3);
        files->is_quiet = false;
    }
    if (state.doubt) {
        warn_of_doubt(files, state.doubt);
    }
    const struct pp_tokens *tokens = &files->all.items[file].tokens;
    ARRAY_PUSH(output, tokens->items[tokens->count - 1]);
    for (size_t i = 0; i < state.inclusions.count; i++) {
        free(state.inclusions.items[i].name);
    }
    free(state.inclusions.items);
    free(state.pending.items);
    buffer_free(&state.inferred);
}
