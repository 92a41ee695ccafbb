/* The profiler and line coverage. The daemon has at most one of each. */
#include "core/debug/trace/profile.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/debug/trace/coverage.h"
#include "server/rpc/method_saving.h"
#include "server/worker.h"

enum { ROWS_DEFAULT = 100, ROWS_MAX = 10000, MISSED_MAX = 50000 };

struct meters {
    struct profile *profile;
    struct coverage *coverage;
};

static bool close_meters(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    struct meters *meters = state;
    profile_destroy(meters->profile);
    coverage_destroy(meters->coverage);
    *meters = (struct meters){0};
    return true;
}

static struct meters *meters_of(const struct call *call)
{
    static const struct feature feature = {sizeof(struct meters), .close = close_meters};
    return daemon_feature(call->daemon, &feature);
}

static bool save_text(const struct call *call, enum content_kind kind, struct buffer *text,
                      struct error *error)
{
    bool saved = call_save_bytes(call, kind, text, error);
    buffer_free(text);
    return saved;
}

/* Profiles */

static bool start_profile(struct call *call, struct error *error)
{
    (void)error;
    struct meters *meters = meters_of(call);
    profile_destroy(meters->profile);
    meters->profile = profile_create(call->session);
    return true;
}

static struct profile *find_profile(const struct call *call, struct error *error)
{
    struct profile *profile = meters_of(call)->profile;
    if (!profile) {
        error_format(error, "no profile has been started");
    }
    return profile;
}

static void add_status(const struct profile *profile, cJSON *into)
{
    struct profile_status status = profile_status(profile);
    cJSON_AddBoolToObject(into, "running", status.running);
    json_add_integer(into, "cycles", (int64_t)status.cycles);
    json_add_integer(into, "idle_cycles", (int64_t)status.idle_cycles);
    json_add_integer(into, "instructions", (int64_t)status.instructions);
    cJSON_AddBoolToObject(into, "truncated", status.truncated);
}

static bool stop_profile(struct call *call, struct error *error)
{
    struct profile *profile = find_profile(call, error);
    if (profile) {
        profile_end(profile);
        add_status(profile, call->result);
    }
    return profile != NULL;
}

static bool make_profile_report(struct call *call, struct error *error)
{
    const struct profile *profile = find_profile(call, error);
    if (!profile) {
        return false;
    }
    enum profile_grouping grouping =
        call_choice(call, "by", profile_grouping_names, PROFILE_BY_ROUTINE);
    struct profile_report report =
        profile_report(profile, grouping, (int)call_integer(call, "pid", -1));
    size_t count = MIN_OF(report.rows.count, (size_t)call_integer(call, "count", ROWS_DEFAULT));
    double all_cycles = (double)MAX_OF(profile_status(profile).cycles, 1);
    add_status(profile, call->result);
    worker_leave_loop();
    cJSON *rows = cJSON_AddArrayToObject(call->result, "rows");
    for (size_t i = 0; i < count; i++) {
        const struct profile_row *row = &report.rows.items[i];
        cJSON *object = json_append_object(rows);
        cJSON_AddStringToObject(object, "name", row->name);
        json_add_integer(object, "cycles", (int64_t)row->cycles);
        cJSON_AddNumberToObject(object, "percent", 100 * (double)row->cycles / all_cycles);
        json_add_integer(object, "instructions", (int64_t)row->instructions);
        if (grouping == PROFILE_BY_ROUTINE) {
            json_add_integer(object, "total_cycles", (int64_t)row->total_cycles);
            json_add_integer(object, "calls", (int64_t)row->calls);
        }
    }
    json_add_integer(call->result, "omitted", (int64_t)(report.rows.count - count));
    profile_report_free(&report);
    worker_rejoin_loop();
    return true;
}

static bool report_profile(struct call *call, struct error *error)
{
    return call_integer(call, "count", 0) > ROWS_DEFAULT ? call_on_worker(call, make_profile_report)
                                                         : make_profile_report(call, error);
}

static bool save_profile(struct call *call, struct error *error)
{
    const struct profile *profile = find_profile(call, error);
    if (!profile) {
        return false;
    }
    struct profile_report report =
        profile_report(profile, PROFILE_BY_STACK, (int)call_integer(call, "pid", -1));
    struct buffer text = {0};
    for (size_t i = 0; i < report.rows.count; i++) {
        const struct profile_row *row = &report.rows.items[i];
        buffer_printf(&text, "%s %" PRIu64 "\n", row->name, row->cycles);
    }
    json_add_integer(call->result, "stacks", (int64_t)report.rows.count);
    profile_report_free(&report);
    return save_text(call, CONTENT_PROFILE, &text, error);
}

/* Coverage */

static bool start_coverage(struct call *call, struct error *error)
{
    (void)error;
    struct meters *meters = meters_of(call);
    coverage_destroy(meters->coverage);
    meters->coverage = coverage_create(call->session);
    return true;
}

static struct coverage *find_coverage(const struct call *call, struct error *error)
{
    struct coverage *coverage = meters_of(call)->coverage;
    if (!coverage) {
        error_format(error, "coverage has not been started");
    }
    return coverage;
}

static bool stop_coverage(struct call *call, struct error *error)
{
    struct coverage *coverage = find_coverage(call, error);
    if (coverage) {
        coverage_end(coverage);
    }
    return coverage != NULL;
}

static bool make_report(const struct call *call, struct coverage_report *report,
                        struct error *error)
{
    struct coverage *coverage = find_coverage(call, error);
    if (!coverage) {
        return false;
    }
    *report = coverage_report(coverage);
    return report->lines.count ||
           error_set(error, "no source lines are known: load a listing or a source file first");
}

static void add_files(const struct coverage_report *report, cJSON *into)
{
    const struct covered_line *lines = report->lines.items;
    cJSON *files = cJSON_AddArrayToObject(into, "files");
    size_t listed = 0;
    for (size_t first = 0; first < report->lines.count;) {
        size_t hit;
        size_t count = coverage_file_lines(report, first, &hit);
        cJSON *file = json_append_object(files);
        cJSON_AddStringToObject(file, "file", lines[first].file);
        json_add_integer(file, "lines", (int64_t)count);
        json_add_integer(file, "hit", (int64_t)hit);
        cJSON_AddNumberToObject(file, "percent", 100 * (double)hit / (double)count);
        cJSON *missed = cJSON_AddArrayToObject(file, "missed");
        for (size_t i = first; i < first + count; i++) {
            if (lines[i].hits == 0 && listed++ < MISSED_MAX) {
                cJSON_AddItemToArray(missed, cJSON_CreateNumber(lines[i].line));
            }
        }
        first += count;
    }
}

static bool report_coverage(struct call *call, struct error *error)
{
    struct coverage_report report;
    if (!make_report(call, &report, error)) {
        return false;
    }
    add_files(&report, call->result);
    free(report.lines.items);
    return true;
}

static bool save_coverage(struct call *call, struct error *error)
{
    struct coverage_report report;
    if (!make_report(call, &report, error)) {
        return false;
    }
    struct buffer text = {0};
    coverage_write_lcov(&report, &text);
    json_add_integer(call->result, "lines", (int64_t)report.lines.count);
    free(report.lines.items);
    return save_text(call, CONTENT_COVERAGE, &text, error);
}

/* clang-format off */
#define PROCESS_FIELD {"pid", FIELD_INTEGER, "only this process; 0 is the system", .maximum = 255}
#define SAVE_FIELDS {"path", FIELD_STRING, "the file", .required = true}, FORCE_FIELD
#define STATUS_FIELDS \
    {"running", FIELD_BOOLEAN, "whether it is still counting"}, \
    {"cycles", FIELD_INTEGER, "all that passed"}, \
    {"idle_cycles", FIELD_INTEGER, "of those, the ones spent waiting in SYNC or CWAI"}, \
    {"instructions", FIELD_INTEGER, "all that ran"}, \
    {"truncated", FIELD_BOOLEAN, "whether the tables filled, so that some cycles are under (other)"}
/* clang-format on */

#define EXAMPLE_STATUS                                                                             \
    "\"running\": false, \"cycles\": 2000, \"idle_cycles\": 0, \"instructions\": 480, "            \
    "\"truncated\": false"

static const struct field row_fields[] = {
    {"name", FIELD_STRING, "of the routine, module or whatever was asked for"},
    {"cycles", FIELD_INTEGER, "spent in it"},
    {"percent", FIELD_NUMBER, "of all cycles"},
    {"instructions", FIELD_INTEGER, "run in it"},
    {"total_cycles", FIELD_INTEGER, "spent in a routine and in all that it called"},
    {"calls", FIELD_INTEGER, "to a routine"},
    {0},
};

static const struct field file_fields[] = {
    {"file", FIELD_STRING, "its path"},
    {"lines", FIELD_INTEGER, "that have code"},
    {"hit", FIELD_INTEGER, "how many of those ran"},
    {"percent", FIELD_NUMBER, "the same as a share"},
    {"missed", FIELD_ARRAY, "those that did not, up to 50000 in all", .item = FIELD_INTEGER},
    {0},
};

const struct method profile_methods[] = {
    {.name = "profile.start",
     .summary = "Start counting every cycle, in place of any earlier profile.",
     .handler = start_profile},
    {.name = "profile.stop",
     .summary = "Stop counting. The profile can still be reported and saved.",
     .result = FIELDS(STATUS_FIELDS),
     .example_result = "{" EXAMPLE_STATUS "}",
     .handler = stop_profile},
    {.name = "profile.report",
     .summary = "Say where the cycles went, most first.",
     .params = FIELDS(
         {"by", FIELD_STRING, "what a row is (routine)", .choices = profile_grouping_names},
         PROCESS_FIELD, {"count", FIELD_INTEGER, "of rows at most (100)", .maximum = ROWS_MAX}),
     .result =
         FIELDS(STATUS_FIELDS,
                {"rows", FIELD_ARRAY, "the costliest", .item = FIELD_OBJECT, .fields = row_fields},
                {"omitted", FIELD_INTEGER, "how many more rows there are"}),
     .example = "{\"by\": \"line\", \"count\": 1}",
     .example_result =
         "{" EXAMPLE_STATUS ", \"rows\": [{\"name\": \"sort.asm:14\", \"cycles\": 500, "
         "\"percent\": 25, \"instructions\": 100}], \"omitted\": 11}",
     .handler = report_profile},
    {.name = "profile.save",
     .summary = "Write the profile as folded stacks, for a flame graph.",
     .params = FIELDS(SAVE_FIELDS, PROCESS_FIELD),
     .result = FIELDS({"stacks", FIELD_INTEGER, "how many lines were written"}),
     .example = "{\"path\": \"boot.folded\"}",
     .example_result = "{\"stacks\": 312}",
     .handler = save_profile},
    {.name = "coverage.start",
     .summary = "Start recording which instructions run, in place of any earlier coverage.",
     .handler = start_coverage},
    {.name = "coverage.stop",
     .summary = "Stop recording. The coverage can still be reported and saved.",
     .handler = stop_coverage},
    {.name = "coverage.report",
     .summary = "Say which lines have run, of the source files known now.",
     .result =
         FIELDS({"files", FIELD_ARRAY, "by path", .item = FIELD_OBJECT, .fields = file_fields}),
     .example_result = "{\"files\": [{\"file\": \"sort.asm\", \"lines\": 20, \"hit\": 19, "
                       "\"percent\": 95, \"missed\": [31]}]}",
     .handler = report_coverage},
    {.name = "coverage.save",
     .summary = "Write the coverage as an lcov tracefile.",
     .params = FIELDS(SAVE_FIELDS),
     .result = FIELDS({"lines", FIELD_INTEGER, "how many source lines it lists"}),
     .example = "{\"path\": \"lcov.info\"}",
     .example_result = "{\"lines\": 20}",
     .handler = save_coverage},
    {0},
};
