#include "core/machines/dragon128/dragon128_video.h"

#include "core/base/alloc.h"
#include "core/chips/font.h"

enum colour_bit { RED = 1, GREEN = 2, BLUE = 4, BRIGHT = 8 };

enum attribute { BACKGROUND = 0x07, FOREGROUND = 0x38, UNDERLINE = 0x40, FLASH = 0x80 };

enum {
    GLYPH_RASTERS = 16,
    UNDERLINE_RASTER = 9,
    FLASH_FIELDS = 32, /* half its period */
    GRAPHICS_RASTERS = 8,
    /* What a monitor shows of a 6845 that displays nothing. */
    BLANK_WIDTH = 640,
    BLANK_HEIGHT = 500,
    BLACK = 0,
};

static uint32_t rgb(unsigned colour)
{
    uint32_t level = colour & BRIGHT ? 0xFF : 0xC0;
    return (colour & RED ? level << 16 : 0) | (colour & GREEN ? level << 8 : 0) |
           (colour & BLUE ? level : 0);
}

static unsigned fetch_word(const struct beam_memory *memory, uint32_t physical)
{
    return (unsigned)beam_fetch(memory, physical) << 8 | beam_fetch(memory, physical + 1);
}

/* Where a character is. Its attributes follow it. */
static uint32_t text_address(const struct dragon128_video *video, uint16_t address)
{
    unsigned bank = (video->control & VIDEO_TEXT_BANK) << 8;
    return 2 * (bank | address);
}

static uint8_t text_colour(const struct dragon128_video *video, unsigned word, bool is_foreground)
{
    unsigned colour = is_foreground ? (word & FOREGROUND) >> 3 : word & BACKGROUND;
    return (uint8_t)(colour | (video->control & VIDEO_BRIGHT_TEXT ? BRIGHT : 0));
}

static struct text_cell text_cell(const struct dragon128_video *video, unsigned word)
{
    enum { REPLACEMENT_CHARACTER = 0xFFFD };
    unsigned code = word >> 8;
    return (struct text_cell){
        .code_point = code == 0                    ? ' '
                      : code >= ' ' && code <= '~' ? code
                                                   : REPLACEMENT_CHARACTER,
        .foreground = rgb(text_colour(video, word, true)),
        .background = rgb(text_colour(video, word, false)),
        /* With the second character set that bit asks for double height instead. */
        .underline = word & UNDERLINE && !(video->control & VIDEO_SECOND_CHARACTER_SET),
        .blink = word & FLASH,
    };
}

bool dragon128_video_read_text(const struct dragon128_video *video,
                               const struct beam_memory *memory, struct text_screen *screen)
{
    if (!(video->control & VIDEO_TEXT)) {
        return false;
    }
    const struct mc6845 *crtc = &video->crtc;
    screen->columns = MIN_OF(crtc->registers[MC6845_HORIZONTAL_DISPLAYED], TEXT_MAX_COLUMNS);
    screen->rows = MIN_OF(crtc->registers[MC6845_VERTICAL_DISPLAYED], TEXT_MAX_ROWS);
    for (int row = 0; row < screen->rows; row++) {
        for (int column = 0; column < screen->columns; column++) {
            uint16_t address = mc6845_address(crtc, (unsigned)column, (unsigned)row);
            screen->cells[row][column] =
                text_cell(video, fetch_word(memory, text_address(video, address)));
        }
    }
    return true;
}

/* The scanner. */

static int cell_width(const struct dragon128_video *video)
{
    return video->control & VIDEO_FAST_CHARACTERS ? 8 : 16;
}

static int dot_width(const struct dragon128_video *video)
{
    return video->control & VIDEO_FAST_DOTS ? 1 : 2;
}

static uint16_t cell_address(const struct dragon128_video *video, unsigned rows_up)
{
    return mc6845_scan_address(&video->crtc, &video->scan, video->column, rows_up);
}

static bool is_double_height(const struct beam *beam, unsigned rows_up)
{
    const struct dragon128_video *video = beam->chip;
    return video->control & VIDEO_SECOND_CHARACTER_SET &&
           fetch_word(&beam->memory, text_address(video, cell_address(video, rows_up))) & UNDERLINE;
}

/* As in teletext, a tall character is written on two rows: its top half, then its bottom half. */
static unsigned glyph_raster(const struct beam *beam)
{
    const struct dragon128_video *video = beam->chip;
    unsigned tall_rows = 0;
    while (tall_rows <= video->scan.row && is_double_height(beam, tall_rows)) {
        tall_rows++;
    }
    unsigned raster = video->scan.raster;
    return tall_rows ? ((tall_rows - 1) % 2 * mc6845_rasters(&video->crtc) + raster) / 2 : raster;
}

static uint8_t character_dots(const struct beam *beam, unsigned word)
{
    const struct dragon128_video *video = beam->chip;
    struct text_cell cell = text_cell(video, word);
    unsigned glyph_row = glyph_raster(beam);
    size_t set = video->control & VIDEO_SECOND_CHARACTER_SET ? DRAGON128_CHARACTER_ROM / 2 : 0;
    size_t glyph = set + (size_t)(word >> 8) * GLYPH_RASTERS;
    uint8_t dots = video->characters ? video->characters[glyph + glyph_row % GLYPH_RASTERS]
                                     : font_row(cell.code_point, (int)glyph_row - 1);
    if (cell.underline && video->scan.raster == UNDERLINE_RASTER) {
        dots = 0xFF;
    }
    bool flashed = cell.blink && video->crtc.fields & FLASH_FIELDS;
    bool is_cursor = mc6845_shows_cursor(&video->crtc, cell_address(video, 0), video->scan.raster);
    return flashed != is_cursor ? (uint8_t)~dots : dots;
}

static void paint_character(struct beam *beam)
{
    const struct dragon128_video *video = beam->chip;
    uint32_t address = text_address(video, cell_address(video, 0));
    unsigned word = fetch_word(&beam->memory, address);
    const uint8_t colours[] = {text_colour(video, word, false), text_colour(video, word, true)};
    beam_paint_byte(beam, &(struct beam_byte){.pattern = character_dots(beam, word),
                                              .depth = 1,
                                              .width = (uint8_t)(8 * dot_width(video)),
                                              .entries = colours,
                                              .kind = DOT_CHARACTER,
                                              .size = 2,
                                              .address = address});
}

/* A word is one, two or four planes, each with its leftmost pixel in its top bit. */
static void paint_graphics(struct beam *beam)
{
    /* Where the lowest bit of each plane is, from the plane that is the colour's bit 0. */
    static const uint8_t two_planes[] = {8, 0};
    static const uint8_t four_planes[] = {8, 12, 0, 4};
    const struct dragon128_video *video = beam->chip;
    int pixels = cell_width(video) / dot_width(video);
    int planes = 16 / pixels;
    const uint8_t *shifts = pixels == 4 ? four_planes : pixels == 8 ? two_planes : two_planes + 1;

    uint32_t word_number =
        cell_address(video, 0) * GRAPHICS_RASTERS + video->scan.raster % GRAPHICS_RASTERS;
    struct dot_source source = {DOT_GRAPHICS, .size = 2,
                                .address = 2 * word_number % DRAGON128_VIDEO_MEMORY};
    unsigned word = fetch_word(&beam->memory, source.address);
    for (int bit = pixels - 1; bit >= 0; bit--) {
        unsigned colour = 0;
        source.bits = 0;
        for (int plane = 0; plane < planes; plane++) {
            colour |= (word >> (shifts[plane] + bit) & 1) << plane;
            source.bits |= 1U << (shifts[plane] + bit);
        }
        source.entry = DOT_NO_ENTRY;
        if (video->control & VIDEO_PALETTE) {
            source.entry = colour % DRAGON128_PALETTE;
            colour = video->palette[source.entry] % DOT_COLOURS;
        }
        beam_paint(beam, dot_width(video), (uint8_t)colour, &source);
    }
}

static void show_blank_screen(struct beam *beam)
{
    beam->window = (struct beam_window){0, BLANK_WIDTH, BLANK_HEIGHT / 2, .row_height = 2};
    for (beam->row = 0; beam->row < beam->window.rows; beam->row++) {
        beam->x = 0;
        beam_paint_border(beam, BLANK_WIDTH, BLACK);
    }
}

static void start_field(struct beam *beam)
{
    struct dragon128_video *video = beam->chip;
    const struct mc6845 *crtc = &video->crtc;
    bool is_interlaced = mc6845_is_interlaced(crtc);
    int row_height = is_interlaced ? 1 : 2;
    int columns =
        MIN_OF(crtc->registers[MC6845_HORIZONTAL_DISPLAYED], BEAM_MAX_WIDTH / cell_width(video));
    int rows = MIN_OF(crtc->registers[MC6845_VERTICAL_DISPLAYED] * (int)mc6845_rasters(crtc),
                      BEAM_MAX_ROWS / row_height);
    video->scan = mc6845_scan_start(crtc, beam->field & 1);
    video->is_at_top = true;
    beam->first_column = mc6845_display_column(crtc);
    beam->window =
        (struct beam_window){0, columns * cell_width(video), rows, row_height, is_interlaced};
    beam->row = (int)video->scan.raster;
    if (columns == 0 || rows == 0) {
        show_blank_screen(beam);
    }
}

static bool start_line(struct beam *beam)
{
    struct dragon128_video *video = beam->chip;
    if (!video->is_at_top) {
        beam_paint_border(beam, beam->window.width, BLACK);
        mc6845_scan_next_line(&video->crtc, &video->scan);
        beam->row += beam->window.is_interlaced ? 2 : 1;
    }
    video->is_at_top = false;
    video->column = 0;
    beam->x = 0;
    return beam->row < beam->window.rows;
}

static void draw_to(struct beam *beam, unsigned column)
{
    struct dragon128_video *video = beam->chip;
    const uint8_t *registers = video->crtc.registers;
    int end = MIN_OF((int)column - (int)mc6845_display_column(&video->crtc), beam->window.width);
    while (beam->x < end && video->column < registers[MC6845_HORIZONTAL_DISPLAYED] &&
           video->scan.row < registers[MC6845_VERTICAL_DISPLAYED]) {
        int next_cell = beam->x + cell_width(video);
        if (video->control & VIDEO_TEXT) {
            paint_character(beam);
        } else {
            paint_graphics(beam);
        }
        /* The dots of a character need not take as long as its cell. */
        beam_paint_border(beam, next_cell, BLACK);
        beam->x = next_cell;
        video->column++;
    }
    beam_paint_border(beam, end, BLACK);
}

static uint32_t colour_of(unsigned dot, bool is_composite, enum beam_burst burst)
{
    (void)is_composite, (void)burst;
    return rgb(dot);
}

const struct scanner dragon128_video_scanner = {sizeof(struct dragon128_video), start_field,
                                                start_line, draw_to, colour_of};
