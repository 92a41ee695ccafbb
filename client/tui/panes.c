#include "client/tui/panes.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/tui/overlay.h"
#include "core/base/alloc.h"
#include "core/base/hex.h"
#include "core/base/utf8.h"
#include "protocol/command.h"
#include "protocol/registers.h"
#include "protocol/text_stream.h"

/* A pane's text. If there is more than fits, the rows around `focus` are shown. */
struct sheet {
    struct output output;
    const struct scene *scene;
    const cJSON *result;
    int height;
    int focus;
    int pinned; /* rows of headings */
};

static bool is_at_pc(const struct scene *scene, const cJSON *instruction)
{
    return field_integer(instruction, "address") ==
           field_integer(scene_result(scene, FEED_REGISTERS), "pc");
}

static const cJSON *current_instruction(const struct scene *scene)
{
    const cJSON *row;
    cJSON_ArrayForEach (row, field_get(scene_result(scene, FEED_CODE), "instructions")) {
        if (is_at_pc(scene, row)) {
            return row;
        }
    }
    return NULL;
}

static bool shows_source(const struct scene *scene)
{
    return !scene->prefers_disassembly && field_get(current_instruction(scene), "line") &&
           cJSON_GetArraySize(field_get(scene_result(scene, FEED_SOURCE), "lines"));
}

static bool is_on_line(const cJSON *breakpoint, const cJSON *listing, const cJSON *row)
{
    return field_integer(breakpoint, "line") == field_integer(row, "line") &&
           strcmp(field_text(breakpoint, "file"), field_text(listing, "file")) == 0;
}

static bool is_on_instruction(const cJSON *breakpoint, const cJSON *row)
{
    const char *space = field_text(breakpoint, "space");
    if (strncmp(space, "module:", strlen("module:")) == 0) {
        return strcasecmp(strchr(space, ':') + 1, field_text(row, "module")) == 0 &&
               field_integer(breakpoint, "address") == field_integer(row, "offset");
    }
    return strcmp(space, "physical") != 0 && field_get(breakpoint, "address") &&
           field_integer(breakpoint, "address") == field_integer(row, "address");
}

/* On Level 2, other processes have other code at the same address. */
static bool is_for_another_process(const struct scene *scene, const cJSON *breakpoint)
{
    const char *space = field_text(breakpoint, "space");
    const cJSON *process;
    cJSON_ArrayForEach (process, field_get(scene_result(scene, FEED_PROCESSES), "processes")) {
        if (field_is_true(process, "current") && strncmp(space, "pid:", strlen("pid:")) == 0) {
            return strtoll(space + strlen("pid:"), NULL, 10) != field_integer(process, "pid");
        }
    }
    return false;
}

static bool has_breakpoint(const struct scene *scene, enum feed feed, const cJSON *row)
{
    const cJSON *breakpoint;
    cJSON_ArrayForEach (breakpoint,
                        field_get(scene_result(scene, FEED_BREAKPOINTS), "breakpoints")) {
        if (strcmp(field_text(breakpoint, "kind"), "exec") == 0 &&
            field_is_true(breakpoint, "enabled") && !is_for_another_process(scene, breakpoint) &&
            (feed == FEED_SOURCE ? is_on_line(breakpoint, scene_result(scene, feed), row)
                                 : is_on_instruction(breakpoint, row))) {
            return true;
        }
    }
    return false;
}

static void write_margin(struct sheet *sheet, bool is_breakpoint, bool is_current)
{
    output_style(&sheet->output, STYLE_ERROR);
    output_text(&sheet->output, is_breakpoint ? "*" : " ");
    output_style(&sheet->output, is_current ? STYLE_CURRENT : STYLE_ADDRESS);
    output_text(&sheet->output, is_current ? ">" : " ");
}

static void write_source(struct sheet *sheet)
{
    const cJSON *listing = scene_result(sheet->scene, FEED_SOURCE);
    long long current = field_integer(current_instruction(sheet->scene), "line");
    int index = 0;
    const cJSON *row;
    cJSON_ArrayForEach (row, field_get(listing, "lines")) {
        long long line = field_integer(row, "line");
        write_margin(sheet, has_breakpoint(sheet->scene, FEED_SOURCE, row), line == current);
        output_printf(&sheet->output, "%4lld  ", line);
        output_style(&sheet->output, line == current ? STYLE_CURRENT : STYLE_PLAIN);
        output_lines(&sheet->output, field_text(row, "text"));
        output_printf(&sheet->output, "\n");
        sheet->focus = line == current ? index : sheet->focus;
        index++;
    }
}

static void write_disassembly(struct sheet *sheet)
{
    struct output *output = &sheet->output;
    int index = 0;
    const cJSON *row;
    cJSON_ArrayForEach (row, field_get(sheet->result, "instructions")) {
        bool is_current = is_at_pc(sheet->scene, row);
        if (field_get(row, "label")) {
            output_style(output, STYLE_NAME);
            output_template(output, "{label}:\n", row);
            index++;
        }
        write_margin(sheet, has_breakpoint(sheet->scene, FEED_CODE, row), is_current);
        command_render_instruction(output, row, is_current ? STYLE_CURRENT : STYLE_PLAIN);
        sheet->focus = is_current ? index : sheet->focus;
        index++;
    }
}

static void write_code(struct sheet *sheet)
{
    if (shows_source(sheet->scene)) {
        write_source(sheet);
    } else {
        write_disassembly(sheet);
    }
}

static void write_registers(struct sheet *sheet)
{
    const struct scene *scene = sheet->scene;
    bool running = field_is_true(scene_result(scene, FEED_STATUS), "running");
    registers_print(&sheet->output, sheet->result, running ? NULL : scene->earlier_registers);
}

static void write_stack(struct sheet *sheet)
{
    struct output *output = &sheet->output;
    const char *hex = field_text(sheet->result, "data");
    uint8_t pair[2];
    for (size_t offset = 0; hex_decode(pair, hex + 2 * offset, 2); offset += 2) {
        output_style(output, STYLE_DIM);
        output_printf(output, "%3zu,s ", offset);
        output_style(output, STYLE_ADDRESS);
        output_printf(output, "$%04llX",
                      (field_integer(sheet->result, "address") + (long long)offset) & 0xFFFF);
        output_style(output, STYLE_PLAIN);
        output_printf(output, "  %02X%02X\n", pair[0], pair[1]);
    }
}

static void write_memory(struct sheet *sheet)
{
    table_print_memory(&sheet->output, sheet->result);
}

static void write_processes(struct sheet *sheet)
{
    const cJSON *processes = field_get(sheet->result, "processes");
    table_print(&sheet->output,
                COLUMNS({"", "{current?>}", STYLE_CURRENT}, {"PID", "{pid}"}, {"Par", "{parent}"},
                        {"State", "{state}"}, {"Module", "{module}", STYLE_NAME}),
                processes);
    sheet->pinned = 1;
    int index = 0;
    const cJSON *row;
    cJSON_ArrayForEach (row, processes) {
        sheet->focus = field_is_true(row, "current") ? index : sheet->focus;
        index++;
    }
}

static void write_dat(struct sheet *sheet)
{
    enum { SLOTS_PER_ROW = 4 };
    struct output *output = &sheet->output;
    long long slot = 0;
    const cJSON *block;
    cJSON_ArrayForEach (block, field_get(sheet->result, "blocks")) {
        output_style(output, STYLE_ADDRESS);
        output_printf(output, " %04llX ", slot * field_integer(sheet->result, "block_size"));
        output_style(output, cJSON_IsNumber(block) ? STYLE_HEADING : STYLE_DIM);
        output_template(output, "[{.:x2}|..]", block);
        output_style(output, STYLE_PLAIN);
        output_printf(output, "%s", ++slot % SLOTS_PER_ROW ? " " : "\n");
    }
}

static void write_screen(struct sheet *sheet)
{
    int index = 0;
    int last_used = 0;
    const cJSON *row;
    cJSON_ArrayForEach (row, field_get(sheet->result, "spans")) {
        const cJSON *span;
        cJSON_ArrayForEach (span, row) {
            const char *text = field_text(span, "text");
            output_colours(&sheet->output, field_integer(span, "foreground"),
                           field_integer(span, "background"));
            output_text(&sheet->output, text);
            last_used = text[strspn(text, " ")] ? index : last_used;
        }
        output_printf(&sheet->output, "\n");
        index++;
    }
    if (!index && (!sheet->scene->wants_picture || sheet->scene->replies[FEED_PICTURE])) {
        output_style(&sheet->output, STYLE_DIM);
        output_text(&sheet->output, " a graphics mode: try screenshot or output");
    }
    /* Text grows downwards, so the last row in use goes at the bottom. */
    sheet->focus = last_used + 1 - sheet->height + sheet->height / 3;
}

static const struct {
    enum feed feed;
    const char *title; /* a template over the result */
    void (*write)(struct sheet *sheet);
} panes[PANE_COUNT] = {
    [PANE_CODE] = {FEED_CODE, NULL, write_code},
    [PANE_REGISTERS] = {FEED_REGISTERS, " Registers ", write_registers},
    [PANE_STACK] = {FEED_STACK, " Stack ", write_stack},
    [PANE_MEMORY] = {FEED_MEMORY, NULL, write_memory},
    [PANE_PROCESSES] = {FEED_PROCESSES, " Processes ", write_processes},
    [PANE_DAT] = {FEED_DAT, " DAT image[ of process {pid!}] ", write_dat},
    [PANE_SCREEN] = {FEED_SCREEN, " Screen ", write_screen},
};

/* Breaks a message into rows at its spaces. */
static void write_error(struct sheet *sheet, const char *message)
{
    char *text = alloc_string(message);
    char *rest;
    size_t column = 0;
    output_style(&sheet->output, STYLE_DIM);
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (column && column + 1 + utf8_count(word) > (size_t)sheet->output.width) {
            output_printf(&sheet->output, "\n");
            output_style(&sheet->output, STYLE_DIM);
            column = 0;
        }
        output_text(&sheet->output, " ");
        output_text(&sheet->output, word);
        column += 1 + utf8_count(word);
    }
    free(text);
}

static void paint_picture(const cJSON *picture, struct terminal_graphics graphics, struct box box)
{
    const struct drawing_room room = {box.width, box.height};
    const struct drawing drawing = drawing_of(picture, graphics, room);
    overlay_place(drawing, box.x + (box.width - drawing.columns) / 2, box.y);
}

void pane_paint_contents(enum pane pane, const struct scene *scene, struct box box)
{
    const cJSON *picture = field_get(scene_result(scene, FEED_PICTURE), "picture");
    if (pane == PANE_SCREEN && picture && scene->wants_picture) {
        paint_picture(picture, scene->graphics, box);
        return;
    }
    struct text_stream stream;
    struct sheet sheet = {{text_open(&stream), true, box.width},
                          scene,
                          scene_result(scene, panes[pane].feed),
                          box.height};
    if (sheet.result) {
        panes[pane].write(&sheet);
    } else {
        write_error(&sheet, field_text(scene->replies[panes[pane].feed], "error.message"));
    }
    char *text = text_close(&stream);

    int rows = 0;
    for (const char *feed = strchr(text, '\n'); feed; feed = strchr(feed + 1, '\n')) {
        rows++;
    }
    int skipped = sheet.focus - box.height / 3;
    skipped = skipped < rows - box.height ? skipped : rows - box.height;
    const char *line = text;
    for (int row = 0; *line && row < box.height;) {
        bool is_skipped = row == sheet.pinned && skipped-- > 0;
        line = paint_line((struct box){box.x, box.y + row, is_skipped ? 0 : box.width}, line, 0);
        row += !is_skipped;
    }
    free(text);
}

static char *make_title(enum pane pane, const struct scene *scene)
{
    if (pane == PANE_CODE && shows_source(scene)) {
        return template_expand(" {file:/}[ in {symbol}] ", current_instruction(scene));
    }
    if (pane == PANE_CODE) {
        return template_expand(" Disassembly[ at {symbol}] ", current_instruction(scene));
    }
    if (pane == PANE_MEMORY) {
        cJSON *view = cJSON_CreateObject();
        cJSON_AddStringToObject(view, "address", scene_memory_address(scene));
        cJSON_AddStringToObject(view, "space", scene->memory_space);
        char *title = template_expand(" Memory at {address}[ in {space}] ", view);
        cJSON_Delete(view);
        return title;
    }
    return template_expand(panes[pane].title, scene_result(scene, panes[pane].feed));
}

void pane_paint(enum pane pane, const struct scene *scene, struct box box)
{
    char *title = make_title(pane, scene);
    pane_paint_contents(pane, scene, paint_frame(box, title));
    free(title);
}
