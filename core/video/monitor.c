#include "core/video/monitor.h"

#include <string.h>

#include "core/base/alloc.h"

const char *const monitor_names[] = {"rgb", "composite", NULL};
const char *const artifact_names[] = {"auto", "blue", "red", "off", NULL};

/* A picture's colours: the chip's with a normal burst, with an inverted one, then the artifacts. */
enum {
    FIRST_INVERTED = DOT_COLOURS,
    FIRST_ARTIFACT = 2 * DOT_COLOURS,
    FIRST_DIM_ARTIFACT = FIRST_ARTIFACT + 2,
};

static const uint32_t artifact_colours[] = {0x1880F0, 0xF07018, 0x0C4078, 0x78380C};

enum {
    FINE_WIDTH = 2,   /* dots in a fine pixel, which lasts for half a cycle of the colour carrier */
    INTENSITY = 0x30, /* the bits of a GIME colour that are left without the burst */
    DARK_LEVEL = 0x50,
    WHITE_LEVEL = 0xA0,
};

enum shade { SHADE_OTHER, SHADE_DARK, SHADE_WHITE };

static enum shade shade_of(uint32_t colour)
{
    uint32_t red = colour >> 16;
    uint32_t green = colour >> 8 & 0xFF;
    uint32_t blue = colour & 0xFF;
    if (MAX_OF(MAX_OF(red, green), blue) < DARK_LEVEL) {
        return SHADE_DARK;
    }
    return MIN_OF(MIN_OF(red, green), blue) >= WHITE_LEVEL ? SHADE_WHITE : SHADE_OTHER;
}

static void set_colours(const struct monitor *monitor, const struct scanner *scanner,
                        struct picture *picture)
{
    memset(picture->colours, 0, sizeof picture->colours);
    for (unsigned dot = 0; dot < DOT_COLOURS; dot++) {
        picture->colours[dot] = scanner->colour(dot, monitor->is_composite, BURST_NORMAL);
        picture->colours[FIRST_INVERTED + dot] =
            scanner->colour(dot, monitor->is_composite, BURST_INVERTED);
    }
    memcpy(&picture->colours[FIRST_ARTIFACT], artifact_colours, sizeof artifact_colours);
}

/* Whether a pixel is white between two dark ones, or dark between two white ones. */
static bool alternates(const uint8_t *shades, int pixel)
{
    return shades[pixel] != SHADE_OTHER && shades[pixel - 1] == shades[pixel + 1] &&
           shades[pixel - 1] != SHADE_OTHER && shades[pixel - 1] != shades[pixel];
}

static bool is_lone_white(const uint8_t *shades, int pixel)
{
    return shades[pixel] == SHADE_WHITE && alternates(shades, pixel);
}

/*
 * A lone white pixel takes the colour of its phase, which spreads into the dark pixels beside it.
 * Two or more alike stay white or dark, so a thin gap between such runs is only dimly coloured.
 */
static void add_artifacts(const struct picture *picture, const uint8_t *dots, uint8_t *pixels,
                          bool is_odd_red)
{
    enum { MARGIN = 2 };
    uint8_t padded[BEAM_MAX_WIDTH / FINE_WIDTH + 2 * MARGIN] = {SHADE_OTHER};
    uint8_t *shades = padded + MARGIN;
    int count = picture->width / FINE_WIDTH;
    for (int i = 0, x = 0; i < count; i++, x += FINE_WIDTH) {
        shades[i] = shade_of(picture->colours[pixels[x]]);
    }
    for (int i = 0, x = 0; i < count; i++, x += FINE_WIDTH) {
        bool is_dark = shades[i] == SHADE_DARK;
        bool is_beside_colour =
            is_dark && (is_lone_white(shades, i - 1) || is_lone_white(shades, i + 1));
        if ((dots[x] & DOT_IS_FINE) && (alternates(shades, i) || is_beside_colour)) {
            bool is_bright = alternates(shades, i) && (!is_dark || is_beside_colour);
            int is_red = ((i + is_dark) % 2 == 1) == is_odd_red;
            memset(&pixels[x], (is_bright ? FIRST_ARTIFACT : FIRST_DIM_ARTIFACT) + is_red,
                   FINE_WIDTH);
        }
    }
}

static void show_row(const struct monitor *monitor, const struct beam *beam, int row,
                     struct picture *picture)
{
    enum beam_burst burst = monitor->is_composite ? beam->bursts[row] : BURST_NORMAL;
    uint8_t mask = burst == BURST_NONE ? INTENSITY : DOT_COLOURS - 1;
    uint8_t first = burst == BURST_INVERTED ? FIRST_INVERTED : 0;
    const uint8_t *dots = &beam->dots[row][beam->window.left];
    uint8_t *pixels = picture_row(picture, row);
    uint8_t flags = 0;
    for (int x = 0, width = picture->width; x < width; x++) {
        flags |= dots[x];
        pixels[x] = first | (dots[x] & mask);
    }
    bool is_on = monitor->artifact == ARTIFACT_BLUE || monitor->artifact == ARTIFACT_RED;
    if (is_on && (flags & DOT_IS_FINE) && burst != BURST_NONE) {
        add_artifacts(picture, dots, pixels,
                      (monitor->artifact == ARTIFACT_RED) != (burst == BURST_INVERTED));
    }
}

uint32_t monitor_colour(const struct monitor *monitor, const struct scanner *scanner, unsigned dot,
                        enum beam_burst burst)
{
    bool is_grey = monitor->is_composite && burst == BURST_NONE;
    return scanner->colour(is_grey ? dot & INTENSITY : dot, monitor->is_composite, burst);
}

void monitor_show(const struct monitor *monitor, const struct beam *beam, struct picture *picture)
{
    picture_resize(picture, beam->window.width, beam->window.rows, beam->window.row_height);
    set_colours(monitor, beam->scanner, picture);
    for (int row = 0; row < picture->rows; row++) {
        show_row(monitor, beam, row, picture);
    }
}

bool monitor_is_artifact(const struct picture *picture, int x, int y)
{
    return picture_row(picture, y / picture->row_height)[x] >= FIRST_ARTIFACT;
}
