#include "client/dap/edits.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "client/dap/line_map.h"
#include "core/base/text.h"

enum { MAX_FILE_SIZE = 16 << 20 };

/* Each text is NULL if there is none. */
struct source_edit {
    struct source_edit *next;
    char *path;
    char *name;    /* the daemon's, which is not a whole path if its text is from a listing */
    char *built;   /* the daemon's copy */
    char *unsaved; /* the editor's buffer */
    char *shown;   /* that buffer or the file, as it was when the map was made */
    struct line_map map;
    long build_number;
    bool is_built_fresh;
    bool is_shown_fresh;
    bool was_flagged;
};

static char *decode(const void *bytes, size_t size)
{
    struct buffer text = {0};
    char *copy = text_decode(bytes, size, &text, NULL) ? alloc_string(buffer_text(&text)) : NULL;
    buffer_free(&text);
    return copy;
}

static char *read_file(const char *path)
{
    struct stat status;
    bool is_readable = *path == '/' && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                       status.st_size <= MAX_FILE_SIZE;
    FILE *file = is_readable ? fopen(path, "rb") : NULL;
    if (!file) {
        return NULL;
    }
    uint8_t *bytes = alloc_zeroed((size_t)status.st_size + 1, 1);
    char *text = decode(bytes, fread(bytes, 1, (size_t)status.st_size, file));
    free(bytes);
    fclose(file);
    return text;
}

/* Takes over `text`, and returns whether it differs from what was kept. */
static bool keep(char **kept, char *text)
{
    bool differs = *kept && text ? strcmp(*kept, text) != 0 : *kept != text;
    free(*kept);
    *kept = text;
    return differs;
}

/*
 * The daemon settles for any file of the same name. That is of use only if it is this one, or if it
 * is a listing's text, which the daemon takes when the file was edited after the build.
 */
static char *read_built(struct adapter *adapter, struct source_edit *edit)
{
    cJSON *source = adapter_ask(adapter, "source.read", json_with_text("file", edit->path));
    const char *name = field_text(source, "file");
    const char *end = edit->path + strlen(edit->path) - MIN_OF(strlen(name), strlen(edit->path));
    bool is_same = *name && strcmp(end, name) == 0 && (end == edit->path || end[-1] == '/');
    keep(&edit->name, is_same ? alloc_string(name) : NULL);
    char *text = is_same ? alloc_string(field_text(source, "text")) : NULL;
    cJSON_Delete(source);
    return text;
}

/* A warning waits until the edit is saved, so that it does not interrupt typing. */
static void flag(struct adapter *adapter, struct source_edit *edit)
{
    if (edit->name && edit->map.differs && !edit->unsaved && !edit->was_flagged) {
        const char *slash = strrchr(edit->path, '/');
        char *note = alloc_format("%s has changed since the program was built. The old code runs "
                                  "until you %s.\n",
                                  slash ? slash + 1 : edit->path,
                                  strcmp(edit->name, edit->path) != 0 ? "build it again"
                                  : adapter->owns_daemon              ? "restart"
                                                                      : "load it again");
        adapter_post_output(adapter, "important", note);
        free(note);
        edit->was_flagged = true;
    }
}

static void refresh(struct adapter *adapter, struct source_edit *edit)
{
    bool has_changed = !edit->is_built_fresh && keep(&edit->built, read_built(adapter, edit));
    if (has_changed) {
        edit->build_number++;
        edit->was_flagged = false;
    }
    if (!edit->is_shown_fresh) {
        has_changed |=
            keep(&edit->shown, edit->unsaved ? alloc_string(edit->unsaved) : read_file(edit->path));
    }
    edit->is_built_fresh = edit->is_shown_fresh = true;
    if (has_changed) {
        line_map_free(&edit->map);
        if (edit->built && edit->shown) {
            line_map_make(&edit->map, edit->built, edit->shown);
        }
    }
    flag(adapter, edit);
}

static struct source_edit *find(struct adapter *adapter, const char *path)
{
    struct source_edit **link = &adapter->edits;
    while (*link && strcmp((*link)->path, path) != 0) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = alloc_zeroed(1, sizeof **link);
        (*link)->path = alloc_string(path);
    }
    return *link;
}

static const struct source_edit *find_fresh(struct adapter *adapter, const char *path)
{
    struct source_edit *edit = find(adapter, path);
    refresh(adapter, edit);
    return edit;
}

const char *edits_path_of(struct adapter *adapter, const char *name)
{
    for (const struct source_edit *edit = adapter->edits; edit; edit = edit->next) {
        if (edit->name && edit->shown && strcmp(edit->name, name) == 0) {
            return edit->path;
        }
    }
    return name;
}

long long edits_line_in_program(struct adapter *adapter, const char *path, long long line)
{
    return line_map_find(&find_fresh(adapter, path)->map, VERSION_NEW, line);
}

long long edits_line_in_editor(struct adapter *adapter, const char *path, long long line)
{
    return line_map_find(&find_fresh(adapter, path)->map, VERSION_OLD, line);
}

bool edits_exist(struct adapter *adapter, const char *path)
{
    return find_fresh(adapter, path)->map.differs;
}

long edits_build_number(struct adapter *adapter, const char *path)
{
    return find_fresh(adapter, path)->build_number;
}

void edits_set_unsaved(struct adapter *adapter, const char *path, const char *text)
{
    struct source_edit *edit = find(adapter, path);
    keep(&edit->unsaved, text ? decode(text, strlen(text)) : NULL);
    edit->is_shown_fresh = false;
    refresh(adapter, edit);
}

void edits_expire_files(struct adapter *adapter)
{
    for (struct source_edit *edit = adapter->edits; edit; edit = edit->next) {
        edit->is_shown_fresh = false;
    }
}

void edits_expire_all(struct adapter *adapter)
{
    for (struct source_edit *edit = adapter->edits; edit; edit = edit->next) {
        edit->is_built_fresh = edit->is_shown_fresh = false;
    }
}

void edits_free(struct adapter *adapter)
{
    for (struct source_edit *edit; (edit = adapter->edits); free(edit)) {
        adapter->edits = edit->next;
        free(edit->path);
        free(edit->name);
        free(edit->built);
        free(edit->unsaved);
        free(edit->shown);
        line_map_free(&edit->map);
    }
}
