#include "server/load/programs.h"

#include <stdlib.h>
#include <string.h>

#include "core/asm/tables.h"
#include "core/base/text.h"
#include "core/debug/names/names.h"
#include "core/media/boot_rom.h"
#include "protocol/json.h"
#include "server/load/media_paths.h"
#include "server/load/module_builds.h"
#include "server/load/symbol_store.h"
#include "server/save/loaded_files.h"

struct includes {
    struct daemon *daemon;
    const struct files *files;
};

static bool read_include(void *context, const char *path, struct buffer *contents,
                         struct error *error)
{
    const struct includes *includes = context;
    bool is_read = files_read(includes->files, path, contents, error);
    if (is_read) {
        loaded_files_add(includes->daemon, includes->files, path);
    }
    return is_read;
}

static bool take_assembly(const struct asm_program *assembly, struct program_file *file,
                          struct error *error)
{
    struct buffer modules = {0};
    for (size_t i = 0; i < assembly->segments.count; i++) {
        const struct asm_segment *segment = &assembly->segments.items[i];
        if (segment->is_module) {
            buffer_append(&modules, segment->bytes, segment->size);
            ARRAY_PUSH(&file->tables, asm_symbol_table(assembly, (int)i));
        }
    }
    bool ok = true;
    if (modules.size > 0) {
        ok = program_parse(PROGRAM_OS9, modules.bytes, modules.size, 0, &file->program, error);
    } else {
        file->program = (struct program){.has_entry = true, .entry = assembly->entry};
        for (size_t i = 0; i < assembly->segments.count && ok; i++) {
            const struct asm_segment *segment = &assembly->segments.items[i];
            ok =
                program_add(&file->program, segment->address, segment->bytes, segment->size, error);
        }
        ARRAY_PUSH(&file->tables, asm_symbol_table(assembly, ASM_NO_MODULE));
    }
    buffer_free(&modules);
    return ok && (file->program.size > 0 || error_set(error, "the source makes no bytes to load"));
}

static void print_all_but_last(const struct buffer *errors, struct error *last)
{
    struct text_lines lines = text_lines_of(buffer_text(errors));
    for (struct text_span line; text_next_line(&lines, &line);) {
        if (lines.number > 1) {
            daemon_print(last->message);
        }
        error_format(last, "%.*s", (int)line.length, line.start);
    }
}

static bool assemble(struct daemon *daemon, const struct program_request *request, const char *path,
                     const struct buffer *source, struct program_file *file, struct error *error)
{
    struct buffer errors = {0};
    struct asm_options options = {.read_file = read_include,
                                  .context = &(struct includes){daemon, request->files},
                                  .all_errors = &errors,
                                  .include_dirs = request->include_dirs,
                                  .defines = request->defines,
                                  .origin = request->address,
                                  .only_6809 = request->cpu == CPU_6809};
    struct asm_program assembly;
    if (!asm_assemble(path, source->bytes, source->size, &options, &assembly, error)) {
        if (request->prints_errors) {
            print_all_but_last(&errors, error);
        } else if (daemon && errors.size > 0) {
            errors.bytes[errors.size - 1] = '\0'; /* the last newline */
            daemon_broadcast(daemon, "assembly_failed",
                             json_with_text("errors", buffer_text(&errors)));
        }
        buffer_free(&errors);
        return false;
    }
    file->is_source = true;
    bool ok = take_assembly(&assembly, file, error) || error_prefix(error, "%s: ", request->path);
    asm_program_free(&assembly);
    return ok;
}

/* A file with no address of its own starts where its listing's first byte is. */
static bool place_raw(const struct buffer *bytes, struct program_file *file, struct error *error)
{
    const struct symbol_table *table = file->tables.count == 1 ? file->tables.items[0] : NULL;
    if (table && !symbols_module(table) && symbols_line_count(table) > 0) {
        uint16_t address = symbols_get_line(table, 0)->address;
        return program_parse(PROGRAM_RAW, bytes->bytes, bytes->size, address, &file->program,
                             error);
    }
    const char *advice = "to load it as raw bytes, give an address (--address, or load FILE at "
                         "ADDRESS) or put its listing beside it";
    struct error damage;
    if (bytes->bytes[0] == 0 &&
        !program_parse(PROGRAM_DECB, bytes->bytes, bytes->size, 0, &file->program, &damage)) {
        return error_set(error, "%s; %s", damage.message, advice);
    }
    return error_set(error, "its contents are of no known format; %s", advice);
}

static void describe_program(const struct program *program, struct symbol_request *request,
                             struct os9_header *header, struct symbol_module *module)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct program_segment *segment = &program->segments.items[i];
        uint32_t end = segment->address + (uint32_t)segment->bytes.size;
        symbol_range_include(&request->extent, (struct symbol_range){segment->address, end});
    }
    const struct buffer *first =
        program->format == PROGRAM_OS9 ? &program->segments.items[0].bytes : NULL;
    if (first && os9_parse_header(first->bytes, first->size, header, NULL)) {
        *module = (struct symbol_module){header->name, header->size};
        request->module = module;
    }
}

static void check_modules(struct daemon *daemon, const struct program_file *file)
{
    for (size_t i = 0; i < file->tables.count; i++) {
        const struct symbol_module *module = symbols_module(file->tables.items[i]);
        for (size_t j = 0; module && j < file->program.segments.count; j++) {
            const struct buffer *bytes = &file->program.segments.items[j].bytes;
            struct os9_header header;
            if (os9_parse_header(bytes->bytes, bytes->size, &header, NULL) &&
                os9_names_match(header.name, module->name)) {
                module_builds_check_crc(daemon, file->tables.items[i], header.crc);
            }
        }
    }
}

static bool read_binary(struct daemon *daemon, const struct program_request *request,
                        const char *path, const struct buffer *bytes, struct program_file *file,
                        struct error *error)
{
    /* A boot ROM may start with a module, and is still raw if it is given an address. */
    enum program_format format =
        request->has_format ? request->format
        : request->has_address && boot_rom_recognise(bytes->bytes, bytes->size)
            ? PROGRAM_RAW
            : program_recognise(bytes->bytes, bytes->size);
    bool is_placed = format != PROGRAM_RAW || request->has_address || bytes->size == 0;
    if (format != PROGRAM_RAW && request->has_address) {
        return error_set(
            error,
            "a file of format %s gives its own addresses; to place it as it is, choose format raw",
            program_format_names[format]);
    }
    if (is_placed && !program_parse(format, bytes->bytes, bytes->size, request->address,
                                    &file->program, error)) {
        return false;
    }
    if (daemon && *file->program.warning.message) {
        daemon_warn(daemon, "%s: %s", request->path, file->program.warning.message);
    }
    struct symbol_request symbols = {&path, format == PROGRAM_ELF, path, .image = bytes};
    struct os9_header header;
    struct symbol_module module;
    describe_program(&file->program, &symbols, &header, &module);
    struct symbol_result result;
    if (!symbol_store_read(daemon, request->files, &symbols, &result, error)) {
        return false;
    }
    file->tables = result.tables;
    check_modules(daemon, file);
    return is_placed || place_raw(bytes, file, error);
}

struct program_request programs_request_of(const struct options *options, const char *path,
                                           enum cpu_model cpu)
{
    bool has_address = options->address != ADDRESS_NONE;
    return (struct program_request){.path = path,
                                    .cpu = cpu,
                                    .has_address = has_address,
                                    .address = has_address ? (uint16_t)options->address : 0,
                                    .include_dirs = options->include_dirs.items,
                                    .defines = options->defines.items,
                                    .prints_errors = true};
}

/* The image of a ROM may be loaded raw, and so may anything whose kind was only a guess. */
static bool may_be_program(const struct file_type *type, const struct program_request *request)
{
    return type->kind == FILE_PROGRAM || type->kind == FILE_UNKNOWN || type->kind == FILE_ROM ||
           type->kind == FILE_CARTRIDGE ||
           (type->evidence == EVIDENCE_SIZE && request->has_address);
}

static bool read_basic(struct daemon *daemon, const struct program_request *request,
                       const struct buffer *bytes, struct program_file *file, struct error *error)
{
    file->is_basic = true;
    if (!basic_file_read(bytes->bytes, bytes->size, &file->basic, error)) {
        return error_prefix(error, "%s: ", request->path);
    }
    if (daemon && *file->basic.warning.message) {
        daemon_warn(daemon, "%s: %s", request->path, file->basic.warning.message);
    }
    return true;
}

static bool read_program(struct daemon *daemon, const struct program_request *request,
                         struct program_file *file, struct error *error)
{
    struct buffer bytes = {0};
    char *path = files_read(request->files, request->path, &bytes, error)
                     ? files_resolve(request->files, request->path, error)
                     : NULL;
    bool ok = path != NULL;
    struct file_type type = ok && !request->has_format ? file_type_of(path, bytes.bytes, bytes.size)
                                                       : (struct file_type){FILE_PROGRAM};
    if (type.is_source) {
        ok = assemble(daemon, request, path, &bytes, file, error);
    } else if (type.is_basic && !request->has_address) {
        ok = read_basic(daemon, request, &bytes, file, error);
    } else if (type.kind == FILE_SYMBOLS) {
        ok = error_set(error, "%s holds symbols, not a program: use `symbols load`", request->path);
    } else if (!may_be_program(&type, request)) {
        file_type_refuse(&type, FILE_PROGRAM, error);
        ok = error_prefix(error, "%s: ", request->path);
    } else if (ok && !read_binary(daemon, request, path, &bytes, file, error)) {
        ok = error_prefix(error, "%s: ", request->path);
    }
    if (ok) {
        loaded_files_add(daemon, request->files, path);
    } else {
        programs_free(file);
    }
    free(path);
    buffer_free(&bytes);
    return ok;
}

static struct program_origin origin_of(const struct program_request *request)
{
    struct program_origin origin = {0};
    if (files_are_in_memory(request->files)) {
        return origin;
    }
    origin.path = files_resolve(request->files, request->path, NULL);
    origin.is_confined = request->files && !request->files->also;
    origin.settings = (struct program_request){.cpu = request->cpu,
                                               .has_format = request->has_format,
                                               .format = request->format,
                                               .has_address = request->has_address,
                                               .address = request->address};
    for (const char *const *folder = request->include_dirs; folder && *folder; folder++) {
        char *real = files_resolve(request->files, *folder, NULL);
        string_list_add(&origin.include_dirs, real ? real : *folder);
        free(real);
    }
    string_list_add_all(&origin.defines, request->defines);
    return origin;
}

struct program_origin program_origin_copy(const struct program_origin *origin)
{
    struct program_origin copy = {alloc_string(origin->path), origin->is_confined,
                                  origin->settings};
    string_list_add_all(&copy.include_dirs, origin->include_dirs.items);
    string_list_add_all(&copy.defines, origin->defines.items);
    return copy;
}

struct program_request program_origin_request(const struct program_origin *origin,
                                              const struct files *files)
{
    struct program_request request = origin->settings;
    request.files = files;
    request.path = origin->path;
    request.include_dirs = origin->include_dirs.items;
    request.defines = origin->defines.items;
    return request;
}

void program_origin_free(struct program_origin *origin)
{
    free(origin->path);
    string_list_free(&origin->include_dirs);
    string_list_free(&origin->defines);
    *origin = (struct program_origin){0};
}

bool programs_read(struct daemon *daemon, const struct program_request *request,
                   struct program_file *file, struct error *error)
{
    *file = (struct program_file){0};
    bool is_verbatim = request->has_format && request->format == PROGRAM_RAW;
    char *path = is_verbatim
                     ? alloc_string(request->path)
                     : media_paths_find_one(request->files, request->path, FILE_PROGRAM, error);
    struct program_request found = *request;
    found.path = path;
    bool ok = path && read_program(daemon, &found, file, error);
    if (ok) {
        file->origin = origin_of(&found);
    }
    free(path);
    return ok;
}

void programs_free(struct program_file *file)
{
    program_free(&file->program);
    basic_file_free(&file->basic);
    symbol_tables_free(&file->tables);
    program_origin_free(&file->origin);
}
