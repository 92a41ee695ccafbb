/* Files whose bytes come from the client. */
#include <stdlib.h>
#include <string.h>

#include "server/load/uploads.h"
#include "server/rpc/method.h"

enum { LONGEST_NAME = 200 };

/* The parts so far. There is one upload at a time, and a first part replaces it. */
struct transfer {
    struct client *sender;
    struct buffer bytes;
};

static void forget_transfer(struct daemon *daemon, void *state, struct client *client)
{
    (void)daemon;
    struct transfer *transfer = state;
    if (transfer->sender == client) {
        buffer_free(&transfer->bytes);
        transfer->sender = NULL;
    }
}

static bool close_transfer(struct daemon *daemon, void *state, struct error *error)
{
    (void)error;
    forget_transfer(daemon, state, ((struct transfer *)state)->sender);
    return true;
}

static const struct feature feature = {
    .size = sizeof(struct transfer), .client_left = forget_transfer, .close = close_transfer};

/* Adds the call's `data` to the transfer. */
static bool take_part(struct call *call, struct transfer *transfer, struct error *error)
{
    size_t offset = (size_t)call_integer(call, "offset", 0);
    if (offset == 0) {
        buffer_free(&transfer->bytes);
        transfer->sender = call->client;
    } else if (transfer->sender != call->client || offset != transfer->bytes.size) {
        return error_set(error, "this part does not follow the last one; send the file again");
    }
    size_t size = offset + strlen(call_string(call, "data", "")) / 2;
    if (size > FILES_MAX_SIZE || !alloc_has_room(2 * size)) {
        forget_transfer(call->daemon, transfer, call->client);
        return size > FILES_MAX_SIZE
                   ? error_set(error, "the file is over the limit of %d MB", FILES_MAX_SIZE >> 20)
                   : error_set(error, "there is not enough memory for the file");
    }
    call_bytes(call, "data", &transfer->bytes);
    return true;
}

static bool open_upload(struct call *call, struct error *error)
{
    const char *name = call_string(call, "name", "");
    if (!*name || strchr(name, '/') || strlen(name) > LONGEST_NAME) {
        return error_set(error, "the name must have 1 to %d bytes, and no slash", LONGEST_NAME);
    }
    struct transfer *transfer = daemon_feature(call->daemon, &feature);
    if (!take_part(call, transfer, error)) {
        return false;
    }
    if (call_boolean(call, "more", false)) {
        return true;
    }
    struct file_in_memory file = {name, transfer->bytes};
    *transfer = (struct transfer){0};
    enum upload_restart restart = !call_has(call, "restart")             ? UPLOAD_RESTART_IF_UNUSED
                                  : call_boolean(call, "restart", false) ? UPLOAD_RESTART
                                                                         : UPLOAD_NO_RESTART;
    struct upload_result result;
    bool ok = (file.bytes.size > 0 || error_set(error, "%s is empty", name)) &&
              uploads_open(call->daemon, &file, restart, &result, error);
    buffer_free(&file.bytes);
    if (ok) {
        cJSON_AddStringToObject(call->result, "kind", file_kind_name(result.kind));
        cJSON_AddBoolToObject(call->result, "restarted", result.has_restarted);
    }
    if (ok && result.drive >= 0) {
        json_add_integer(call->result, "drive", result.drive);
    }
    return ok;
}

const struct method upload_methods[] = {
    {.name = "media.open",
     .summary =
         "Open a file from its bytes, without touching the host's files. A disk, a tape or a "
         "cartridge is inserted, a program is run, and a snapshot or a symbol file is loaded. The "
         "type is detected as on the command line, and the file may be a zip or gzip archive.",
     .params =
         FIELDS({"name", FIELD_STRING, "the file's name, without a folder", .required = true},
                {"data", FIELD_HEX, "its bytes, or the next part of them", .required = true},
                {"offset", FIELD_INTEGER, "how many bytes the earlier parts held (0)",
                 .maximum = FILES_MAX_SIZE},
                {"more", FIELD_BOOLEAN, "another part follows, so do nothing yet (false)"},
                {"restart", FIELD_BOOLEAN,
                 "switch the machine off and on, and start from the file (only if the machine has "
                 "not been used, or runs the built-in system, and can start the file)"}),
     .result = FIELDS({"kind", FIELD_STRING, "what the file is, such as disk or program"},
                      {"restarted", FIELD_BOOLEAN, "whether the machine was switched off and on"},
                      {"drive", FIELD_INTEGER, "where a disk went"}),
     .example =
         "{\"name\": \"loop.s19\", \"data\": \"5331303534303030323046453943\", \"restart\": false}",
     .example_result = "{\"kind\": \"program\", \"restarted\": false}",
     .changes = true,
     .is_slow = true,
     .handler = open_upload},
    {0},
};
