#include "client/tui/tui.h"

#include <stdlib.h>
#include <string.h>

#include "client/clock.h"
#include "client/picture/drawing.h"
#include "client/tui/panes.h"
#include "client/tui/scrollback.h"
#include "core/base/alloc.h"
#include "protocol/text_stream.h"
#include "protocol/words.h"

enum {
    RUNNING_PERIOD_MS = 100,
    CONSOLE_PERIOD_MS = 30,
    STALE_DELAY_MS = 20, /* so that a script which steps fast is not slowed by our requests */
    FRAME_PERIOD_MS = 15,
    SILENCE_MS = 3000,
    LEAST_LOG_ROWS = 6,
    LEAST_PANE_ROWS = 7,
    LEAST_PANE_COLUMNS = 56,
};

struct tui {
    struct shell *shell;
    struct scene scene;
    struct scrollback log;
    size_t answer_start; /* the lines of the log that may cover the panes */
    size_t answer_end;
    char *input;
    int cursor;

    bool open;
    bool console;
    struct error key_refusal;
    int page;
    struct box screen;

    bool stale; /* the scene */
    bool dirty; /* the terminal */
    bool silent;
    unsigned reconnections; /* the shell's count when the scene last made requests */
    int64_t requested_at;
    int64_t painted_at;
};

struct tui *tui_create(struct shell *shell)
{
    struct tui *tui = alloc_zeroed(1, sizeof *tui);
    tui->shell = shell;
    tui->input = alloc_string("");
    return tui;
}

void tui_destroy(struct tui *tui)
{
    tui_close(tui);
    scene_free(&tui->scene);
    scrollback_free(&tui->log);
    free(tui->input);
    free(tui);
}

bool tui_open(struct tui *tui, bool marks_pastes)
{
    if (!tui->open && paint_open(marks_pastes)) {
        tui->open = true;
        tui->answer_end = 0;
        tui_resize(tui);
    }
    return tui->open;
}

void tui_close(struct tui *tui)
{
    if (tui->open) {
        tui->open = false;
        paint_close();
    }
}

bool tui_is_open(const struct tui *tui)
{
    return tui->open;
}

void tui_invalidate(struct tui *tui)
{
    tui->stale = true;
    tui->dirty = true;
}

void tui_resize(struct tui *tui)
{
    if (tui->open) {
        paint_resize();
        tui->screen = paint_begin();
        tui_invalidate(tui);
    }
}

void tui_log(struct tui *tui, const char *text, bool is_answer)
{
    tui->answer_start = tui->log.added;
    scrollback_add(&tui->log, text, tui->screen.width);
    tui->answer_end = is_answer ? tui->log.added : 0;
    tui->log.scrolled = is_answer ? 0 : tui->log.scrolled;
    tui->dirty = true;
}

/* It leaves rows for the status bar, the command, the heading and the next command. */
void tui_log_picture(struct tui *tui, const cJSON *picture)
{
    const struct drawing_room room = {tui->screen.width, tui->screen.height - 4, true};
    struct drawing drawing = drawing_of(picture, (struct terminal_graphics){GRAPHICS_24_BIT}, room);
    tui_log(tui, buffer_text(&drawing.text), true);
    buffer_free(&drawing.text);
}

void tui_set_input(struct tui *tui, const char *label, const char *text, size_t cursor)
{
    char *before = alloc_substring(text, cursor);
    struct text_stream stream;
    struct output output = {text_open(&stream), true};
    output_style(&output, STYLE_HEADING);
    output_text(&output, label);
    output_style(&output, STYLE_PLAIN);
    output_text(&output, before);
    fflush(output.file);
    tui->cursor = paint_measure(stream.text);
    output_text(&output, text + strlen(before));
    free(before);
    free(tui->input);
    tui->input = text_close(&stream);
    tui->dirty = true;
}

void tui_set_console(struct tui *tui, bool on)
{
    tui->console = on;
    tui_set_key_refusal(tui, "");
    paint_set_raw(on);
    tui_invalidate(tui);
}

void tui_set_key_refusal(struct tui *tui, const char *reason)
{
    tui->dirty |= strcmp(tui->key_refusal.message, reason) != 0;
    error_format(&tui->key_refusal, "%s", reason);
}

static int usual_log_rows(const struct tui *tui)
{
    return tui->screen.height / 5 > LEAST_LOG_ROWS ? tui->screen.height / 5 : LEAST_LOG_ROWS;
}

/* All but the status bar, the log and the input line; or nothing, in a tiny terminal. */
static struct box pane_area(const struct tui *tui)
{
    struct box area = tui->screen;
    area.height -= usual_log_rows(tui) + 2;
    bool fits = area.height >= LEAST_PANE_ROWS && area.width >= LEAST_PANE_COLUMNS;
    return fits ? area : (struct box){0};
}

static void reveal(struct tui *tui, enum pane pane)
{
    struct box boxes[PANE_COUNT];
    for (int turn = 0; turn < LAYOUT_PAGES; turn++) {
        int page = (tui->page + turn) % LAYOUT_PAGES;
        layout_place(boxes, tui->open ? pane_area(tui) : (struct box){0, 0, 80, 16}, page);
        if (boxes[pane].height) {
            tui->page = page;
            return;
        }
    }
}

static void replace_text(char **slot, const char *text)
{
    free(*slot);
    *slot = *text ? alloc_string(text) : NULL;
}

bool tui_view(struct tui *tui, struct command_call *call)
{
    const char *pane = field_text(call->params, "pane");
    const char *subject = field_text(call->params, "subject");
    if (strcmp(pane, "memory") == 0) {
        if (*subject) {
            replace_text(&tui->scene.memory_address, subject);
            replace_text(&tui->scene.memory_space, field_text(call->params, "space"));
        }
        reveal(tui, PANE_MEMORY);
    } else if (strcmp(pane, "dat") == 0) {
        double pid = 0;
        if (*subject && (!word_number(word_first(subject), &pid) || pid < 1 || pid > 255)) {
            return command_fail(call, "'%.60s' is not a process's number", subject);
        }
        tui->scene.dat_pid = (int)pid;
        reveal(tui, PANE_DAT);
    } else {
        tui->scene.prefers_disassembly = strcmp(pane, "disassembly") == 0;
        reveal(tui, PANE_CODE);
    }
    tui_invalidate(tui);
    return true;
}

void tui_act(struct tui *tui, enum key_action action)
{
    if (!tui->open) {
        return;
    }
    int page_rows = tui->answer_end ? tui->screen.height / 2 : usual_log_rows(tui) - 1;
    switch (action) {
    case ACTION_SWITCH_CODE:
        tui->scene.prefers_disassembly = !tui->scene.prefers_disassembly;
        tui->answer_end = 0;
        reveal(tui, PANE_CODE);
        break;
    case ACTION_NEXT_PAGE:
        tui->page = (tui->page + 1) % LAYOUT_PAGES;
        tui->answer_end = 0;
        break;
    case ACTION_SCROLL_UP:
        tui->log.scrolled += page_rows;
        break;
    case ACTION_SCROLL_DOWN:
        tui->log.scrolled -= page_rows;
        break;
    case ACTION_REDRAW:
        tui_resize(tui);
        break;
    case ACTION_NONE:
        break;
    }
    tui->dirty = true;
}

/* A new connection will never answer the old one's requests, and it uses their ids again. */
static void follow_connection(struct tui *tui)
{
    if (tui->reconnections != tui->shell->reconnections) {
        tui->reconnections = tui->shell->reconnections;
        scene_abandon(&tui->scene);
        tui_invalidate(tui);
    }
}

void tui_observe(struct tui *tui, const cJSON *message)
{
    follow_connection(tui);
    if (word_is_among(word_first(field_text(message, "method")), "stopped running changed")) {
        tui_invalidate(tui);
    } else if (scene_receive(&tui->scene, message)) {
        tui->dirty = true;
    } else if (tui->console && field_get(message, "error")) {
        char *reason = template_expand("{error.message}", message);
        tui_set_key_refusal(tui, reason);
        free(reason);
    }
}

static void paint_status(const struct tui *tui, int row)
{
    const char *state = connection_is_lost(tui->shell->connection) ? "NO DAEMON (try reconnect)"
                        : tui->silent                              ? "NOT ANSWERING"
                        : tui->shell->running                      ? "RUNNING"
                                                                   : "PAUSED";
    char *facts = template_expand("[  {machine}][  {seconds:.3} s][  cycle {cycles}]",
                                  scene_result(&tui->scene, FEED_STATUS));
    char *left =
        *tui->key_refusal.message
            ? alloc_format(" Not typed: %s", tui->key_refusal.message)
            : alloc_format(" %s%s%s", state, facts, tui->log.scrolled ? "  (scrolled)" : "");
    bool legend_fits = paint_measure(left) + paint_measure(key_legend) + 2 < tui->screen.width;
    const char *right = tui->console  ? "Ctrl-] leaves the console"
                        : legend_fits ? key_legend
                                      : "F3 Panes F5 Go F7 Step F8 Next";
    paint_bar((struct box){0, row, tui->screen.width, 1}, left, right);
    free(left);
    free(facts);
}

static void paint_console(struct tui *tui)
{
    struct box area = tui->screen;
    area.height--;
    pane_paint_contents(PANE_SCREEN, &tui->scene, area);
    paint_status(tui, area.height);
    paint_end(-1, area.height);
}

static void paint_panes(struct tui *tui)
{
    struct box area = pane_area(tui);
    struct box boxes[PANE_COUNT];
    layout_place(boxes, area, tui->page);
    for (enum pane pane = PANE_CODE; area.height && pane < PANE_COUNT; pane++) {
        if (boxes[pane].height) {
            pane_paint(pane, &tui->scene, boxes[pane]);
        }
    }

    int width = tui->screen.width;
    int last_row = tui->screen.height - 1;
    int bar_row = area.height;
    if (tui->answer_end) {
        int needed = scrollback_rows(&tui->log, tui->answer_start, width);
        bar_row = last_row - 1 - needed < bar_row ? last_row - 2 - needed : bar_row;
        bar_row = MAX_OF(bar_row, 0);
    }
    struct box log = {0, bar_row + 1, width, last_row - bar_row - 1};
    paint_clear(log);
    scrollback_paint(&tui->log, log);
    paint_status(tui, bar_row);

    int skip = tui->cursor < width ? 0 : tui->cursor - width + 1;
    paint_line((struct box){0, last_row, width, 1}, tui->input, skip);
    paint_end(tui->cursor - skip, last_row);
}

/* The scene asks for a picture only while the screen is both on show and in a graphics mode. */
static void decide_on_picture(struct tui *tui)
{
    struct box boxes[PANE_COUNT];
    layout_place(boxes, pane_area(tui), tui->page);
    bool is_wanted = tui->shell->display->draw && (tui->console || boxes[PANE_SCREEN].height) &&
                     field_is_true(scene_result(&tui->scene, FEED_SCREEN), "graphics");
    if (is_wanted && !tui->scene.wants_picture) {
        tui->scene.graphics = terminal_graphics();
        tui->stale = true;
    }
    tui->scene.wants_picture = is_wanted;
}

/* Starts a round of requests if one is due. Returns the time until it is, or -1. */
static int64_t feed_scene(struct tui *tui, int64_t now)
{
    follow_connection(tui);
    if (connection_is_lost(tui->shell->connection)) {
        scene_abandon(&tui->scene);
        return -1;
    }
    decide_on_picture(tui);
    int64_t age = now - tui->requested_at;
    bool silent = tui->scene.outstanding && age >= SILENCE_MS;
    tui->dirty |= silent != tui->silent;
    tui->silent = silent;
    if (tui->scene.outstanding) {
        return silent ? -1 : SILENCE_MS - age;
    }
    if (!tui->stale && !tui->shell->running) {
        return -1;
    }
    int period = tui->stale ? STALE_DELAY_MS : tui->console ? CONSOLE_PERIOD_MS : RUNNING_PERIOD_MS;
    if (age < period) {
        return period - age;
    }
    tui->scene.cpu = tui->shell->cpu;
    scene_request(&tui->scene, tui->shell->connection, tui->console ? FEED_PICTURE + 1 : FEED_COUNT,
                  tui->screen.height);
    tui->stale = false;
    tui->requested_at = now;
    return SILENCE_MS;
}

int tui_update(struct tui *tui)
{
    if (!tui->open) {
        return -1;
    }
    int64_t now = clock_milliseconds();
    int64_t due = feed_scene(tui, now);
    int64_t frame_due = tui->painted_at + FRAME_PERIOD_MS - now;
    if (tui->dirty && frame_due > 0) {
        return (int)(due >= 0 && due < frame_due ? due : frame_due);
    }
    if (tui->dirty) {
        tui->screen = paint_begin();
        if (tui->console) {
            paint_console(tui);
        } else {
            paint_panes(tui);
        }
        tui->dirty = false;
        tui->painted_at = now;
    }
    return (int)due;
}
