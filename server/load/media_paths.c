#include "server/load/media_paths.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/machines/machine.h"
#include "core/media/archive.h"
#include "core/media/disk/disk.h"

enum { SIGNATURE_SIZE = 4, NAMES_IN_A_MESSAGE = 6, MOST_SIZE_TO_CHECK = 4 << 20 };

void media_paths_free(struct media_paths *paths)
{
    for (size_t i = 0; i < paths->count; i++) {
        free(paths->items[i].path);
    }
    free(paths->items);
    buffer_free(&paths->warnings);
    *paths = (struct media_paths){0};
}

static bool is_archive(const struct files *files, const char *path)
{
    if (files_are_in_memory(files)) {
        const struct file_in_memory *file = files->only;
        return strcmp(path, file->name) == 0 &&
               archive_recognise(file->bytes.bytes, file->bytes.size);
    }
    size_t size;
    int descriptor = files_open(files, path, &size, NULL);
    if (descriptor < 0) {
        return false;
    }
    uint8_t signature[SIGNATURE_SIZE] = {0};
    bool is_read = read(descriptor, signature, sizeof signature) > 0;
    close(descriptor);
    if (!is_read || !archive_recognise(signature, sizeof signature)) {
        return false;
    }
    struct buffer file = {0};
    bool is_disk = size <= MOST_SIZE_TO_CHECK && files_read(files, path, &file, NULL) &&
                   disk_is_bare_volume(file.bytes, file.size);
    buffer_free(&file);
    return !is_disk;
}

/* Hidden files are left out, among them the "._" companion that macOS adds to each file. */
static void note_member(void *members, const char *name, const uint8_t *bytes, size_t size)
{
    const char *slash = strrchr(name, '/');
    if (*(slash ? slash + 1 : name) != '.') {
        ARRAY_PUSH((struct media_paths *)members,
                   (struct media_path){alloc_string(name), file_type_of(name, bytes, size).kind});
    }
}

static void note_skipped(void *members, const char *name, const char *reason)
{
    buffer_printf(&((struct media_paths *)members)->warnings,
                  "%.200s cannot be unpacked, because %s\n", name, reason);
}

static int compare_members(const void *left, const void *right)
{
    const char *one = ((const struct media_path *)left)->path;
    const char *other = ((const struct media_path *)right)->path;
    int order = strcasecmp(one, other);
    return order ? order : strcmp(one, other);
}

static bool list_members(const struct files *files, const char *path, struct media_paths *members,
                         struct error *error)
{
    struct buffer archive = {0};
    char *real = files_resolve(files, path, error);
    bool listed =
        real && files_read(files, path, &archive, error) &&
        (archive_visit(real, archive.bytes, archive.size,
                       &(struct archive_visitor){members, note_member, .skipped = note_skipped},
                       error) ||
         error_prefix(error, "%.200s: ", path));
    if (members->count > 0) {
        qsort(members->items, members->count, sizeof *members->items, compare_members);
    }
    buffer_free(&archive);
    free(real);
    return listed;
}

/* FILE_KINDS counts them all. */
static size_t count_kind(const struct media_paths *members, enum file_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < members->count; i++) {
        count += kind == FILE_KINDS || members->items[i].kind == kind;
    }
    return count;
}

static enum file_kind choose_kind(const struct media_paths *members)
{
    static const enum file_kind order[] = {FILE_SNAPSHOT, FILE_DISK, FILE_CARTRIDGE, FILE_TAPE,
                                           FILE_PROGRAM,  FILE_ROM,  FILE_SYMBOLS};
    /* MAME's set for a machine also holds the ROMs of everything that could be plugged into it. */
    if (count_kind(members, FILE_ROM) > 0 && count_kind(members, FILE_CARTRIDGE) > 1) {
        return FILE_ROM;
    }
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        if (count_kind(members, order[i]) > 0) {
            return order[i];
        }
    }
    return FILE_UNKNOWN;
}

/* Says that an archive has none of a kind, or too many, and lists the members to choose from. */
static bool refuse(const char *path, const struct media_paths *members, enum file_kind kind,
                   struct error *error)
{
    const char *skipped = buffer_text(&members->warnings);
    if (*skipped && (kind == FILE_UNKNOWN || count_kind(members, kind) == 0)) {
        return error_set(error, "%.100s: %.*s", path, (int)strcspn(skipped, "\n"), skipped);
    }
    if (members->count == 0) {
        return error_set(error, "%.200s: the archive holds no file that can be unpacked", path);
    }
    size_t count = kind == FILE_UNKNOWN ? 0 : count_kind(members, kind);
    struct buffer names = {0};
    size_t listed = 0;
    for (size_t i = 0; i < members->count && listed <= NAMES_IN_A_MESSAGE; i++) {
        if (count == 0 || members->items[i].kind == kind) {
            buffer_printf(&names, "%s%.60s", listed ? ", " : "",
                          listed < NAMES_IN_A_MESSAGE ? members->items[i].path : "...");
            listed++;
        }
    }
    if (count == 0) {
        error_format(error, "%.100s: the archive holds no %s, but only %s", path,
                     kind == FILE_UNKNOWN ? "disk, tape, cartridge or program"
                                          : file_kind_name(kind),
                     buffer_text(&names));
    } else {
        error_format(error, "%.100s holds %zu %ss; name one as %.100s/NAME, from %s", path, count,
                     file_kind_name(kind), path, buffer_text(&names));
    }
    buffer_free(&names);
    return false;
}

static bool find_in_archive(const char *path, struct media_paths *members, enum file_kind wanted,
                            size_t room, struct media_paths *found, struct error *error)
{
    /* The user has said what a lone member is, so its own reader judges it. */
    bool is_lone = members->count == 1 && members->warnings.size == 0;
    if (is_lone && wanted != FILE_UNKNOWN) {
        members->items[0].kind = wanted;
    }
    enum file_kind kind = wanted == FILE_UNKNOWN ? choose_kind(members) : wanted;
    size_t count = count_kind(members, kind);
    size_t most = kind == FILE_ROM ? SIZE_MAX : kind == FILE_DISK ? MACHINE_FLOPPY_DRIVES : 1;
    /* Tapes and disks come in sets, of which the first is the one to start with. */
    bool is_set = kind == FILE_TAPE || (kind == FILE_DISK && room > 1);
    if (count == 0 || (count > MIN_OF(most, room) && !is_set) ||
        (kind == FILE_UNKNOWN && !is_lone)) {
        return refuse(path, members, kind, error);
    }
    buffer_append_text(&found->warnings, buffer_text(&members->warnings));
    size_t taken = 0;
    for (size_t i = 0; i < members->count; i++) {
        const struct media_path *member = &members->items[i];
        bool is_wanted = member->kind == kind && taken++ < most;
        if (is_wanted || (wanted == FILE_UNKNOWN && member->kind == FILE_ROM)) {
            struct buffer full = {0};
            buffer_printf(&full, "%s/%s", path, member->path);
            ARRAY_PUSH(found, (struct media_path){(char *)full.bytes, wanted});
        } else if (member->kind == kind && taken == most + 1) {
            buffer_printf(&found->warnings, "%s holds %zu %ss; the next is %s/%s\n", path, count,
                          file_kind_name(kind), path, member->path);
        }
    }
    return true;
}

/* Refuses a file whose contents show that it is meant for another command. */
static bool check_kind(const struct files *files, const char *path, enum file_kind wanted,
                       struct error *error)
{
    size_t size = 0;
    int descriptor = files_open(files, path, &size, NULL);
    if (descriptor >= 0) {
        close(descriptor);
    }
    struct buffer file = {0};
    if ((wanted != FILE_DISK && wanted != FILE_TAPE && wanted != FILE_CARTRIDGE) ||
        size > MOST_SIZE_TO_CHECK || !files_read(files, path, &file, NULL)) {
        return true;
    }
    struct file_type type = file_type_of(path, file.bytes, file.size);
    buffer_free(&file);
    bool may_be =
        type.kind == wanted || type.kind == FILE_UNKNOWN || type.evidence != EVIDENCE_CONTENT ||
        (wanted == FILE_CARTRIDGE && (type.kind == FILE_ROM || type.kind == FILE_PROGRAM));
    return may_be || file_type_refuse(&type, wanted, error) ||
           error_prefix(error, "%.200s: ", path);
}

static bool find(const struct files *files, const char *path, enum file_kind wanted, size_t room,
                 struct media_paths *found, struct error *error)
{
    if (!is_archive(files, path)) {
        if (!check_kind(files, path, wanted, error)) {
            return false;
        }
        ARRAY_PUSH(found, (struct media_path){alloc_string(path), wanted});
        return true;
    }
    struct media_paths members = {0};
    bool ok = list_members(files, path, &members, error) &&
              find_in_archive(path, &members, wanted, room, found, error);
    media_paths_free(&members);
    return ok;
}

bool media_paths_find(const struct files *files, const char *path, enum file_kind wanted,
                      struct media_paths *found, struct error *error)
{
    return find(files, path, wanted, SIZE_MAX, found, error);
}

char *media_paths_find_one(const struct files *files, const char *path, enum file_kind wanted,
                           struct error *error)
{
    struct media_paths found = {0};
    find(files, path, wanted, 1, &found, error);
    char *one = found.count > 0 ? found.items[0].path : NULL;
    free(found.items);
    buffer_free(&found.warnings);
    return one;
}
