#include "protocol/command.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/data_text.h"

static void render_tables(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    const cJSON *table = NULL;
    cJSON_ArrayForEach (table, field_get(result, "tables")) {
        output_template(
            output, "Read {symbols} symbols and {lines} lines[ for module {module}] from {name}\n",
            table);
    }
}

static void render_load(struct output *output, const cJSON *result, const cJSON *params)
{
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(result, "segments")) {
        output_template(output, "Loaded {size} bytes at {address:4}\n", row);
    }
    cJSON_ArrayForEach (row, field_get(result, "modules")) {
        output_template(output, "Loaded module {name}, {size} bytes\n", row);
    }
    render_tables(output, result, params);
    output_template(output, "[Entry at {entry:4}\n]", result);
}

static void render_reload(struct output *output, const cJSON *result, const cJSON *params)
{
    const cJSON *path = NULL;
    cJSON_ArrayForEach (path, field_get(result, "media")) {
        output_template(output, "Inserted {.}\n", path);
    }
    cJSON_ArrayForEach (path, field_get(result, "programs")) {
        output_template(output, "Loaded {.}\n", path);
    }
    output_template(output, "Symbol tables read: {table_count}\n", result);
    command_render_stop(output, field_get(result, "stop"), params);
}

static bool is_line_number(const char *text)
{
    return *text && strspn(text, "0123456789") == strlen(text);
}

/* A bare number is a line, and FILE:LINE need have no code, so neither is left to an expression. */
static bool prepare_list(struct command_call *call)
{
    const char *where = field_text(call->params, "address");
    const char *colon = strrchr(where, ':');
    const char *line = colon ? colon + 1 : where;
    if (!is_line_number(line) && !(colon && !*line)) {
        return true;
    }
    if (*line) {
        command_set(call->params, "line", cJSON_CreateNumber(strtod(line, NULL)));
    }
    if (colon) {
        cJSON *file = cJSON_CreateString(where);
        file->valuestring[colon - where] = '\0';
        command_set(call->params, "file", file);
    }
    command_set(call->params, "address", NULL);
    return true;
}

static void advance_list(cJSON *params, const cJSON *result)
{
    command_set(params, "address", NULL);
    command_set(params, "line", NULL);
    command_set(params, "file", cJSON_CreateString(field_text(result, "file")));
    command_set(params, "first", cJSON_CreateNumber((double)field_integer(result, "next")));
}

static void render_list(struct output *output, const cJSON *result, const cJSON *params)
{
    if (!field_get(params, "first")) {
        output_style(output, STYLE_HEADING);
        output_text(output, field_text(result, "file"));
        output_style(output, STYLE_PLAIN);
        output_printf(output, "\n");
    }
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(result, "lines")) {
        long long line = field_integer(row, "line");
        bool is_current = line == field_integer(result, "current");
        output_style(output, is_current ? STYLE_CURRENT : STYLE_DIM);
        output_printf(output, "%-2s%5lld ", is_current ? "=>" : "", line); /* a tab stop wide */
        output_style(output, is_current ? STYLE_CURRENT : STYLE_PLAIN);
        output_lines(output, field_text(row, "text"));
        output_style(output, STYLE_PLAIN);
        output_printf(output, "\n");
    }
}

static void render_variables(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    cJSON *rows = cJSON_Duplicate(field_get(result, "variables"), true);
    cJSON *row = NULL;
    cJSON_ArrayForEach (row, rows) {
        char *text = data_text(row, 8);
        cJSON_AddStringToObject(row, "value", text);
        free(text);
    }
    table_print(output,
                COLUMNS({"Name", "{name}", STYLE_NAME}, {"Address", "{address:4}", STYLE_ADDRESS},
                        {"Size", "{size}"}, {"Value", "{value}"}),
                rows);
    output_lines(output,
                 cJSON_GetArraySize(rows) > 0 ? "" : "The code here has no labelled data.\n");
    cJSON_Delete(rows);
}

static void render_backtrace(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    cJSON *rows = cJSON_Duplicate(field_get(result, "frames"), true);
    cJSON *row = NULL;
    cJSON_ArrayForEach (row, rows) {
        cJSON_AddBoolToObject(row, "interrupted",
                              strcmp(field_text(row, "kind"), "interrupt") == 0);
        data_add_call_text(row);
    }
    table_print(
        output,
        COLUMNS({"", "#{level}"}, {"", "{site:4}", STYLE_ADDRESS}, {"", "[{symbol}]", STYLE_NAME},
                {"", "[{file:/}:{line}][ (from {call_file:/}:{call_line})]"},
                {"", "[{call}|{text}]"},
                {"", "[{kernel?kernel}|{interrupted?interrupted}]", STYLE_DIM},
                {"", "[{follows_gap?(frames are missing above)}|{guess?(a guess)}]", STYLE_DIM}),
        rows);
    output_template(output, "[{more?There are more frames.}\n]", result);
    cJSON_Delete(rows);
}

static const struct command commands[] = {
    {.name = "load",
     .usage = "FILE [at ADDRESS] [format FORMAT] [include DIR...] [define NAME=VALUE...]",
     .summary = "Load a program, a module or a source, with its symbols",
     .help = "The format is detected from the content, and only a raw file needs an address.\n"
             "A program at fixed addresses is left stopped at its entry. A module is only\n"
             "loaded: see `launch`.\n",
     .method = "program.load",
     .arguments = {{"path", ARGUMENT_PATH, .required = true},
                   {"address", ARGUMENT_ADDRESS, .keyword = "at"},
                   {"format", ARGUMENT_WORD, .keyword = "format",
                    .choices = "raw decb dragondos srecords intel_hex os9 elf"},
                   {"include_dirs", ARGUMENT_WORDS, .keyword = "include"},
                   {"defines", ARGUMENT_WORDS, .keyword = "define"}},
     .render = render_load},
    {.name = "reload",
     .usage = "[reset]",
     .summary = "After a rebuild, load the changed disks and programs and all symbols again",
     .help = "Breakpoints that were set by name or line follow the new build.\n"
             "  reset   also start the machine from cold, so that it boots the new disk\n",
     .method = "project.reload",
     .arguments = {{"reset", ARGUMENT_FLAG, .keyword = "reset"}},
     .render = render_reload},
    {.name = "symbols",
     .usage = "[PREFIX] [module NAME] [kind KIND] [count N]",
     .summary = "List the names that start with a prefix",
     .method = "symbols.list",
     .arguments = {{"prefix", ARGUMENT_ADDRESS},
                   {"module", ARGUMENT_WORD, .keyword = "module", .complete = &complete_modules},
                   {"kind", ARGUMENT_WORD, .keyword = "kind",
                    .choices = "code data constant variable"},
                   {"count", ARGUMENT_NUMBER, .keyword = "count"}},
     .rows = "symbols",
     .empty = "No name starts so.",
     .columns = COLUMNS({"Name", "{name}", STYLE_NAME}, {"Value", "{value:4}", STYLE_ADDRESS},
                        {"Kind", "{kind}"}, {"Size", "[{size}]"}, {"From", "[{module}|{table}]"}),
     .message = "[There are {omitted} more.]"},
    {.name = "symbols load",
     .aliases = "symbol-file",
     .usage = "FILE|FOLDER|PATTERN [module NAME]",
     .summary = "Load listings, maps, symbol files or ELF files",
     .help = "A folder gives every such file below it. In a pattern, * and ? match within a name,\n"
             "and ** matches any folders.\n",
     .method = "symbols.load",
     .arguments = {{"path", ARGUMENT_PATH, .required = true},
                   {"module", ARGUMENT_WORD, .keyword = "module", .complete = &complete_modules}},
     .render = render_tables},
    {.name = "symbols remove",
     .usage = "FILE|MODULE",
     .summary = "Forget a symbol table",
     .method = "symbols.remove",
     .arguments = {{"name", ARGUMENT_WORD, .required = true}}},
    {.name = "symbols tables",
     .summary = "List the symbol tables",
     .method = "symbols.tables",
     .rows = "tables",
     .empty = "No symbols are loaded.",
     .columns = COLUMNS({"Module", "[{module}]", STYLE_NAME}, {"CRC", "[{crc:6}]"},
                        {"Matches", "[{matches}]"}, {"Symbols", "{symbols}"}, {"Lines", "{lines}"},
                        {"File", "{name}"})},
    {.name = "sources",
     .summary = "List the source files",
     .method = "source.files",
     .rows = "files",
     .empty = "No source is loaded.",
     .columns =
         COLUMNS({"Module", "[{module}]", STYLE_NAME}, {"Lines", "{lines}"}, {"File", "{path}"})},
    {.name = "list",
     .aliases = "l",
     .usage = "[LINE|FILE:[LINE]|ADDRESS] [COUNT] [pid N]",
     .summary = "Show source around PC, a line or a label",
     .method = "source.list",
     .arguments =
         {{"address", ARGUMENT_ADDRESS}, {"count", ARGUMENT_NUMBER}, PID_ARGUMENT, CPU_ARGUMENT},
     .prepare = prepare_list,
     .repeats = true,
     .advance = advance_list,
     .render = render_list},
    {.name = "line",
     .usage = "[ADDRESS] [space SPACE] [pid N]",
     .summary = "Convert between an address, a label and a source line",
     .method = "symbols.lookup",
     .arguments = {{"address", ARGUMENT_PHRASE}, SPACE_ARGUMENT, PID_ARGUMENT, CPU_ARGUMENT},
     .message = "{address:4}[ <{symbol}>] in {space}[, {file}:{line}|, with no source line]"},
    {.name = "vars",
     .usage = "[ADDRESS] [pid N]",
     .summary = "Show the labelled data of the code at PC, or at an address",
     .method = "symbols.variables",
     .arguments = {{"address", ARGUMENT_ADDRESS}, PID_ARGUMENT, CPU_ARGUMENT},
     .render = render_variables},
    {.name = "bt",
     .aliases = "backtrace",
     .usage = "[COUNT] [pid N]",
     .summary = "Show the call stack of the CPU, or of any process",
     .help = "Each frame but the first is shown at the instruction that made its call.\n",
     .method = "stack.backtrace",
     .arguments = {{"count", ARGUMENT_NUMBER}, PID_ARGUMENT, CPU_ARGUMENT},
     .render = render_backtrace},
    {0},
};

const struct command_group symbols_commands = {"Programs and source", commands};
