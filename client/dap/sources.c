/*
 * Source files. The daemon knows each by its real path. The editor may spell that through a link or
 * as a URI, and must be answered in its own spelling, or it opens the file a second time.
 */
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/dap/edits.h"
#include "client/dap/listings.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"
#include "core/base/hex.h"
#include "protocol/text_stream.h"
#include "protocol/words.h"

static const char uri_prefix[] = "file://";

static char *uri_from_path(const char *path)
{
    struct text_stream stream;
    FILE *out = text_open(&stream);
    fputs(uri_prefix, out);
    for (const unsigned char *at = (const unsigned char *)path; *at; at++) {
        fprintf(out, isalnum(*at) || strchr("/-._~", *at) ? "%c" : "%%%02X", *at);
    }
    return text_close(&stream);
}

static char *path_from_uri(const char *uri)
{
    if (strncmp(uri, uri_prefix, strlen(uri_prefix)) != 0) {
        return alloc_string(uri);
    }
    const char *at = uri + strlen(uri_prefix);
    at += strcspn(at, "/"); /* the host */
    char *path = alloc_string(at);
    char *out = path;
    for (uint8_t byte; *at; out++) {
        bool is_escape = *at == '%' && at[1] && hex_decode(&byte, at + 1, 1);
        *out = (char)(is_escape ? byte : *at);
        at += is_escape ? 3 : 1;
    }
    *out = '\0';
    return path;
}

static void note_link(struct adapter *adapter, const char *path)
{
    char *real = realpath(path, NULL);
    const cJSON *known = adapter->links->child;
    while (real && known && strcmp(field_text(known, "real"), real) != 0) {
        known = known->next;
    }
    if (real && !known && strcmp(real, path) != 0 && strcmp(real, "/") != 0) {
        cJSON *link = json_append_object(adapter->links);
        cJSON_AddStringToObject(link, "real", real);
        cJSON_AddStringToObject(link, "shown", path);
    }
    free(real);
}

void dap_note_path(struct adapter *adapter, const char *path)
{
    if (*path != '/' || strstr(path, "/../") || strstr(path, "/./") || strstr(path, "//")) {
        return;
    }
    char *folder = alloc_substring(path, (size_t)(strrchr(path, '/') - path));
    if (path[strlen(path) - 1] != '/') {
        note_link(adapter, path);
    }
    note_link(adapter, folder);
    free(folder);
}

static char *shown_path(const struct adapter *adapter, const char *path)
{
    for (const cJSON *link = adapter->links->child; link; link = link->next) {
        const char *real = field_text(link, "real");
        size_t length = strlen(real);
        if (strncmp(path, real, length) == 0 && (path[length] == '/' || !path[length])) {
            return alloc_format("%s%s", field_text(link, "shown"), path + length);
        }
    }
    return alloc_string(path);
}

/* One that the editor cannot open gets a number, by which it asks for the text. */
static int source_reference(struct adapter *adapter, const char *path)
{
    int reference = 1;
    const cJSON *known = adapter->sources->child;
    for (; known && strcmp(known->valuestring, path) != 0; known = known->next) {
        reference++;
    }
    if (!known) {
        cJSON_AddItemToArray(adapter->sources, cJSON_CreateString(path));
    }
    return reference;
}

cJSON *dap_describe_source(struct adapter *adapter, const char *path)
{
    char *shown = shown_path(adapter, path);
    const char *slash = strrchr(shown, '/');
    cJSON *source = json_with_text("name", slash ? slash + 1 : shown);
    char *uri = adapter->takes_uris && *shown == '/' ? uri_from_path(shown) : NULL;
    cJSON_AddStringToObject(source, "path", uri ? uri : shown);
    if (*path != '/' || access(path, R_OK) != 0) {
        json_add_integer(source, "sourceReference", source_reference(adapter, path));
    }
    free(uri);
    free(shown);
    return source;
}

/* The daemon's copy of a file, which is shown for a line that has been edited away. */
static cJSON *describe_built_source(struct adapter *adapter, const char *path)
{
    cJSON *source = json_with_integer("sourceReference", source_reference(adapter, path));
    char *name = alloc_format("%s (as built)", strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    cJSON_AddStringToObject(source, "name", name);
    free(name);
    return source;
}

void dap_add_place(struct adapter *adapter, cJSON *into, const char *name, const cJSON *place)
{
    if (field_get(place, "line")) {
        const char *path = edits_path_of(adapter, field_text(place, "file"));
        long long built_line = field_integer(place, "line");
        long long line =
            *path == '/' ? edits_line_in_editor(adapter, path, built_line) : built_line;
        cJSON_AddItemToObject(into, name,
                              line ? dap_describe_source(adapter, path)
                                   : describe_built_source(adapter, path));
        json_add_integer(into, "line", (line ? line : built_line) - 1 + adapter->first_line);
    }
}

bool dap_open_source(struct request *request, struct editor_source *source)
{
    const char *given = field_text(request->arguments, "source.path");
    const cJSON *known =
        json_item_at(request->adapter->sources, request_source_reference(request), 1);
    *source = (struct editor_source){.listing = listings_find(request)};
    if (known) {
        source->path = alloc_string(known->valuestring);
    } else if (*given && !source->listing) {
        char *path = path_from_uri(given);
        dap_note_path(request->adapter, path);
        char *real = realpath(path, NULL);
        free(real ? path : NULL);
        source->path = real ? real : path;
        source->is_editable = true;
    }
    return source->path || source->listing ||
           request_fail(request, "the source has neither a path nor a known reference");
}

void dap_close_source(struct editor_source *source)
{
    free(source->path);
}

bool dap_loaded_sources(struct request *request)
{
    cJSON *list = request_call(request, "source.files", NULL);
    cJSON *sources = cJSON_AddArrayToObject(request->body, "sources");
    const cJSON *file = NULL;
    cJSON_ArrayForEach (file, field_get(list, "files")) {
        cJSON_AddItemToArray(sources,
                             dap_describe_source(request->adapter, field_text(file, "path")));
    }
    bool ok = list != NULL;
    cJSON_Delete(list);
    return ok;
}

bool dap_source(struct request *request)
{
    struct editor_source source;
    if (!dap_open_source(request, &source)) {
        return false;
    }
    cJSON *copy = source.listing
                      ? json_with_text("text", listing_text(source.listing))
                      : request_call(request, "source.read", json_with_text("file", source.path));
    json_add_copy(request->body, "content", copy, "text");
    const char *extension = source.path ? strrchr(source.path, '.') : NULL;
    if (!extension || !word_is_among(word_first(extension), ".c .h")) {
        cJSON_AddStringToObject(request->body, "mimeType", "text/x-asm6809");
    }
    bool ok = copy != NULL;
    cJSON_Delete(copy);
    dap_close_source(&source);
    return ok;
}
