/*
 * The text commands, shared by the client, gdb's `monitor` and the DAP console. A line becomes one
 * JSON-RPC call, and its result becomes text. Nothing here does the call itself.
 *
 * Each file commands/AREA.c defines the group AREA_commands, and the build lists them all:
 *
 *     static const struct command commands[] = {
 *         {.name = "paths", .usage = "[PID]", .summary = "List open paths", .method = "os9.paths",
 *          .arguments = {{"pid", ARGUMENT_NUMBER, .complete = &complete_pids}},
 *          .rows = "paths", .empty = "No path is open.",
 *          .columns = COLUMNS({"Path", "{number}"}, {"Device", "{device}", STYLE_NAME})},
 *         {0},
 *     };
 *     const struct command_group os9_commands = {"OS-9", commands};
 */
#pragma once

#include "core/base/error.h"
#include "protocol/output.h"
#include "protocol/table.h"

enum { COMMAND_MAX_ARGUMENTS = 20 };

/* A word ends at a space, unless that is inside quotes or brackets: "my disk.dsk", (x + 2). */
enum argument_type {
    ARGUMENT_WORD,    /* a string */
    ARGUMENT_ADDRESS, /* a word that the daemon evaluates; completes as a symbol */
    ARGUMENT_PATH,    /* a word that names a host file */
    ARGUMENT_NUMBER,  /* 26, $1A, 0x1A, &H1A, %11010 or 0.5 */
    ARGUMENT_SWITCH,  /* on or off, as a boolean */
    ARGUMENT_FLAG,    /* true if its keyword is there */
    ARGUMENT_WORDS,   /* all words up to a keyword, as an array of strings */
    ARGUMENT_BYTES,   /* all numbers and "strings" up to a keyword, as one hex string */
    ARGUMENT_PHRASE,  /* all text up to a keyword, as it is: an expression with spaces */
    ARGUMENT_REST,    /* the rest of the line, as it is */
    ARGUMENT_TEXT,    /* the rest of the line, perhaps quoted, with \n, \t, \e and \xHH decoded */
};

/* Where the words that complete an argument come from: a template over a method's rows. */
struct completion {
    const char *method;
    const char *rows;
    const char *word;
    const char *filter; /* a parameter that takes what has been typed, if the rows are many */
};

extern const struct completion complete_pids, complete_modules, complete_breakpoints;

struct argument {
    const char *name; /* of the method's parameter */
    enum argument_type type;
    bool required;
    const char *keyword; /* the word before it, as in `if x==2`; without one, it goes by position */
    const char *choices; /* the only words allowed, with spaces between */
    const struct completion *complete;
};

/* `space cpu|physical|system|pid:N`, `pid N` and `cpu N`, which many commands take. */
/* clang-format off */
#define SPACE_ARGUMENT {"space", ARGUMENT_WORD, .keyword = "space"}
#define PID_ARGUMENT {"pid", ARGUMENT_NUMBER, .keyword = "pid", .complete = &complete_pids}
#define FORCE_ARGUMENT {"force", ARGUMENT_FLAG, .keyword = "force"}
#define LANGUAGE_ARGUMENT {"language", ARGUMENT_WORD, .keyword = "language", .choices = "c asm auto"}
#define CPU_ARGUMENT {"cpu", ARGUMENT_NUMBER, .keyword = "cpu"}

/* Of every step, forwards or backwards. */
#define STEP_ARGUMENTS {{"count", ARGUMENT_NUMBER}, PID_ARGUMENT, CPU_ARGUMENT}
#define STEP_USAGE "[COUNT] [pid N] [cpu N]"
/* clang-format on */

struct command_call {
    const struct command *command;
    const char *method; /* NULL if the command needs no call, like `help` */
    cJSON *params;
    char *named_method; /* storage for a method whose name the user gave */
    char error[300];
};

struct command {
    const char *name;    /* one word, or two such as "disk insert" */
    const char *aliases; /* with commas between */
    const char *usage;   /* what follows the name */
    const char *summary; /* one line, with no full stop */
    const char *help;    /* more, if need be: whole lines */

    const char *method;
    const char *defaults; /* a JSON object of parameters, which arguments override */
    struct argument arguments[COMMAND_MAX_ARGUMENTS];
    /* May change the method and parameters after parsing, or refuse with command_fail(). */
    bool (*prepare)(struct command_call *call);
    bool repeats; /* an empty line at the prompt does it again */
    /* Optional: before a repeat, moves the parameters on to where the last result ended. */
    void (*advance)(cJSON *params, const cJSON *result);
    /* Optional: marks a result as a failure through command_fail(), so that a script stops. */
    bool (*judge)(struct command_call *call, const cJSON *result);

    /* The result is shown by each of these that is set, in this order. */
    const struct column *columns; /* a table of the array `rows`; without that, a record */
    const char *rows;
    const char *empty;   /* shown instead of a table with no rows */
    const char *message; /* a template over the result; "{params.x}" reaches the parameters */
    void (*render)(struct output *output, const cJSON *result, const cJSON *params);
};

/* How a notification is shown: by a template or by a function. Others are not shown. */
struct command_event {
    const char *name;
    const char *message;
    void (*render)(struct output *output, const cJSON *params);
};

struct command_group {
    const char *title;
    const struct command *commands;     /* ends with {0} */
    const struct command_event *events; /* ends with {0}; may be NULL */
    int rank;                           /* its place in `help`, from 1; without one, after those */
};

/* Ends with NULL. */
extern const struct command_group *const command_groups[];

/* The commands of all groups in turn; NULL after the last. */
const struct command *command_at(size_t index);

/* The command that a line names, in full or by a unique start, and the text after the name. */
const struct command *command_find(const char *line, const char **rest);

/* On failure the reason is in call->error. Either way, end with command_call_free(). */
bool command_parse(const char *line, struct command_call *call);
void command_call_free(struct command_call *call);

/* Shows the call's result, which is NULL if it had no method. */
void command_render(const struct command_call *call, const cJSON *result, struct output *output);

/* Returns false if no group shows this event. */
bool command_render_event(const char *name, const cJSON *params, struct output *output);

/* Sets call->error and returns false. */
bool command_fail(struct command_call *call, const char *format, ...) PRINTF_LIKE(2, 3);

/* For `prepare` and `advance`: sets a parameter, taking over the value. NULL removes it. */
void command_set(cJSON *params, const char *name, cJSON *value);

/* For commands of any area whose result is a stop, or has `instructions` like code.disassemble. */
void command_render_stop(struct output *output, const cJSON *result, const cJSON *params);
void command_render_code(struct output *output, const cJSON *result, const cJSON *params);

/* One row of `instructions`, from its address on, with its text in that style. */
void command_render_instruction(struct output *output, const cJSON *row, enum style style);
