/*
 * A tool of the build: `embed OUTPUT.c FOLDER SOURCE...` assembles each source in the folder, and
 * writes the results, with their symbols and source text, as the C data of images.h.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/firmware/images.h"

struct output {
    struct buffer text;
    ARRAY_OF(char *) paths; /* of the files whose text is written already */
};

static bool read_source(void *folder, const char *path, struct buffer *contents,
                        struct error *error)
{
    struct buffer real = {0};
    buffer_printf(&real, "%s/%s", (const char *)folder, path + strlen(FIRMWARE_FOLDER));
    FILE *file = fopen(buffer_text(&real), "rb");
    buffer_free(&real);
    if (!file) {
        return error_set(error, "%s: %s", path, strerror(errno));
    }
    for (int byte; (byte = fgetc(file)) != EOF;) {
        buffer_append_byte(contents, (uint8_t)byte);
    }
    (void)fclose(file);
    return true;
}

static void write_bytes(struct buffer *text, const uint8_t *bytes, size_t size)
{
    buffer_append_text(text, "[] = {");
    for (size_t i = 0; i < size; i++) {
        buffer_printf(text, "%s%u,", i % 32 == 0 ? "\n" : "", bytes[i]);
    }
    buffer_append_text(text, "};\n");
}

/* Returns the number of the array that holds the file's text, which several programs may share. */
static size_t write_text(struct output *output, const struct asm_file *file)
{
    for (size_t i = 0; i < output->paths.count; i++) {
        if (strcmp(output->paths.items[i], file->path) == 0) {
            return i;
        }
    }
    buffer_printf(&output->text, "static const char text%zu", output->paths.count);
    write_bytes(&output->text, (const uint8_t *)file->text, strlen(file->text) + 1);
    ARRAY_PUSH(&output->paths, alloc_string(file->path));
    return output->paths.count - 1;
}

static void write_files(struct output *output, const struct asm_program *program, int id)
{
    struct buffer rows = {0};
    for (size_t i = 0; i < program->files.count; i++) {
        const struct asm_file *file = &program->files.items[i];
        buffer_printf(&rows, "{\"%s\", text%zu},\n", file->path, write_text(output, file));
    }
    buffer_printf(&output->text, "static const struct asm_file files%d[] = {\n%s};\n", id,
                  buffer_text(&rows));
    buffer_free(&rows);
}

static void write_segments(struct buffer *text, const struct asm_program *program, int id)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        buffer_printf(text, "static const uint8_t bytes%d_%zu", id, i);
        write_bytes(text, program->segments.items[i].bytes, program->segments.items[i].size);
    }
    buffer_printf(text, "static const struct asm_segment segments%d[] = {\n", id);
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct asm_segment *segment = &program->segments.items[i];
        buffer_printf(text, "{%u, %d, bytes%d_%zu, %zu},\n", segment->address, segment->is_module,
                      id, i, segment->size);
    }
    buffer_append_text(text, "};\n");
}

static void write_place(struct buffer *text, struct asm_place place)
{
    buffer_printf(text, "{%lu, %lu, %lu}, ", (unsigned long)place.file, (unsigned long)place.line,
                  (unsigned long)place.call);
}

static void write_symbols_and_lines(struct buffer *text, const struct asm_program *program, int id)
{
    buffer_printf(text, "static const struct asm_symbol symbols%d[] = {\n", id);
    for (size_t i = 0; i < program->symbols.count; i++) {
        const struct asm_symbol *symbol = &program->symbols.items[i];
        buffer_printf(text, "{\"%s\", %ld, %d, %d, %u, %u, %d, %d},\n", symbol->name,
                      (long)symbol->value, symbol->kind, symbol->module, symbol->size,
                      symbol->element_size, symbol->is_text, symbol->is_local);
    }
    buffer_printf(text, "};\nstatic const struct asm_line lines%d[] = {\n", id);
    for (size_t i = 0; i < program->lines.count; i++) {
        const struct asm_line *line = &program->lines.items[i];
        buffer_printf(text, "{%u, %u, %d, ", line->address, line->size, line->module);
        write_place(text, line->place);
        buffer_printf(text, "%d},\n", line->is_code);
    }
    buffer_printf(text, "};\nstatic const struct asm_place calls%d[] = {\n", id);
    for (size_t i = 0; i < program->calls.count; i++) {
        write_place(text, program->calls.items[i]);
    }
    buffer_append_text(text, "{0}};\n"); /* C has no empty arrays */
}

static void write_program(struct output *output, const struct asm_program *program, int id)
{
    struct buffer *text = &output->text;
    write_files(output, program, id);
    write_segments(text, program, id);
    write_symbols_and_lines(text, program, id);
    buffer_printf(text, "static const struct asm_program program%d = {\n", id);
    buffer_printf(text, "{(void *)segments%d, %zu},\n", id, program->segments.count);
    buffer_printf(text, "{(void *)symbols%d, %zu},\n", id, program->symbols.count);
    buffer_printf(text, "{(void *)lines%d, %zu},\n", id, program->lines.count);
    buffer_printf(text, "{(void *)calls%d, %zu},\n", id, program->calls.count);
    buffer_printf(text, "{(void *)files%d, %zu},\n%u};\n", id, program->files.count,
                  program->entry);
}

static bool embed(struct output *output, char *folder, const char *source, int id,
                  struct error *error)
{
    const struct asm_options options = {
        .read_file = read_source, .context = folder, .only_6809 = true};
    struct buffer path = {0};
    struct buffer contents = {0};
    struct asm_program program;
    buffer_printf(&path, FIRMWARE_FOLDER "%s", source);
    bool is_done =
        read_source(folder, buffer_text(&path), &contents, error) &&
        asm_assemble(buffer_text(&path), contents.bytes, contents.size, &options, &program, error);
    if (is_done) {
        write_program(output, &program, id);
        asm_program_free(&program);
    }
    buffer_free(&contents);
    buffer_free(&path);
    return is_done;
}

static bool save(const char *path, const struct buffer *text, struct error *error)
{
    FILE *file = fopen(path, "wb");
    if (!file) {
        return error_set(error, "%s: %s", path, strerror(errno));
    }
    bool is_written = fwrite(text->bytes, 1, text->size, file) == text->size;
    return (fclose(file) == 0 && is_written) || error_set(error, "%s: %s", path, strerror(errno));
}

int main(int count, char **arguments)
{
    enum { OUTPUT = 1, FOLDER, FIRST_SOURCE };
    struct error error = {"usage: embed OUTPUT.c FOLDER SOURCE..."};
    struct output output = {0};
    bool is_done = count > FIRST_SOURCE;
    buffer_append_text(&output.text, "#include \"core/firmware/images.h\"\n");
    for (int i = FIRST_SOURCE; i < count && is_done; i++) {
        is_done = embed(&output, arguments[FOLDER], arguments[i], i, &error);
    }
    buffer_append_text(&output.text, "const struct firmware_image firmware_images[] = {\n");
    for (int i = FIRST_SOURCE; i < count; i++) {
        buffer_printf(&output.text, "{\"%s\", &program%d},\n", arguments[i], i);
    }
    buffer_append_text(&output.text, "{NULL}};\n");
    is_done = is_done && save(arguments[OUTPUT], &output.text, &error);
    if (!is_done) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    for (size_t i = 0; i < output.paths.count; i++) {
        free(output.paths.items[i]);
    }
    free(output.paths.items);
    buffer_free(&output.text);
    return is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
