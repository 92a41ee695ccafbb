#include "core/debug/video/graphics_modes.h"

#include <strings.h>

#include "core/base/alloc.h"
#include "core/chips/gime.h"
#include "core/chips/vdg.h"
#include "core/machines/dragon128/dragon128_video.h"

enum { WIDE_SCREEN = 640 }; /* in pixels of a picture */

const char *const video_chip_names[] = {"VDG", "GIME", "Dragon 128"};

/* clang-format off */
#define VDG_TEXT(name, summary, pins, sam, lines) \
    {name, summary, CHIP_VDG, {pins, sam}, VDG_LINE_BYTES, VDG_LINES / (lines), 1, lines}
#define VDG_BITMAP(name, summary, gm, sam, columns, lines) \
    {name, summary, CHIP_VDG, {VDG_GRAPHICS | (gm) * VDG_GM0, sam}, columns, VDG_LINES / (lines), \
     1, lines, 2 - (gm) % 2}

/* The GIME's narrower screens, such as 256 by 192, have fewer of the same pixels. */
#define GIME_TEXT(name, summary, hres, columns, bytes) \
    {name, summary, CHIP_GIME, {3, (hres) << 2 | ((bytes) - 1)}, columns, 24, bytes, 8}
#define GIME_BITMAP(width, colours, hres, depth, more) \
    {"gime-" #width "x" #colours, #width " pixels, " #colours " colours" more, CHIP_GIME, \
     {VMODE_BP, (hres) << 2 | (depth) / 2}, (width) * (depth) / 8, 192, 1, 1, depth}

#define DRAGON128_BITMAP(width, colours, control, depth, more) \
    {"d128-" #width "x" #colours, #width " pixels, " #colours " colours" more, CHIP_DRAGON128, \
     {control}, (width) * (depth) / 16, (width) / 10, 16, 8, depth}
/* clang-format on */

enum { ALL_FAST = VIDEO_FAST_DOTS | VIDEO_FAST_CHARACTERS };

const struct graphics_mode graphics_modes[] = {
    VDG_TEXT("text", "text and semigraphics 4", 0, 0, 12),
    VDG_TEXT("sg6", "semigraphics 6", VDG_GM0, 0, 12),
    VDG_TEXT("sg8", "semigraphics 8", 0, 2, 3),
    VDG_TEXT("sg12", "semigraphics 12", 0, 4, 2),
    VDG_TEXT("sg24", "semigraphics 24", 0, 6, 1),
    VDG_BITMAP("cg1", "64 by 64, 4 colours", 0, 1, 16, 3),
    VDG_BITMAP("rg1", "128 by 64, 2 colours", 1, 1, 16, 3),
    VDG_BITMAP("cg2", "128 by 64, 4 colours", 2, 2, 32, 3),
    VDG_BITMAP("rg2", "128 by 96, 2 colours (PMODE 0)", 3, 3, 16, 2),
    VDG_BITMAP("cg3", "128 by 96, 4 colours (PMODE 1)", 4, 4, 32, 2),
    VDG_BITMAP("rg3", "128 by 192, 2 colours (PMODE 2)", 5, 5, 16, 1),
    VDG_BITMAP("cg6", "128 by 192, 4 colours (PMODE 3)", 6, 6, 32, 1),
    VDG_BITMAP("rg6", "256 by 192, 2 colours (PMODE 4)", 7, 6, 32, 1),

    GIME_TEXT("gime-text40", "40 columns", 1, 40, 1),
    GIME_TEXT("gime-text80", "80 columns", 5, 80, 1),
    GIME_TEXT("gime-attr40", "40 columns with attributes", 1, 40, 2),
    GIME_TEXT("gime-attr80", "80 columns with attributes", 5, 80, 2),
    GIME_BITMAP(160, 2, 1, 1, ""),
    GIME_BITMAP(320, 2, 3, 1, ""),
    GIME_BITMAP(640, 2, 5, 1, " (HSCREEN 3)"),
    GIME_BITMAP(80, 4, 1, 2, ""),
    GIME_BITMAP(160, 4, 3, 2, ""),
    GIME_BITMAP(320, 4, 5, 2, " (HSCREEN 1)"),
    GIME_BITMAP(640, 4, 7, 2, " (HSCREEN 4)"),
    GIME_BITMAP(40, 16, 1, 4, ""),
    GIME_BITMAP(80, 16, 3, 4, ""),
    GIME_BITMAP(160, 16, 5, 4, ""),
    GIME_BITMAP(320, 16, 7, 4, " (HSCREEN 2)"),

    {"d128-text40", "40 columns", CHIP_DRAGON128, {VIDEO_TEXT}, 40, 25, 2, 10},
    {"d128-text80", "80 columns", CHIP_DRAGON128, {VIDEO_TEXT | ALL_FAST}, 80, 25, 2, 10},
    DRAGON128_BITMAP(320, 4, 0, 2, " (GMODE 1)"),
    DRAGON128_BITMAP(320, 16, VIDEO_FAST_CHARACTERS, 4, " (GMODE 2)"),
    DRAGON128_BITMAP(640, 2, VIDEO_FAST_DOTS, 1, " (GMODE 3)"),
    DRAGON128_BITMAP(640, 4, ALL_FAST, 2, " (GMODE 4)"),
    {0},
};

static const char *const other_names[][2] = {
    {"sg4", "text"},
    {"pmode0", "rg2"},
    {"pmode1", "cg3"},
    {"pmode2", "rg3"},
    {"pmode3", "cg6"},
    {"pmode4", "rg6"},
    {"hscreen1", "gime-320x4"},
    {"hscreen2", "gime-320x16"},
    {"hscreen3", "gime-640x2"},
    {"hscreen4", "gime-640x4"},
};

const struct graphics_mode *graphics_mode_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(other_names); i++) {
        name = strcasecmp(name, other_names[i][0]) == 0 ? other_names[i][1] : name;
    }
    for (const struct graphics_mode *mode = graphics_modes; mode->name; mode++) {
        if (strcasecmp(name, mode->name) == 0) {
            return mode;
        }
    }
    return NULL;
}

int graphics_mode_cell_width(const struct graphics_mode *mode)
{
    return (mode->chip == CHIP_VDG ? VDG_WIDTH : WIDE_SCREEN) / mode->columns;
}
