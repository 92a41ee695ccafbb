#include "core/symbols/symbol_group.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/file_search.h"
#include "core/symbols/object_placement.h"

static const char *const suffixes[] = {".lst", ".list", ".LST", ".map",
                                       ".MAP", ".sym",  ".SYM", ".exp"};
enum { LISTING_SUFFIXES = 2 }; /* the first few of those, which a search tries in either case */

static void free_input(struct symbol_input *input)
{
    listing_free(&input->listing);
    map_free(&input->map);
    buffer_free(&input->contents);
    free(input->path);
    free(input);
}

static struct symbol_input *parse_input(const struct symbol_group *group, const char *path,
                                        const struct buffer *bytes, struct error *error)
{
    struct symbol_input *input = alloc_zeroed(1, sizeof *input);
    input->path = symbol_host_resolve(group->host, path);
    input->listing = (struct listing){input->path, group->host};
    if (!symbol_input_parse(input, bytes, error)) {
        free_input(input);
        error_format_prefix(error, "%s: ", path);
        return NULL;
    }
    input->is_object = listing_is_relocatable(&input->listing);
    return input;
}

static bool has_input(const struct symbol_group *group, const char *path)
{
    char *real = symbol_host_resolve(group->host, path);
    bool is_there = false;
    for (size_t i = 0; i < group->inputs.count && !is_there; i++) {
        is_there = strcmp(group->inputs.items[i]->path, real) == 0;
    }
    free(real);
    return is_there;
}

static void add_input(struct symbol_group *group, struct symbol_input *input)
{
    ARRAY_PUSH(&group->inputs, input);
    if (!group->linker_map && input->map.sections.count > 0) {
        group->linker_map = input;
    }
}

/* Returns NULL for a file that the group has, that is not there, or that has a fault. */
static struct symbol_input *read_optional(const struct symbol_group *group, const char *path,
                                          bool warns)
{
    const struct symbol_host *host = group->host;
    struct buffer bytes = {0};
    struct symbol_input *input = NULL;
    if (group->inputs.count < SYMBOL_FILES_MAX && host->read(host->context, path, &bytes) &&
        !has_input(group, path)) {
        struct error error;
        input = parse_input(group, path, &bytes, &error);
        if (!input && warns) {
            symbol_host_warn(host, "%s; it is left out", error.message);
        }
    }
    buffer_free(&bytes);
    return input;
}

static bool add_beside(struct symbol_group *group, const char *neighbour, struct text_span stem,
                       const char *suffix)
{
    char *path = path_beside(neighbour, stem, suffix);
    struct symbol_input *input = read_optional(group, path, true);
    if (input) {
        add_input(group, input);
    }
    free(path);
    return input != NULL;
}

/* Beside game.bin these are game.lst, game.bin.lst and so on. */
static void add_companions(struct symbol_group *group, const char *path)
{
    struct text_span name = path_base(text_span_of(path));
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        if (!add_beside(group, path, path_stem(name), suffixes[i]) &&
            path_extension(name).length > 0) {
            add_beside(group, path, name, suffixes[i]);
        }
    }
}

/* A file from elsewhere joins the group only if it passes a test of its contents. */
struct trial {
    struct symbol_group *group;
    bool (*fits)(struct symbol_group *group, struct symbol_input *input);
    bool warns; /* of a file that has a fault */
};

static bool try_input(void *context, const char *path)
{
    const struct trial *trial = context;
    struct symbol_input *input = read_optional(trial->group, path, trial->warns);
    bool fits = input && trial->fits(trial->group, input);
    if (fits) {
        add_input(trial->group, input);
    } else if (input) {
        free_input(input);
    }
    return fits;
}

/* For game.o this looks for game.lst and game.o.lst. */
static bool search_for(struct trial *trial, const char *referrer, struct text_span name,
                       const char *suffix)
{
    struct file_search search = {trial->group->host, referrer, try_input, trial};
    char *shorter = path_beside("", path_stem(name), suffix);
    char *longer = path_beside("", name, suffix);
    bool is_found = file_search_by_name(&search, shorter) ||
                    (strcmp(shorter, longer) != 0 && file_search_by_name(&search, longer));
    free(shorter);
    free(longer);
    return is_found;
}

static bool search_for_listing(struct trial *trial, const char *referrer, struct text_span name)
{
    for (size_t i = 0; i < LISTING_SUFFIXES; i++) {
        if (search_for(trial, referrer, name, suffixes[i])) {
            return true;
        }
    }
    return false;
}

/* A program's file has all the listed bytes in order, with little else but headers and padding. */
static bool image_has_bytes(const struct buffer *image, const struct buffer *bytes)
{
    enum { HEADER_ALLOWANCE = 32 };
    size_t matched = 0;
    size_t others = 0;
    for (size_t i = 0; i < image->size; i++) {
        if (matched < bytes->size && image->bytes[i] == bytes->bytes[matched]) {
            matched++;
        } else {
            others += image->bytes[i] != 0 && image->bytes[i] != UINT8_MAX;
        }
    }
    return matched > 0 && matched == bytes->size && others <= HEADER_ALLOWANCE + matched / 4;
}

static bool lists_program(struct symbol_group *group, struct symbol_input *input)
{
    const struct buffer *image = group->request->image;
    uint32_t object = 0;
    if (input->is_object || input->listing.rows.count == 0) {
        return false;
    }
    if (image) {
        return image_has_bytes(image, &input->listing.bytes);
    }
    return group->inputs.count > 0 &&
           listing_find_object(&input->listing, &group->inputs.items[0]->map, &object);
}

/* A program at fixed addresses starts and ends where sections of its map do. */
static bool maps_program(struct symbol_group *group, struct symbol_input *input)
{
    const struct symbol_request *request = group->request;
    const struct map *map = &input->map;
    if (request->module) {
        return map_is_linked_module(map);
    }
    bool has_start = false;
    bool has_end = false;
    for (size_t i = 0; i < map->sections.count; i++) {
        has_start |= map->sections.items[i].range.start == request->extent.start;
        has_end |= map->sections.items[i].range.end == request->extent.end;
    }
    return has_start && has_end;
}

static bool maps_an_object(struct symbol_group *group, struct symbol_input *input)
{
    uint32_t object = 0;
    for (size_t i = 0; i < group->inputs.count && input->map.sections.count > 0; i++) {
        const struct symbol_input *other = group->inputs.items[i];
        if (other->is_object && listing_find_object(&other->listing, &input->map, &object)) {
            return true;
        }
    }
    return false;
}

/* Gives a listing its object in the linker's map, unless another listing has that object. */
static bool link_listing(struct symbol_group *group, struct symbol_input *input)
{
    struct map *map = &group->linker_map->map;
    input->is_linked = input->is_object &&
                       listing_find_object(&input->listing, map, &input->object) &&
                       !map->objects.items[input->object].is_listed;
    if (input->is_linked) {
        map->objects.items[input->object].is_listed = true;
    }
    return input->is_linked;
}

static void find_linker_map(struct symbol_group *group, const char *listing)
{
    const struct symbol_request *request = group->request;
    struct trial trial = {group, maps_an_object};
    for (size_t i = request->earlier_count; i-- > 0;) {
        if (try_input(&trial, request->earlier[i])) {
            return;
        }
    }
    file_search_by_extension(&(struct file_search){group->host, listing, try_input, &trial},
                             ".map");
}

struct module_search {
    struct symbol_group *group;
    struct symbol_input *object;
};

static bool try_module(void *context, const char *path)
{
    const struct module_search *search = context;
    const struct symbol_host *host = search->group->host;
    struct symbol_input *object = search->object;
    struct buffer bytes = {0};
    object->is_linked = host->read(host->context, path, &bytes) &&
                        object_place_in_module(&object->listing, &bytes, &object->map);
    buffer_free(&bytes);
    if (object->is_linked) {
        search->group->linker_map = object;
        search->group->linked_module = alloc_string(path);
    }
    return object->is_linked;
}

/* With no map, grep.o.lst is placed in the program that is being loaded, or in the file grep. */
static void find_linked_module(struct symbol_group *group, struct symbol_input *object)
{
    struct module_search search = {group, object};
    struct text_span name = path_stem(path_stem(path_base(text_span_of(object->path))));
    char *module = path_beside("", name, "");
    if (group->request->program) {
        try_module(&search, group->request->program);
    } else {
        file_search_by_name(&(struct file_search){group->host, object->path, try_module, &search},
                            module);
    }
    free(module);
}

static bool is_readable(void *context, const char *path)
{
    const struct symbol_host *host = context;
    return host->modified && host->modified(host->context, path) != 0;
}

/* Libraries have no listings, so only an object with a source in the project is worth a warning. */
static void warn_if_unlisted(const struct symbol_group *group, struct text_span object)
{
    static const char *const extensions[] = {".c", ".asm", ".s", ".as"};
    struct file_search search = {group->host, group->linker_map->path, is_readable,
                                 (void *)group->host};
    bool has_source = false;
    for (size_t i = 0; i < COUNT_OF(extensions) && !has_source; i++) {
        char *source = path_beside("", path_stem(path_base(object)), extensions[i]);
        has_source = file_search_by_name(&search, source);
        if (has_source) {
            symbol_host_warn(group->host,
                             "%s has no lines, because no listing that agrees with %s was found",
                             source, group->linker_map->path);
        }
        free(source);
    }
}

static void find_object_listings(struct symbol_group *group)
{
    const struct symbol_input *map = group->linker_map;
    for (size_t i = 0; i < group->inputs.count; i++) {
        struct symbol_input *input = group->inputs.items[i];
        if (input->is_object && !link_listing(group, input) &&
            !listing_find_object(&input->listing, &map->map, &input->object)) {
            symbol_host_warn(group->host,
                             "%s is of no object in %s, or of another build; it is left out",
                             input->path, map->path);
        }
    }
    struct trial trial = {group, link_listing};
    for (size_t i = group->request->earlier_count; i-- > 0;) {
        try_input(&trial, group->request->earlier[i]);
    }
    const struct map_object *objects = map->map.objects.items;
    size_t count = MIN_OF(map->map.objects.count, SYMBOL_FILES_MAX);
    bool has_lines = false;
    trial.warns = true;
    for (size_t i = 0; i < count; i++) {
        if (!objects[i].is_listed) {
            search_for_listing(&trial, map->path, objects[i].name);
        }
        has_lines |= objects[i].is_listed;
    }
    for (size_t i = 0; i < count && has_lines; i++) {
        if (!objects[i].is_listed) {
            warn_if_unlisted(group, objects[i].name);
        }
    }
}

/* Looks further afield for the listing or the linker's map that did not lie beside `first`. */
static void find_distant_files(struct symbol_group *group, const char *first)
{
    struct symbol_input *described = NULL; /* a file that gives lines, or leads to them */
    for (size_t i = 0; i < group->inputs.count && !described; i++) {
        struct symbol_input *input = group->inputs.items[i];
        described = input->listing.rows.count > 0 || input->format == SYMBOLS_ELF ? input : NULL;
    }
    struct text_span name = path_base(text_span_of(first));
    if (described && described->is_object) {
        find_linker_map(group, described->path);
        if (!group->linker_map) {
            find_linked_module(group, described);
        }
    } else if (!described &&
               !search_for_listing(&(struct trial){group, lists_program}, first, name) &&
               group->request->program) {
        search_for(&(struct trial){group, maps_program}, first, name, ".map");
    }
}

static bool add_required(struct symbol_group *group, const char *path, struct error *error)
{
    struct buffer bytes = {0};
    struct symbol_input *input = NULL;
    if (group->host->read(group->host->context, path, &bytes)) {
        input = parse_input(group, path, &bytes, error);
    } else {
        error_format(error, "cannot read %s", path);
    }
    if (input) {
        add_input(group, input);
    }
    buffer_free(&bytes);
    return input != NULL;
}

bool symbol_group_gather(struct symbol_group *group, struct error *error)
{
    const struct symbol_request *request = group->request;
    for (size_t i = 0; i < request->path_count; i++) {
        if (!add_required(group, request->paths[i], error)) {
            return false;
        }
    }
    const char *first =
        request->program || request->path_count == 0 ? request->program : *request->paths;
    if (first) {
        add_companions(group, first);
    }
    if (first && !group->linker_map) {
        find_distant_files(group, first);
    }
    if (group->linker_map && !group->linked_module) {
        find_object_listings(group);
    }
    return true;
}

void symbol_group_free(struct symbol_group *group)
{
    for (size_t i = 0; i < group->inputs.count; i++) {
        free_input(group->inputs.items[i]);
    }
    free(group->inputs.items);
    free(group->linked_module);
}
