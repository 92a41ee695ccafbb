#include "core/chips/sam_video.h"

#include "core/base/alloc.h"

enum {
    PICTURE_WIDTH = 640,
    PICTURE_ROWS = 240,
    BORDER_ROWS = (PICTURE_ROWS - VDG_LINES) / 2,
    ACTIVE_LEFT = (PICTURE_WIDTH - VDG_WIDTH) / 2,
    ACTIVE_RIGHT = ACTIVE_LEFT + VDG_WIDTH,
    FIRST_COLUMN = 254 - ACTIVE_LEFT, /* of the picture, in ticks from line sync */

    /* The VDG goes on fetching in the right border, until it has this many bytes. */
    LONG_LINE_FETCHES = 42,
    SHORT_LINE_FETCHES = 22,
};

static bool is_active_line(const struct sam_video *video)
{
    return video->y >= 0 && video->y < VDG_LINES;
}

static void start_field(struct beam *beam)
{
    struct sam_video *video = beam->chip;
    sam_counter_reload(&video->counter, sam_field(&video->sam, SAM_V),
                       sam_line_address(&video->sam, 0));
    video->y = (int)beam->timing.reload_line - (int)beam->timing.top_line - 1;
    video->cell_line = 0;
    beam->first_column = FIRST_COLUMN;
    beam->window = (struct beam_window){0, PICTURE_WIDTH, PICTURE_ROWS, .row_height = 2,
                                        .border = {ACTIVE_LEFT, BORDER_ROWS}};
}

static void finish_active_line(struct sam_video *video)
{
    bool is_long = vdg_line_bytes(&video->vdg) == VDG_LINE_BYTES;
    for (int i = video->fetches; i < (is_long ? LONG_LINE_FETCHES : SHORT_LINE_FETCHES); i++) {
        sam_counter_next(&video->counter);
    }
    video->cell_line = (video->cell_line + 1) % VDG_CELL_LINES;
}

static bool start_line(struct beam *beam)
{
    struct sam_video *video = beam->chip;
    sam_counter_line_sync(&video->counter);
    video->fetches = 0;
    video->y++;
    beam->row = video->y + BORDER_ROWS;
    beam->x = 0;
    return beam->row < PICTURE_ROWS;
}

static void draw_bytes(struct beam *beam, int end)
{
    struct sam_video *video = beam->chip;
    struct vdg vdg = video->vdg;
    while (beam->x < MIN_OF(end, ACTIVE_RIGHT)) {
        vdg.mode = (video->vdg.mode & ~VDG_CSS) | (video->last_mode & VDG_CSS);
        video->last_mode = video->vdg.mode;
        vdg_paint(&vdg, beam, sam_counter_next(&video->counter), video->cell_line);
        video->fetches++;
        if (beam->x >= ACTIVE_RIGHT) {
            finish_active_line(video);
        }
    }
}

static void draw_to(struct beam *beam, unsigned column)
{
    struct sam_video *video = beam->chip;
    sam_counter_set_mode(&video->counter, sam_field(&video->sam, SAM_V));

    /* Leaving graphics starts a new row of characters. */
    if (video->last_mode & ~video->vdg.mode & VDG_GRAPHICS) {
        video->cell_line = 0;
    }
    bool is_in_bytes = is_active_line(video) && beam->x >= ACTIVE_LEFT && beam->x < ACTIVE_RIGHT;
    uint8_t delayed = is_in_bytes ? VDG_CSS : 0;
    video->last_mode = (video->last_mode & delayed) | (video->vdg.mode & ~delayed);

    if (beam->row < 0) {
        return;
    }
    int end = MIN_OF((int)column - FIRST_COLUMN, PICTURE_WIDTH);
    uint8_t border = vdg_border(&video->vdg);
    if (is_active_line(video)) {
        beam_paint_border(beam, MIN_OF(end, ACTIVE_LEFT), border);
        draw_bytes(beam, end);
    }
    beam_paint_border(beam, end, border);
}

static uint32_t colour_of(unsigned dot, bool is_composite, enum beam_burst burst)
{
    (void)is_composite, (void)burst;
    return dot < VDG_COLOURS ? vdg_colours[dot] : 0;
}

const struct scanner sam_video_scanner = {sizeof(struct sam_video), start_field, start_line,
                                          draw_to, colour_of};

bool sam_video_read_text(const struct sam_video *video, const struct beam_memory *memory,
                         struct text_screen *screen)
{
    if (video->vdg.mode & VDG_GRAPHICS) {
        return false;
    }
    uint8_t bytes[VDG_TEXT_ROWS * VDG_LINE_BYTES];
    for (int row = 0; row < VDG_TEXT_ROWS; row++) {
        uint16_t top = sam_line_address(&video->sam, row * VDG_CELL_LINES);
        uint16_t bottom = sam_line_address(&video->sam, (row + 1) * VDG_CELL_LINES - 1);
        for (int column = 0; column < VDG_LINE_BYTES; column++) {
            uint8_t byte = beam_fetch(memory, top++);
            if (byte != beam_fetch(memory, bottom++)) {
                return false;
            }
            bytes[row * VDG_LINE_BYTES + column] = byte;
        }
    }
    vdg_read_text(&video->vdg, vdg_colours, bytes, screen);
    return true;
}
