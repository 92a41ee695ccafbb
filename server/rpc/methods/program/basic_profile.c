/* The profile of a BASIC program by line. It is kept by a catchpoint that never stops. */
#include <stdlib.h>
#include <string.h>

#include "core/debug/basic/catcher.h"
#include "core/debug/basic/line_profile.h"
#include "core/debug/basic/view.h"
#include "server/rpc/method.h"

enum { USUAL_LINES = 20 };

static const char profile_event[] = "basic-profile";

struct row {
    struct basic_line line;
    struct line_count count;
};

/* Returns its id, or 0. */
static uint32_t find_profile(const struct session *session)
{
    for (size_t i = 0; i < breakpoints_count(session); i++) {
        const struct breakpoint *breakpoint = breakpoints_get(session, i);
        if (breakpoint->event && strcmp(breakpoint->event, profile_event) == 0) {
            return breakpoint->id;
        }
    }
    return 0;
}

static bool start_profile(struct call *call, struct error *error)
{
    uint32_t old = find_profile(call->session);
    if (old) {
        breakpoints_remove(call->session, old, NULL);
    }
    const struct breakpoint *added = breakpoints_add(
        call->session, &(struct breakpoint){BREAK_CATCH, .event = profile_event}, error);
    if (added) {
        json_add_integer(call->result, "id", added->id);
    }
    return added != NULL;
}

static int compare_rows(const void *first, const void *second)
{
    const struct row *a = first, *b = second;
    if (a->count.cycles != b->count.cycles) {
        return a->count.cycles < b->count.cycles ? 1 : -1;
    }
    return a->line.number - b->line.number;
}

static void add_rows(struct call *call, const struct basic *basic,
                     const struct basic_program *program, const struct line_count *counts)
{
    struct row *rows = alloc_zeroed(program->lines.count + 1, sizeof *rows);
    size_t count = 0;
    uint64_t total = 0;
    for (size_t i = 0; i < program->lines.count; i++) {
        const struct basic_line *line = &program->lines.items[i];
        if (line->number < LINE_PROFILE_LINES && counts[line->number].cycles > 0) {
            rows[count++] = (struct row){*line, counts[line->number]};
            total += counts[line->number].cycles;
        }
    }
    qsort(rows, count, sizeof *rows, compare_rows);
    cJSON *list = cJSON_AddArrayToObject(call->result, "lines");
    for (size_t i = 0; i < MIN_OF(count, (size_t)call_integer(call, "count", USUAL_LINES)); i++) {
        cJSON *item = json_append_object(list);
        struct buffer text = {0};
        basic_format_line(basic, &rows[i].line, &text);
        json_add_integer(item, "line", rows[i].line.number);
        json_add_integer(item, "starts", (int64_t)rows[i].count.starts);
        json_add_integer(item, "cycles", (int64_t)rows[i].count.cycles);
        json_add_integer(item, "percent",
                         (int64_t)(rows[i].count.cycles * 100 / MAX_OF(total, 1U)));
        cJSON_AddStringToObject(item, "text", buffer_text(&text));
        buffer_free(&text);
    }
    free(rows);
}

static bool report_profile(struct call *call, struct error *error)
{
    uint32_t id = find_profile(call->session);
    if (!id) {
        return error_set(error, "no profile of BASIC has been started");
    }
    struct basic_view *view = basic_view_take(call->session, error);
    struct basic_program program = {0};
    bool is_sound = view && basic_read_program(&view->basic, &program, error);
    if (is_sound) {
        struct basic_catcher *catcher = breakpoints_basic_catcher(call->session, id);
        add_rows(call, &view->basic, &program, line_profile_counts(basic_catcher_profile(catcher)));
    }
    free(program.lines.items);
    free(view);
    return is_sound;
}

const struct method basic_profile_methods[] = {
    {.name = "basic.profile_start",
     .summary = "Count the cycles of each line of BASIC, from zero.",
     .result = FIELDS({"id", FIELD_INTEGER, "of the breakpoint to remove to end the profile"}),
     .example_result = "{\"id\": 1}",
     .changes = true,
     .handler = start_profile},
    {.name = "basic.profile",
     .summary = "List the lines of BASIC that have taken the most cycles.",
     .params = FIELDS({"count", FIELD_INTEGER, "the most lines to give (20)"}),
     .result = FIELDS(
         {"lines", FIELD_ARRAY, "the costliest first", .item = FIELD_OBJECT,
          .fields = FIELDS({"line", FIELD_INTEGER, "its number"},
                           {"starts", FIELD_INTEGER, "how often it ran from its start"},
                           {"cycles", FIELD_INTEGER, "without the subroutines that it calls"},
                           {"percent", FIELD_INTEGER, "its share of the cycles of all lines"},
                           {"text", FIELD_STRING, "as LIST shows it, less the number"})}),
     .example_result = "{\"lines\": [{\"line\": 10, \"starts\": 2, \"cycles\": 900, "
                       "\"percent\": 100, \"text\": \"GOTO 10\"}]}",
     .handler = report_profile},
    {0},
};
