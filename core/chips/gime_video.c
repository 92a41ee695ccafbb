#include "core/chips/gime_video.h"

#include "core/base/alloc.h"
#include "core/chips/font.h"
#include "core/chips/gime_colour.h"
#include "core/chips/vdg.h"

enum {
    NATIVE_PICTURE_WIDTH = 720,
    VDG_PICTURE_WIDTH = 640,
    PICTURE_ROWS = 240,
    WIDE_WIDTH = 640,   /* of the modes with 20, 40, 80 or 160 bytes */
    FIRST_COLUMN = 136, /* of the picture, in ticks from line sync; a line is set up there */

    VIRTUAL_ROW_BYTES = 256,
    ROW_LINE_MASK = 0x0F,
    ENDLESS_ROW = 16, /* lines, which the row's counter never reaches */
    FINE_BYTE_WIDTH = 16,

    ATTRIBUTE_UNDERLINE = 0x40,
    ATTRIBUTE_BLINK = 0x80,
    FIRST_FOREGROUND = 8,
};

/* The video registers, decoded. */
struct layout {
    bool is_vdg;
    bool is_graphics;
    bool has_attributes;
    int depth;   /* bits to a dot */
    int columns; /* characters, or bytes of graphics */
    int width;   /* in dots of the beam */
    unsigned row_lines;
    unsigned stride;
};

/* A character of the GIME's own text modes. */
struct character {
    uint32_t code_point;
    uint8_t entries[2]; /* the background, then the foreground */
    uint8_t attributes;
};

static struct vdg vdg_of(const struct gime_video_inputs *inputs)
{
    return (struct vdg){VDG_IN_GIME, inputs->vdg_mode, inputs->palette};
}

/* Text ignores the SAM's mode. */
static struct layout decode_vdg_layout(const struct gime_video_inputs *inputs)
{
    static const uint8_t row_lines[] = {3, 3, 3, 2, 2, 1, 1, 1};
    static const uint8_t row_bytes[] = {32, 16, 32, 16, 32, 16, 32, 32};
    bool is_graphics = inputs->vdg_mode & VDG_GRAPHICS;
    unsigned mode = sam_field(&inputs->sam, SAM_V);
    return (struct layout){.is_vdg = true,
                           .is_graphics = is_graphics,
                           .width = VDG_WIDTH,
                           .row_lines = is_graphics ? row_lines[mode] : VDG_CELL_LINES,
                           .stride = is_graphics ? row_bytes[mode] : VDG_LINE_BYTES};
}

static struct layout decode_native_layout(const uint8_t *registers)
{
    static const uint8_t row_lines[] = {1, 1, 2, 8, 9, 10, 11, ENDLESS_ROW};
    static const uint8_t graphics_columns[] = {16, 20, 32, 40, 64, 80, 128, 160};
    static const uint8_t text_columns[] = {32, 40, 32, 40, 64, 80, 64, 80};
    static const uint8_t depths[] = {1, 2, 4, 4};
    int hres = (registers[GIME_VRES] & VRES_HRES) >> 2;
    bool is_graphics = registers[GIME_VMODE] & VMODE_BP;
    struct layout layout = {
        .is_graphics = is_graphics,
        .has_attributes = !is_graphics && (registers[GIME_VRES] & 1),
        .depth = is_graphics ? depths[registers[GIME_VRES] & VRES_CRES] : 1,
        .columns = is_graphics ? graphics_columns[hres] : text_columns[hres],
        .width = hres & 1 ? WIDE_WIDTH : VDG_WIDTH,
        .row_lines = row_lines[registers[GIME_VMODE] & VMODE_LPR],
    };
    layout.stride = (unsigned)layout.columns << layout.has_attributes;
    return layout;
}

static struct layout decode_layout(const struct gime_video_inputs *inputs)
{
    const uint8_t *registers = inputs->registers;
    struct layout layout = registers[GIME_INIT0] & INIT0_COCO ? decode_vdg_layout(inputs)
                                                              : decode_native_layout(registers);
    if (registers[GIME_HOFFSET] & HOFFSET_HVEN) {
        layout.stride = VIRTUAL_ROW_BYTES;
    }
    return layout;
}

/* In the VDG's modes, the SAM's offset replaces the middle of the GIME's. */
static uint32_t start_address(const struct gime_video_inputs *inputs)
{
    const uint8_t *registers = inputs->registers;
    uint32_t offset = registers[GIME_VOFFSET_HIGH] << 11 | registers[GIME_VOFFSET_LOW] << 3;
    return registers[GIME_INIT0] & INIT0_COCO
               ? (offset & 0x701FF) | sam_line_address(&inputs->sam, 0)
               : offset;
}

static uint8_t first_offset(const struct gime_video_inputs *inputs)
{
    return (uint8_t)(inputs->registers[GIME_HOFFSET] << 1);
}

static uint32_t physical(const struct gime_video_inputs *inputs, uint32_t address)
{
    uint32_t bank = (inputs->registers[GIME_VBANK] & 3) * GIME_ADDRESS_SPACE;
    return (bank + address % GIME_ADDRESS_SPACE) & inputs->address_mask;
}

static uint32_t decode_code(uint8_t code)
{
    static const uint_least16_t accented[] = u"ÇüéâäàåçêëèïîßÄÅóæÆôöøûùØÖÜ§£±°ƒ";
    switch (code) {
    case 0x5E:
        return u'↑';
    case 0x5F:
        return u'←';
    case 0x60:
        return '^';
    case 0x7F:
        return '_';
    default:
        return code < ' ' ? accented[code] : code;
    }
}

/* A character with attributes is always at an even address. */
static struct character fetch_character(const struct beam_memory *memory,
                                        const struct layout *layout, uint32_t address)
{
    struct character character = {decode_code(beam_fetch(memory, address) & 0x7F), {0, 1}};
    if (layout->has_attributes) {
        character.attributes = beam_fetch(memory, address | 1);
        character.entries[0] = character.attributes & 7;
        character.entries[1] = FIRST_FOREGROUND + (character.attributes >> 3 & 7);
    }
    return character;
}

/* The scanner. */

static uint32_t next_address(struct gime_video *video, unsigned size)
{
    uint32_t address = physical(&video->inputs, video->row_address + video->offset);
    video->offset += size;
    return address;
}

static uint8_t character_dots(const struct gime_video *video, const struct layout *layout,
                              const struct character *character)
{
    if ((character->attributes & ATTRIBUTE_BLINK) && video->inputs.blink) {
        return 0;
    }
    bool is_last_line = video->row_line == layout->row_lines - 1;
    return (character->attributes & ATTRIBUTE_UNDERLINE) && is_last_line
               ? 0xFF
               : font_row(character->code_point, (int)video->row_line);
}

static void draw_native_bytes(struct beam *beam, const struct layout *layout, int end)
{
    struct gime_video *video = beam->chip;
    struct character character;
    struct beam_byte byte = {.depth = (uint8_t)layout->depth,
                             .width = (uint8_t)(layout->width / layout->columns),
                             .entries = layout->is_graphics ? beam_entries : character.entries,
                             .palette = video->inputs.palette,
                             .kind = layout->is_graphics ? DOT_GRAPHICS : DOT_CHARACTER,
                             .size = 1 + layout->has_attributes};
    if (layout->is_graphics && byte.depth == 1 && byte.width == FINE_BYTE_WIDTH) {
        byte.flags = DOT_IS_FINE;
    }
    while (beam->x < end) {
        byte.address = next_address(video, byte.size);
        if (layout->is_graphics) {
            byte.pattern = beam_fetch(&beam->memory, byte.address);
        } else {
            character = fetch_character(&beam->memory, layout, byte.address);
            byte.pattern = character_dots(video, layout, &character);
        }
        beam_paint_byte(beam, &byte);
    }
}

static void draw_vdg_bytes(struct beam *beam, int end)
{
    struct gime_video *video = beam->chip;
    const struct vdg vdg = vdg_of(&video->inputs);
    while (beam->x < end) {
        vdg_paint(&vdg, beam, next_address(video, 1), (int)video->row_line % VDG_CELL_LINES);
    }
}

static bool is_active_line(const struct gime_video *video)
{
    return video->line >= video->top_line && video->line < video->top_line + video->active_lines;
}

static void set_picture_width(struct beam *beam, int width)
{
    const struct gime_video *video = beam->chip;
    int widest = width == NATIVE_PICTURE_WIDTH ? WIDE_WIDTH : VDG_WIDTH;
    beam->window = (struct beam_window){
        (NATIVE_PICTURE_WIDTH - width) / 2, width, PICTURE_ROWS, .row_height = 2,
        .border = {(width - widest) / 2, (PICTURE_ROWS - video->active_lines) / 2}};
}

static void start_field(struct beam *beam)
{
    struct gime_video *video = beam->chip;
    video->line = -1;
    video->top_line = gime_top_line(video->inputs.registers);
    video->active_lines = gime_active_lines(video->inputs.registers);
    video->is_field_native = false;
    beam->first_column = FIRST_COLUMN;
}

static bool start_line(struct beam *beam)
{
    struct gime_video *video = beam->chip;
    video->line++;
    video->is_line_set_up = false;
    beam->row = video->line - video->top_line + (PICTURE_ROWS - video->active_lines) / 2;
    beam->x = 0;
    if (beam->row == PICTURE_ROWS) {
        set_picture_width(beam, video->is_field_native ? NATIVE_PICTURE_WIDTH : VDG_PICTURE_WIDTH);
    }
    return beam->row < PICTURE_ROWS;
}

/* The chip does not compare its counter with the row's height, but looks for that height's bits. */
static void count_row_line(struct gime_video *video, const struct layout *layout)
{
    bool is_first = video->line == video->top_line;
    unsigned scroll = layout->is_vdg ? 0 : video->inputs.registers[GIME_VSCROLL];
    video->row_line = (is_first ? scroll : video->row_line + 1) & ROW_LINE_MASK;
    if (layout->row_lines == 1 || (video->row_line & layout->row_lines) == layout->row_lines) {
        video->row_line = 0;
        video->row_address += is_first ? 0 : video->stride;
    }
}

static void set_up_line(struct beam *beam, const struct layout *layout)
{
    struct gime_video *video = beam->chip;
    video->is_line_set_up = true;
    if (video->line == GIME_BLANKING_LINES) {
        video->row_address = start_address(&video->inputs);
    }
    if (is_active_line(video)) {
        count_row_line(video, layout);
    }
    video->stride = layout->stride;
    video->offset = first_offset(&video->inputs);
    video->left = (NATIVE_PICTURE_WIDTH - layout->width) / 2;
    video->right = video->left + layout->width;
    if (beam->row < 0) {
        return;
    }
    beam->bursts[beam->row] = gime_video_burst(video->inputs.registers[GIME_VMODE]);
    if (!layout->is_vdg) {
        video->is_field_native = true;
        set_picture_width(beam, NATIVE_PICTURE_WIDTH);
    }
}

static void draw_to(struct beam *beam, unsigned column)
{
    struct gime_video *video = beam->chip;
    int end = MIN_OF((int)column - FIRST_COLUMN, NATIVE_PICTURE_WIDTH);
    if (end <= beam->x) {
        return;
    }
    const struct layout layout = decode_layout(&video->inputs);
    if (!video->is_line_set_up) {
        set_up_line(beam, &layout);
    }
    if (beam->row < 0) {
        return;
    }
    const struct vdg vdg = vdg_of(&video->inputs);
    uint8_t border =
        layout.is_vdg ? vdg_border(&vdg) : video->inputs.registers[GIME_BORDER] % DOT_COLOURS;
    if (is_active_line(video)) {
        beam_paint_border(beam, MIN_OF(end, video->left), border);
        if (layout.is_vdg) {
            draw_vdg_bytes(beam, MIN_OF(end, video->right));
        } else {
            draw_native_bytes(beam, &layout, MIN_OF(end, video->right));
        }
    }
    beam_paint_border(beam, end, border);
}

const struct scanner gime_video_scanner = {sizeof(struct gime_video), start_field, start_line,
                                           draw_to, gime_colour};

/* The screen as memory, and as text. */

static uint32_t cell_address(const struct gime_video_inputs *inputs, const struct layout *layout,
                             int row, int column)
{
    uint8_t offset = (uint8_t)(first_offset(inputs) + (column << layout->has_attributes));
    return physical(inputs, start_address(inputs) + (unsigned)row * layout->stride + offset);
}

struct screen_extent gime_video_extent(const struct gime_video_inputs *inputs)
{
    const struct layout layout = decode_layout(inputs);
    const struct vdg vdg = vdg_of(inputs);
    int row_bytes = layout.is_vdg ? vdg_line_bytes(&vdg) : layout.columns << layout.has_attributes;
    return (struct screen_extent){
        cell_address(inputs, &layout, 0, 0), (unsigned)row_bytes, layout.stride,
        (unsigned)gime_active_lines(inputs->registers) / layout.row_lines};
}

static void read_vdg_text(const struct gime_video_inputs *inputs, const struct beam_memory *memory,
                          const uint32_t *colours, struct text_screen *screen)
{
    const struct layout layout = decode_layout(inputs);
    const struct vdg vdg = vdg_of(inputs);
    uint8_t bytes[VDG_TEXT_ROWS * VDG_LINE_BYTES];
    for (int i = 0; i < (int)sizeof bytes; i++) {
        bytes[i] = beam_fetch(
            memory, cell_address(inputs, &layout, i / VDG_LINE_BYTES, i % VDG_LINE_BYTES));
    }
    vdg_read_text(&vdg, colours, bytes, screen);
}

bool gime_video_read_text(const struct gime_video_inputs *inputs, const struct beam_memory *memory,
                          struct text_screen *screen)
{
    const struct layout layout = decode_layout(inputs);
    if (layout.is_graphics || layout.row_lines < FONT_HEIGHT) {
        return false;
    }
    uint32_t colours[VDG_COLOURS];
    for (int i = 0; i < VDG_COLOURS; i++) {
        colours[i] = gime_colour(inputs->palette[i], false, BURST_NORMAL);
    }
    if (layout.is_vdg) {
        read_vdg_text(inputs, memory, colours, screen);
        return true;
    }
    screen->columns = layout.columns;
    screen->rows = layout.row_lines == ENDLESS_ROW
                       ? 1
                       : gime_active_lines(inputs->registers) / (int)layout.row_lines;
    for (int row = 0; row < screen->rows; row++) {
        for (int column = 0; column < screen->columns; column++) {
            struct character character =
                fetch_character(memory, &layout, cell_address(inputs, &layout, row, column));
            screen->cells[row][column] = (struct text_cell){
                character.code_point, colours[character.entries[1]], colours[character.entries[0]],
                character.attributes & ATTRIBUTE_UNDERLINE, character.attributes & ATTRIBUTE_BLINK};
        }
    }
    return true;
}
