/* Registers, memory, code and expressions. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "protocol/command.h"
#include "protocol/registers.h"
#include "protocol/words.h"

#define WHERE_ARGUMENTS SPACE_ARGUMENT, PID_ARGUMENT, CPU_ARGUMENT
#define WHERE_USAGE "[space SPACE|pid N|cpu N]"
#define REGISTER_NAMES "a b d dp cc x y u s pc e f w q v md"

static void render_registers(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    registers_print(output, result, NULL);
}

/* Takes "pc $4000", "a=5" and gdb's "$a = 5". */
static bool prepare_set(struct command_call *call)
{
    const char *text = field_text(call->params, "register");
    text += *text == '$';
    char *name = alloc_substring(text, strcspn(text, " \t="));
    const char *value = word_first(text + strlen(name)).start;
    value = word_first(value + (*value == '=')).start;
    for (char *letter = name; *letter; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    bool good = word_is_among(word_first(name), REGISTER_NAMES) ||
                command_fail(call, "'%.20s' is not a register; for memory, use poke", name);
    good = good && (*value || command_fail(call, "missing value; usage: set REGISTER VALUE"));
    if (good) {
        command_set(call->params, name, cJSON_CreateString(value));
        command_set(call->params, "register", NULL);
    }
    free(name);
    return good;
}

static void render_dump(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    table_print_memory(output, result);
}

/* A name may have led to another space, which a bare number would not. */
static void move_to(cJSON *params, const cJSON *result, long long address)
{
    bool is_physical = strcmp(field_text(result, "space"), "physical") == 0;
    command_set(params, "address",
                cJSON_CreateNumber((double)(is_physical ? address : address & 0xFFFF)));
    if (field_get(result, "space")) {
        command_set(params, "space", cJSON_CreateString(field_text(result, "space")));
        command_set(params, "pid", NULL);
    }
}

static void advance_dump(cJSON *params, const cJSON *result)
{
    long long size = (long long)strlen(field_text(result, "data")) / 2;
    const cJSON *stretch;
    cJSON_ArrayForEach (stretch, field_get(result, "rest")) {
        size += field_integer(stretch, "length");
    }
    move_to(params, result, field_integer(result, "address") + size);
}

static void advance_code(cJSON *params, const cJSON *result)
{
    move_to(params, result, field_integer(result, "next"));
}

void command_render_instruction(struct output *output, const cJSON *row, enum style style)
{
    char bytes[16];
    snprintf(bytes, sizeof bytes, "%-11.10s", field_text(row, "bytes"));
    for (char *digit = bytes; *digit; digit++) {
        *digit = (char)toupper((unsigned char)*digit);
    }
    output_style(output, STYLE_ADDRESS);
    output_template(output, "{address:4}  ", row);
    output_style(output, STYLE_DIM);
    output_text(output, bytes);
    output_style(output, style);
    output_template(output, "{text}\n", row);
}

void command_render_code(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    const char *heading = "[{label}:\n|{symbol}:\n]";
    const cJSON *row;
    cJSON_ArrayForEach (row, field_get(result, "instructions")) {
        output_style(output, STYLE_NAME);
        output_template(output, heading, row);
        output_printf(output, "  ");
        command_render_instruction(output, row, STYLE_PLAIN);
        heading = "[{label}:\n]";
    }
}

static void render_matches(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    int per_line = output->width / (int)sizeof "$000000";
    int count = 0;
    const cJSON *match;
    cJSON_ArrayForEach (match, field_get(result, "matches")) {
        output_template(output, "{.:4}", match);
        count = match->next && count + 1 < per_line ? count + 1 : 0;
        output_printf(output, "%s", count ? " " : "\n");
    }
    output_template(output, "[{more?There are more: raise the limit.\n}]", result);
}

static void render_value(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    if (field_get(result, "type")) {
        output_template(output, "({type}) {text}\n", result);
        return;
    }
    long long value = field_integer(result, "value");
    output_template(output, value > 0xFF ? "{value:4}  {value}" : "{value:2}  {value}", result);
    if (value >= ' ' && value <= '~') {
        output_printf(output, "  '%c'", (char)value);
    }
    /* Most small numbers are not addresses, though the kernel has a name for each. */
    if (value > 0xFF || field_get(result, "size")) {
        output_template(output, "[  <{symbol}>][  in {space}]", result);
    }
    output_template(output, "\n[In C: ({c.type}) {c.text}\n]", result);
}

static bool judge_assertion(struct command_call *call, const cJSON *result)
{
    return field_integer(result, "value") ||
           command_fail(call, "not true: %.200s", field_text(call->params, "expression"));
}

static const struct command commands[] = {
    {.name = "regs",
     .aliases = "registers, info registers",
     .usage = "[[pid] N] [cpu N]",
     .summary = "Show the registers, of the CPU or of any process",
     .method = "cpu.get",
     .arguments = {{"pid", ARGUMENT_NUMBER, .complete = &complete_pids},
                   PID_ARGUMENT,
                   CPU_ARGUMENT},
     .render = render_registers},
    {.name = "set",
     .aliases = "se",
     .usage = "REGISTER [=] EXPRESSION [pid N] [cpu N]",
     .summary = "Change a register",
     .method = "cpu.set",
     .arguments = {{"register", ARGUMENT_PHRASE, true}, PID_ARGUMENT, CPU_ARGUMENT},
     .prepare = prepare_set},
    {.name = "x",
     .aliases = "dump",
     .usage = "ADDRESS [LENGTH] " WHERE_USAGE,
     .summary = "Show memory, changing nothing",
     .method = "memory.read",
     .defaults = "{\"length\": 64, \"partial\": true}",
     .arguments = {{"address", ARGUMENT_ADDRESS, true},
                   {"length", ARGUMENT_NUMBER},
                   WHERE_ARGUMENTS},
     .repeats = true,
     .advance = advance_dump,
     .render = render_dump},
    {.name = "poke",
     .usage = "ADDRESS BYTE|WORD|\"TEXT\"... " WHERE_USAGE,
     .summary = "Write memory",
     .help = "A number above 255, or with four hex digits like $0001, makes two bytes.\n",
     .method = "memory.write",
     .arguments = {{"address", ARGUMENT_ADDRESS, true},
                   {"data", ARGUMENT_BYTES, true},
                   WHERE_ARGUMENTS}},
    {.name = "find",
     .aliases = "search",
     .usage = "BYTE|WORD|\"TEXT\"... [from ADDRESS] [length N] [limit N] " WHERE_USAGE,
     .summary = "Search memory",
     .help = "Example: find $87CD space physical\n",
     .method = "memory.search",
     .arguments = {{"data", ARGUMENT_BYTES, true},
                   {"address", ARGUMENT_ADDRESS, .keyword = "from"},
                   {"length", ARGUMENT_NUMBER, .keyword = "length"},
                   {"limit", ARGUMENT_NUMBER, .keyword = "limit"},
                   WHERE_ARGUMENTS},
     .rows = "matches",
     .empty = "Not found.",
     .render = render_matches},
    {.name = "dis",
     .aliases = "disassemble",
     .usage = "[ADDRESS [COUNT]] " WHERE_USAGE,
     .summary = "Disassemble, from PC unless told otherwise",
     .method = "code.disassemble",
     .arguments = {{"address", ARGUMENT_ADDRESS}, {"count", ARGUMENT_NUMBER}, WHERE_ARGUMENTS},
     .repeats = true,
     .advance = advance_code,
     .render = command_render_code},
    {.name = "print",
     .aliases = "p",
     .usage = "EXPRESSION [in SPACE]",
     .summary = "Evaluate an expression",
     .help = "Operators are C's. *x is the byte at X and [x] the word; a label is its address.\n"
             "Examples: print [s+2]   print *count   print cc.z   print x in pid:3\n"
             "What makes sense only as C is read as C; `inspect` reads everything so.\n",
     .method = "expr.evaluate",
     .arguments = {{"expression", ARGUMENT_PHRASE, true},
                   {"space", ARGUMENT_WORD, .keyword = "in"},
                   CPU_ARGUMENT},
     .render = render_value},
    {.name = "assert",
     .usage = "EXPRESSION [in SPACE] [language c]",
     .summary = "Fail, and so end a script, if an expression is zero",
     .method = "expr.evaluate",
     .arguments = {{"expression", ARGUMENT_PHRASE, true},
                   {"space", ARGUMENT_WORD, .keyword = "in"},
                   CPU_ARGUMENT,
                   LANGUAGE_ARGUMENT},
     .judge = judge_assertion},
    {0},
};

const struct command_group memory_commands = {"Memory", commands, .rank = 3};
