#include "core/debug/video/memory_picture.h"

#include <stdlib.h>
#include <string.h>

#include "core/chips/gime_video.h"
#include "core/chips/sam_video.h"
#include "core/machines/dragon128/dragon128_video.h"
#include "core/machines/video.h"

enum {
    SCREEN_MEMORY = 128 << 10, /* enough for a whole screen in any mode */
    UNMAPPED = PICTURE_COLOURS - 1,
    UNMAPPED_COLOUR = 0x585C64,
};

/* For the GIME's modes on a machine that has no GIME: black, white, and 14 distinct colours. */
static const uint8_t spare_palette[PALETTE_MAX_SIZE] = {0,  63, 36, 18, 9, 54, 27, 45,
                                                        56, 7,  32, 16, 8, 48, 24, 40};

/* A video chip with memory of its own, which is set up to show one screen from address 0. */
struct screen {
    struct scanner scanner;
    struct beam *beam;
    uint8_t bytes[SCREEN_MEMORY];
    uint32_t pages[SCREEN_MEMORY / BEAM_PAGE_SIZE];
    struct picture picture;
};

static bool has_palette_for(const struct graphics_style *style, enum video_chip chip)
{
    return style->uses_palette && style->chip == chip;
}

void memory_picture_set_palette(struct screen_setup *setup, const uint8_t *values, size_t count)
{
    struct graphics_style *style = &setup->style;
    enum video_chip chip = setup->mode.chip == CHIP_DRAGON128 ? CHIP_DRAGON128 : CHIP_GIME;
    if (style->chip != chip) {
        memcpy(style->palette, spare_palette, sizeof style->palette);
    }
    style->chip = chip;
    style->uses_palette = true;
    memcpy(style->palette, values, MIN_OF(count, sizeof style->palette));
}

/* On a CoCo 3 the VDG's colours come from the GIME's palette. */
static void set_up_vdg(struct screen *screen, const struct graphics_mode *mode,
                       const struct graphics_style *style)
{
    enum { LINES_ABOVE_SCREEN = 38 };
    struct sam_video *video = screen->beam->chip;
    bool is_text = mode->settings[0] == 0;
    video->vdg = (struct vdg){is_text ? style->vdg_model : VDG_6847,
                              mode->settings[0] | (style->vdg_pins & (is_text ? 0xFF : VDG_CSS))};
    video->sam.bits = mode->settings[1];
    screen->beam->timing.top_line = LINES_ABOVE_SCREEN;
    if (has_palette_for(style, CHIP_GIME)) {
        video->vdg.palette = style->palette;
        screen->scanner.colour = gime_video_scanner.colour;
        memset(screen->beam->bursts, (int)gime_video_burst(style->gime_burst), BEAM_MAX_ROWS);
    }
}

static void set_up_gime(struct screen *screen, const struct graphics_mode *mode,
                        const struct graphics_style *style)
{
    struct gime_video_inputs *inputs = &((struct gime_video *)screen->beam->chip)->inputs;
    inputs->registers[GIME_VMODE] = mode->settings[0] | style->gime_burst;
    inputs->registers[GIME_VRES] = mode->settings[1];
    inputs->address_mask = SCREEN_MEMORY - 1;
    memcpy(inputs->palette, has_palette_for(style, CHIP_GIME) ? style->palette : spare_palette,
           sizeof inputs->palette);
}

static void set_up_dragon128(struct screen *screen, const struct graphics_mode *mode,
                             const struct graphics_style *style)
{
    enum { NO_CURSOR = 0x20, INTERLACED = 3, MOST_PLAIN_LINES = 256 };
    struct dragon128_video *video = screen->beam->chip;
    uint8_t *registers = video->crtc.registers;
    bool is_interlaced = mode->rows * mode->cell_rows > MOST_PLAIN_LINES;
    registers[MC6845_HORIZONTAL_DISPLAYED] = mode->columns;
    registers[MC6845_VERTICAL_DISPLAYED] = mode->rows;
    registers[MC6845_INTERLACE] = is_interlaced ? INTERLACED : 0;
    registers[MC6845_MAXIMUM_RASTER] = mode->cell_rows - 1 - is_interlaced;
    registers[MC6845_CURSOR_START] = NO_CURSOR;
    video->control = mode->settings[0] | style->dragon128_text |
                     (has_palette_for(style, CHIP_DRAGON128) ? VIDEO_PALETTE : 0);
    video->characters = style->characters;
    memcpy(video->palette, style->palette, sizeof video->palette);
}

static struct screen *screen_create(const struct screen_setup *setup)
{
    static const struct {
        const struct scanner *scanner;
        void (*set_up)(struct screen *screen, const struct graphics_mode *mode,
                       const struct graphics_style *style);
    } chips[] = {[CHIP_VDG] = {&sam_video_scanner, set_up_vdg},
                 [CHIP_GIME] = {&gime_video_scanner, set_up_gime},
                 [CHIP_DRAGON128] = {&dragon128_video_scanner, set_up_dragon128}};
    struct screen *screen = alloc_zeroed(1, sizeof *screen);
    for (uint32_t page = 0; page < COUNT_OF(screen->pages); page++) {
        screen->pages[page] = page * BEAM_PAGE_SIZE;
    }
    const struct beam_memory memory = {screen->bytes, screen->pages, BEAM_NO_ADDRESS};
    screen->scanner = *chips[setup->mode.chip].scanner;
    screen->beam = beam_create(&screen->scanner, memory, false);
    chips[setup->mode.chip].set_up(screen, &setup->mode, &setup->style);
    return screen;
}

static void screen_destroy(struct screen *screen)
{
    picture_free(&screen->picture);
    beam_destroy(screen->beam);
    free(screen);
}

/* The memory that is to be drawn, as rows of cells with nothing between them. */
struct grid {
    const struct graphics_mode *mode;
    int columns, rows;
    uint8_t *bytes;
    bool *is_mapped; /* for each cell */
};

static void read_grid(struct session *session, const struct space *space,
                      const struct screen_extent *extent, struct grid *grid)
{
    size_t cell_bytes = grid->mode->cell_bytes;
    for (size_t row = 0; row < extent->rows; row++) {
        for (size_t at = 0; at < extent->row_bytes;) {
            uint32_t address = (uint32_t)(extent->address + row * extent->stride + at);
            size_t first = row * extent->row_bytes + at;
            size_t size = space_read_some(session, space, address, grid->bytes + first,
                                          extent->row_bytes - at);
            for (size_t i = first; i < first + size; i++) {
                grid->is_mapped[i / cell_bytes] = true;
            }
            /* Memory is mapped in whole pages, so a hole ends at the start of one. */
            at += size ? size : BUS_PAGE_SIZE - address % BUS_PAGE_SIZE;
        }
    }
}

/* Draws the screenful of the grid whose top left cell is at `column` and `row`. */
static void draw_screenful(struct screen *screen, const struct grid *grid, int column, int row,
                           const struct monitor *monitor, struct picture *picture)
{
    const struct graphics_mode *mode = grid->mode;
    size_t columns = (size_t)MIN_OF(grid->columns - column, mode->columns);
    int rows = MIN_OF(grid->rows - row, mode->rows);
    size_t row_bytes = graphics_mode_screen(mode, 0).row_bytes;
    memset(screen->bytes, 0, row_bytes * mode->rows);
    for (int i = 0; i < rows; i++) {
        size_t cell = (size_t)(row + i) * (size_t)grid->columns + (size_t)column;
        memcpy(screen->bytes + (size_t)i * row_bytes, grid->bytes + cell * mode->cell_bytes,
               columns * mode->cell_bytes);
    }
    beam_draw_still(screen->beam);
    monitor_show(monitor, screen->beam, &screen->picture);

    size_t cell_width = (size_t)graphics_mode_cell_width(mode);
    size_t left = ((size_t)screen->picture.width - mode->columns * cell_width) / 2;
    int top = (screen->picture.rows - mode->rows * mode->cell_rows) / 2;
    for (int y = 0; y < rows * mode->cell_rows; y++) {
        memcpy(picture_row(picture, row * mode->cell_rows + y) + (size_t)column * cell_width,
               picture_row(&screen->picture, top + y) + left, columns * cell_width);
    }
}

static void grey_unmapped_cells(const struct grid *grid, struct picture *picture)
{
    size_t cell_width = (size_t)graphics_mode_cell_width(grid->mode);
    picture->colours[UNMAPPED] = UNMAPPED_COLOUR;
    for (int y = 0; y < picture->rows; y++) {
        const bool *is_mapped = grid->is_mapped + (long)(y / grid->mode->cell_rows) * grid->columns;
        for (int column = 0; column < grid->columns; column++) {
            if (!is_mapped[column]) {
                memset(picture_row(picture, y) + (size_t)column * cell_width, UNMAPPED, cell_width);
            }
        }
    }
}

static void draw_grid(const struct grid *grid, const struct screen_setup *setup,
                      const struct monitor *monitor, struct picture *picture)
{
    const struct graphics_mode *mode = grid->mode;
    struct screen *screen = screen_create(setup);
    picture_resize(picture, grid->columns * graphics_mode_cell_width(mode),
                   grid->rows * mode->cell_rows, 1);
    for (int row = 0; row < grid->rows; row += mode->rows) {
        for (int column = 0; column < grid->columns; column += mode->columns) {
            draw_screenful(screen, grid, column, row, monitor, picture);
        }
    }
    picture->row_height = screen->picture.row_height;
    memcpy(picture->colours, screen->picture.colours, sizeof picture->colours);
    grey_unmapped_cells(grid, picture);
    screen_destroy(screen);
}

static bool check_size(const struct screen_setup *setup, struct error *error)
{
    const struct graphics_mode *mode = &setup->mode;
    const struct screen_extent *extent = &setup->extent;
    if (extent->row_bytes % mode->cell_bytes != 0) {
        return error_set(error, "in mode %s, the width must be a multiple of %u bytes", mode->name,
                         mode->cell_bytes);
    }
    unsigned row_pixels = extent->row_bytes / mode->cell_bytes *
                          (unsigned)graphics_mode_cell_width(mode) * mode->cell_rows;
    unsigned most_rows = MEMORY_PICTURE_MAX_PIXELS / row_pixels;
    return extent->rows <= most_rows ||
           error_set(error, "the picture is too large: with %u bytes in a row, it can have %u rows",
                     extent->row_bytes, most_rows);
}

bool memory_picture_draw(struct session *session, const struct space *space,
                         const struct screen_setup *setup, struct monitor monitor,
                         struct picture *picture, struct buffer *bytes, struct error *error)
{
    if (!space_check(session, space, error) || !check_size(setup, error)) {
        return false;
    }
    const struct screen_extent *extent = &setup->extent;
    struct grid grid = {&setup->mode, (int)(extent->row_bytes / setup->mode.cell_bytes),
                        (int)extent->rows,
                        buffer_extend(bytes, (size_t)extent->row_bytes * extent->rows)};
    grid.is_mapped = alloc_zeroed((size_t)grid.columns * extent->rows, sizeof *grid.is_mapped);
    read_grid(session, space, extent, &grid);
    if (session->machine->type->video) {
        monitor = video_resolve_monitor(session->machine, monitor);
    }
    draw_grid(&grid, setup, &monitor, picture);
    free(grid.is_mapped);
    return true;
}
