#include <string.h>

#include "server/client.h"
#include "server/media_sync/media.h"
#include "server/rpc/method.h"
#include "server/rpc/stop_json.h"

static bool describe(struct call *call, struct error *error)
{
    (void)error;
    methods_describe(call->result);
    return true;
}

static bool authenticate(struct call *call, struct error *error)
{
    if (!client_token_matches(call->client, call_string(call, "token", ""))) {
        return error_set(error, "the token is wrong");
    }
    call->client->trusted = true;
    return true;
}

static bool ping(struct call *call, struct error *error)
{
    (void)call;
    (void)error;
    return true;
}

static bool list_unsaved(struct call *call, struct error *error)
{
    (void)error;
    struct buffer lines = {0};
    media_list_at_risk(call->daemon, &lines);
    cJSON *unsaved = cJSON_AddArrayToObject(call->result, "unsaved");
    char *rest;
    for (char *line = lines.size ? strtok_r((char *)lines.bytes, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        cJSON_AddItemToArray(unsaved, cJSON_CreateString(line));
    }
    buffer_free(&lines);
    return true;
}

static bool shut_down(struct call *call, struct error *error)
{
    (void)error;
    daemon_shut_down(call->daemon);
    return true;
}

const struct method server_methods[] = {
    {.name = "server.describe",
     .summary = "List every method and event, with its fields and an example.",
     .result =
         FIELDS({"version", FIELD_STRING, "of the daemon"},
                {"methods", FIELD_ARRAY,
                 "name, summary, params, result, example and example_result", .item = FIELD_OBJECT},
                {"events", FIELD_ARRAY, "name, summary, params and example", .item = FIELD_OBJECT}),
     .example_result = "{\"version\": \"" DRAIG_VERSION "\", \"methods\": [], \"events\": []}",
     .handler = describe},
    {.name = "server.auth",
     .summary = "Give the token. A daemon with --token-file serves nothing else until then, and "
                "closes the connection if it is wrong.",
     .params = FIELDS({"token", FIELD_STRING,
                       "the first line of the file, without blanks around it", .required = true}),
     .example = "{\"token\": \"9f2c41d07be35a68\"}",
     .handler = authenticate},
    {.name = "server.ping",
     .summary = "Do nothing. Events sent before its reply have then all arrived.",
     .handler = ping},
    {.name = "server.unsaved",
     .summary = "Do any write-back that is due, and list the writes that ending the daemon would "
                "still drop.",
     .result = FIELDS(
         {"unsaved", FIELD_ARRAY, "a description for each disk or tape", .item = FIELD_STRING}),
     .example_result =
         "{\"unsaved\": [\"unsaved recordings on the tape; `tape save FILE` keeps them\"]}",
     .is_slow = true,
     .handler = list_unsaved},
    {.name = "server.shutdown",
     .summary = "End the daemon, as a signal would.",
     .handler = shut_down},

    {.name = "stopped",
     .summary = "The machine has stopped, whoever ran it. This comes before the reply to a call "
                "that waits.",
     .result = STOP_FIELDS,
     .example_result = "{\"reason\": \"breakpoint\", \"pc\": 16386, \"cycles\": 1024, "
                       "\"breakpoint\": 1}"},
    {.name = "running",
     .summary = "The machine is running forwards. A short step may send only `stopped`."},
    {.name = "changed",
     .summary = "A client has changed registers, memory, breakpoints, symbols or the monitor."},
    {.name = "output",
     .summary = "An OS-9 program has written to path 1 or 2.",
     .result = FIELDS({"text", FIELD_STRING, "as console.read gives it"}),
     .example_result = "{\"text\": \"Hello\\n\"}"},
    {.name = "log",
     .summary = "A log point has been passed, or the program has run a `log` instruction.",
     .result = FIELDS({"breakpoint", FIELD_INTEGER, "the log point's id"},
                      {"text", FIELD_STRING, "its message, with the expressions filled in"}),
     .example_result = "{\"breakpoint\": 2, \"text\": \"x is $0400\"}"},
    {.name = "binary",
     .summary = "A message of picture or sound, on a connection that is not a WebSocket.",
     .result = FIELDS({"base64", FIELD_STRING, "its bytes"}),
     .example_result = "{\"base64\": \"AgAAAA==\"}"},
    {.name = "assembly_failed",
     .summary = "A source has errors. The reply to the call that read it follows, and names only "
                "the first.",
     .result = FIELDS({"errors", FIELD_STRING, "a line for each, as PATH:LINE: MESSAGE"}),
     .example_result = "{\"errors\": \"/src/a.asm:3: undefined symbol 'top'\"}"},
    {.name = "warning",
     .summary = "Something that people should know; it also goes to standard error.",
     .result =
         FIELDS({"message", FIELD_STRING, "one line"},
                {"failure", FIELD_BOOLEAN, "true if a trace, sound or printer file has failed"}),
     .example_result = "{\"message\": \"work.dsk: dropped unsaved writes\"}"},
    {0},
};
