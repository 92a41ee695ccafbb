#include "core/debug/video/screen_setup.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/chips/gime_video.h"
#include "core/chips/sam_video.h"
#include "core/machines/dragon128/dragon128.h"
#include "core/machines/video.h"

enum { VDG_MODE_PINS = VDG_GRAPHICS | VDG_GM2 | VDG_GM1 | VDG_GM0 };

/* The mode whose settings agree with these in the bits of the masks, or NULL. */
static const struct graphics_mode *find_mode(enum video_chip chip, unsigned first,
                                             unsigned first_mask, unsigned second,
                                             unsigned second_mask)
{
    for (const struct graphics_mode *mode = graphics_modes; mode->name; mode++) {
        if (mode->chip == chip && !((mode->settings[0] ^ first) & first_mask) &&
            !((mode->settings[1] ^ second) & second_mask)) {
            return mode;
        }
    }
    return NULL;
}

/* The SAM says how often a row repeats, so some games have 256 by 96 pixels, for example. */
static struct graphics_mode find_vdg_bitmap(uint8_t pins, unsigned sam_mode)
{
    struct graphics_mode mode = *find_mode(CHIP_VDG, pins, VDG_MODE_PINS, 0, 0);
    const struct graphics_mode *of_sam = find_mode(CHIP_VDG, pins, VDG_GRAPHICS, sam_mode, SAM_V);
    if (of_sam && of_sam->columns == mode.columns) {
        mode.settings[1] = of_sam->settings[1];
        mode.rows = of_sam->rows;
        mode.cell_rows = of_sam->cell_rows;
    }
    return mode;
}

/* The SAM's mode turns text into semigraphics 8, 12 or 24, but the GIME does not imitate that. */
static struct screen_setup read_vdg(enum vdg_model model, uint8_t pins, const struct sam *sam)
{
    struct screen_setup setup = {.style = {.vdg_model = model, .vdg_pins = pins & VDG_CSS}};
    unsigned sam_mode = sam_field(sam, SAM_V);
    if (pins & VDG_GRAPHICS) {
        setup.mode = find_vdg_bitmap(pins, sam_mode);
        return setup;
    }
    unsigned external = model == VDG_6847 ? pins & VDG_GM0 : 0;
    setup.style.vdg_pins |= model == VDG_6847 ? 0 : pins & (VDG_GM1 | VDG_GM0);
    const struct graphics_mode *mode =
        find_mode(CHIP_VDG, external, VDG_MODE_PINS, sam_mode, SAM_V);
    setup.mode = mode && model != VDG_IN_GIME ? *mode : *graphics_mode_named("text");
    return setup;
}

static struct screen_setup read_sam(const struct sam_video *video)
{
    struct screen_setup setup = read_vdg(video->vdg.model, video->vdg.mode, &video->sam);
    setup.extent = graphics_mode_screen(&setup.mode, sam_line_address(&video->sam, 0));
    return setup;
}

/* The lowest bit of HRES only widens the screen. With 2 colours, the highest HRES loses pixels. */
static const struct graphics_mode *find_gime_mode(const uint8_t *registers)
{
    enum { HRES_OF_BITMAP = 0x18, HRES_OF_TEXT = 0x10, HAS_ATTRIBUTES = 1, SIXTEEN_COLOURS = 2 };
    unsigned vres = registers[GIME_VRES];
    if (!(registers[GIME_VMODE] & VMODE_BP)) {
        return find_mode(CHIP_GIME, 0, VMODE_BP, vres, HRES_OF_TEXT | HAS_ATTRIBUTES);
    }
    unsigned mask = HRES_OF_BITMAP | (vres & SIXTEEN_COLOURS ? SIXTEEN_COLOURS : VRES_CRES);
    const struct graphics_mode *mode = find_mode(CHIP_GIME, VMODE_BP, VMODE_BP, vres, mask);
    return mode ? mode : graphics_mode_named("gime-640x2");
}

static struct screen_setup read_gime(const struct gime_video_inputs *inputs)
{
    struct screen_setup setup = {.style.vdg_model = VDG_IN_GIME};
    if (inputs->registers[GIME_INIT0] & INIT0_COCO) {
        setup = read_vdg(VDG_IN_GIME, inputs->vdg_mode, &inputs->sam);
    } else {
        setup.mode = *find_gime_mode(inputs->registers);
    }
    setup.extent = gime_video_extent(inputs);
    setup.style.chip = CHIP_GIME;
    setup.style.uses_palette = true;
    setup.style.gime_burst = inputs->registers[GIME_VMODE] & (VMODE_BPI | VMODE_MOCH);
    memcpy(setup.style.palette, inputs->palette, sizeof inputs->palette);
    return setup;
}

static struct screen_setup read_dragon128(const struct dragon128_video *video)
{
    bool is_text = video->control & VIDEO_TEXT;
    unsigned mask = VIDEO_TEXT | VIDEO_FAST_CHARACTERS | (is_text ? 0 : VIDEO_FAST_DOTS);
    const struct graphics_mode *mode = find_mode(CHIP_DRAGON128, video->control, mask, 0, 0);
    unsigned bank = is_text ? (video->control & VIDEO_TEXT_BANK) << 8 : 0;
    unsigned first_cell = bank | mc6845_address(&video->crtc, 0, 0);
    unsigned row_bytes = video->crtc.registers[MC6845_HORIZONTAL_DISPLAYED] * mode->cell_bytes;
    struct screen_setup setup = {
        *mode,
        {first_cell * mode->cell_bytes % DRAGON128_VIDEO_MEMORY, row_bytes, row_bytes,
         video->crtc.registers[MC6845_VERTICAL_DISPLAYED]},
        {CHIP_DRAGON128, video->control & VIDEO_PALETTE,
         .dragon128_text = video->control & (VIDEO_BRIGHT_TEXT | VIDEO_SECOND_CHARACTER_SET),
         .characters = video->characters}};
    if (!setup.extent.row_bytes || !setup.extent.rows) {
        setup.extent = graphics_mode_screen(mode, setup.extent.address);
    }
    memcpy(setup.style.palette, video->palette, sizeof video->palette);
    return setup;
}

union video_state {
    struct sam_video sam;
    struct gime_video gime;
    struct dragon128_video dragon128;
};

struct screen_setup screen_setup_of(const struct machine *machine)
{
    const struct machine_video *video = machine->type->video;
    if (!video) {
        const struct graphics_mode *mode = graphics_mode_named("rg6");
        return (struct screen_setup){*mode, graphics_mode_screen(mode, 0), {.vdg_pins = VDG_CSS}};
    }
    union video_state state;
    video->sample(machine, &state);
    return video->scanner == &sam_video_scanner    ? read_sam(&state.sam)
           : video->scanner == &gime_video_scanner ? read_gime(&state.gime.inputs)
                                                   : read_dragon128(&state.dragon128);
}

/* The palette. */

static unsigned entries_from(int first, int count)
{
    return ((1U << count) - 1) << first;
}

/* A bit for each entry that the mode can show. */
static unsigned entries_in_use(const struct screen_setup *setup)
{
    const struct graphics_mode *mode = &setup->mode;
    if (mode->chip == CHIP_GIME) {
        return entries_from(0, mode->depth ? 1 << mode->depth : mode->cell_bytes == 2 ? 16 : 2);
    }
    if (mode->chip == CHIP_DRAGON128) {
        return mode->depth && setup->style.uses_palette ? entries_from(0, 1 << mode->depth) : 0;
    }
    int set = setup->style.vdg_pins & VDG_CSS ? 1 : 0;
    if (mode->depth) {
        return mode->depth == 1 ? entries_from(VDG_TWO_COLOUR_PAIRS + 2 * set, 2)
                                : entries_from(4 * set, 4);
    }
    /* In semigraphics 6 a colour's high bit is the one that selects semigraphics. */
    unsigned blocks =
        mode->settings[0] & VDG_GM0 ? entries_from(4 * set + 2, 2) : entries_from(0, 8);
    return blocks | entries_from(VDG_BLACK, 1) | entries_from(VDG_TEXT_PAIRS + 2 * set, 2);
}

struct palette palette_of(const struct machine *machine, struct monitor monitor)
{
    static const char *const vdg_names[VDG_COLOURS] = {
        "green", "yellow", "blue",  "red",  "buff",       "cyan",  "magenta",     "orange",
        "black", "green",  "black", "buff", "dark green", "green", "dark orange", "bright orange"};
    static const uint16_t first_registers[] = {
        [CHIP_GIME] = GIME_PALETTE, [CHIP_DRAGON128] = DRAGON128_PALETTE_ENTRIES};
    const struct machine_video *video = machine->type->video;
    const struct screen_setup setup = screen_setup_of(machine);
    enum video_chip chip = setup.style.chip;
    unsigned in_use = entries_in_use(&setup);

    struct palette palette = {.count = chip == CHIP_DRAGON128 ? DRAGON128_PALETTE : VDG_COLOURS};
    for (int i = 0; i < palette.count; i++) {
        palette.entries[i] =
            chip == CHIP_VDG
                ? (struct palette_entry){vdg_names[i], .value = (uint8_t)i}
                : (struct palette_entry){.address = (uint16_t)(first_registers[chip] + i),
                                         .value = setup.style.palette[i] % DOT_COLOURS};
        palette.entries[i].is_in_use = in_use >> i & 1;
    }
    if (chip == CHIP_GIME) {
        struct gime_video gime;
        video->sample(machine, &gime);
        palette.entries[palette.count++] =
            (struct palette_entry){.address = GIME_FIRST + GIME_BORDER,
                                   .name = "border",
                                   .value = gime.inputs.registers[GIME_BORDER] % DOT_COLOURS,
                                   .is_in_use = setup.mode.chip == CHIP_GIME};
    }
    enum beam_burst burst = gime_video_burst(setup.style.gime_burst);
    for (int i = 0; i < palette.count; i++) {
        struct palette_entry *entry = &palette.entries[i];
        entry->colour = monitor_colour(&monitor, video->scanner, entry->value, burst);
    }
    return palette;
}
