/* Finds the code on a line of the editor's, in a file that may have been edited or in a listing. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/dap/basic.h"
#include "client/dap/edits.h"
#include "client/dap/listings.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"

long long dap_line_argument(const struct request *request, const cJSON *object, const char *name)
{
    return field_integer(object, name) + 1 - request->adapter->first_line;
}

static long long line_in_program(struct adapter *adapter, const struct editor_source *source,
                                 long long line)
{
    return source->is_editable ? edits_line_in_program(adapter, source->path, line) : line;
}

static cJSON *list_line(struct adapter *adapter, const char *path, long long line)
{
    cJSON *params = json_with_text("file", path);
    json_add_integer(params, "first", line);
    json_add_integer(params, "count", 1);
    return adapter_ask(adapter, "source.list", params);
}

/* The daemon settles for a file of the same name, and an editor sends those of all its projects. */
static bool is_namesake(struct request *request, const char *path)
{
    cJSON *listing = list_line(request->adapter, path, 1);
    const char *found = field_text(listing, "file");
    bool differs = *found == '/' && strcmp(found, path) != 0 && access(found, F_OK) == 0 &&
                   access(path, F_OK) == 0;
    if (differs) {
        (void)request_fail(request, "the program's file of this name is %.300s", found);
    }
    cJSON_Delete(listing);
    return differs;
}

cJSON *dap_locate_line(struct request *request, const struct editor_source *source, long long line)
{
    if (source->listing) {
        struct reference place;
        bool has_code = listing_place(source->listing, line, &place) ||
                        request_fail(request, "there is no instruction on this line");
        return has_code ? reference_params(place) : NULL;
    }
    if (is_namesake(request, source->path)) {
        return NULL;
    }
    long long built_line = line_in_program(request->adapter, source, line);
    if (!built_line && line) {
        (void)request_fail(request, "this line has been written since the program was built");
        return NULL;
    }
    if (dap_basic_is_source(request->adapter, source->path)) {
        long long number = dap_basic_line_at(request->adapter, built_line);
        bool has_code = number >= 0 || request_fail(request, "this line has no BASIC line number");
        return has_code ? json_with_integer("line", number) : NULL;
    }
    char *expression = alloc_format("%s:%lld", source->path, built_line);
    cJSON *params = json_with_text("address", expression);
    free(expression);
    return params;
}

bool dap_line_has_code(struct adapter *adapter, const struct editor_source *source, long long line)
{
    if (source->listing) {
        return listing_place(source->listing, line, &(struct reference){0});
    }
    if (dap_basic_is_source(adapter, source->path)) {
        return dap_basic_line_at(adapter, line_in_program(adapter, source, line)) >= 0;
    }
    cJSON *listing = list_line(adapter, source->path, line_in_program(adapter, source, line));
    const cJSON *row = json_item_at(field_get(listing, "lines"), 0, 0);
    bool has_code = field_get(row, "address") || field_get(row, "offset");
    cJSON_Delete(listing);
    return has_code;
}
