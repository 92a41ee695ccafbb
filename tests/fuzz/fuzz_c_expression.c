/* C expressions, in the frames of a sample that has unions, bit fields and function pointers. */
#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/breakpoints/log_format.h"
#include "core/debug/c/evaluate.h"
#include "core/debug/c/language.h"
#include "core/debug/run/control.h"
#include "server/lifetime.h"
#include "server/rpc/c_json.h"
#include "tests/fuzz/fuzz.h"

enum { FRAME_COUNT = 4, PARTS = 8, ENOUGH_CYCLES = 1000000 };

/* The frames are kept, since assignments will soon have overwritten the stack. */
static struct session *stop_in_sample(struct backtrace *backtrace)
{
    static struct options options;
    char folder[] = DRAIG_SOURCE_DIR "/tests/data/c/cmoc";
    char program[] = DRAIG_SOURCE_DIR "/tests/data/c/cmoc/more.bin";
    char *arguments[] = {"draigd",         "--paused", "--port=0", "--gdb-port=0",
                         "--machine=bare", "--files",  folder,     program};
    FUZZ_REQUIRE(options_parse(&options, COUNT_OF(arguments), arguments, NULL));
    static struct daemon *daemon;
    daemon = daemon_create(&options, NULL);
    FUZZ_REQUIRE(daemon);
    struct session *session = daemon_session(daemon);
    FUZZ_REQUIRE(breakpoints_add(session, &(struct breakpoint){.expression = "cmp"}, NULL));
    run_start(session, &(struct run_goal){0}, NULL);
    run_advance(session, ENOUGH_CYCLES);
    backtrace_take(session, &(struct space){0}, FRAME_COUNT, backtrace, NULL);
    FUZZ_REQUIRE(session->stop.reason == STOP_BREAKPOINT && backtrace->frames.count == FRAME_COUNT);
    return session;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct session *session;
    static struct backtrace backtrace;
    session = session ? session : stop_in_sample(&backtrace);
    struct fuzz_input input = {data, size};
    uint32_t mode = fuzz_take(&input, 1);
    const struct expression_scope scope = {.session = session,
                                           .access = &(struct stop_access){0},
                                           .frame = &backtrace.frames.items[mode % FRAME_COUNT],
                                           .language = mode / FRAME_COUNT % (LANGUAGE_AUTO + 1)};
    char *text = fuzz_text(&input);
    struct error error;
    struct c_context context = c_context_open(&scope);
    context.may_assign = true;
    struct c_value value;
    cJSON *result = cJSON_CreateObject();
    if (c_evaluate(&context, text, &value, &error)) {
        c_json_add_value(&context, &value, text, result);
        c_json_append_parts(&context, &value, text, 0, PARTS,
                            cJSON_AddArrayToObject(result, "parts"));
    }
    cJSON_Delete(result);
    c_context_close(&context);

    struct buffer message = {0};
    bool is_true;
    language_test(&scope, text, &is_true, &error);
    if (log_format_check(&scope, text, &error)) {
        log_format(&scope, text, &message);
    }
    buffer_free(&message);
    free(text);
    return 0;
}
