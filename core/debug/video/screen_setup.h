/* What a machine's video registers say: the mode, the memory that is shown, and its colours. */
#pragma once

#include "core/chips/vdg.h"
#include "core/debug/video/graphics_modes.h"
#include "core/machines/machine.h"
#include "core/video/monitor.h"

enum { PALETTE_MAX_SIZE = 16 };

/* Everything besides the mode that decides how bytes look. */
struct graphics_style {
    enum video_chip chip; /* the one that the palette's values are meant for */
    bool uses_palette;
    uint8_t palette[PALETTE_MAX_SIZE];

    enum vdg_model vdg_model;
    uint8_t vdg_pins;          /* CSS, and those that alter the text of a later VDG */
    uint8_t gime_burst;        /* the bits BPI and MOCH of VMODE */
    uint8_t dragon128_text;    /* the control lines for bright text and the second character set */
    const uint8_t *characters; /* the Dragon 128's ROM, or NULL for our own font */
};

struct screen_setup {
    struct graphics_mode mode;   /* a SAM in another mode than the VDG changes its height */
    struct screen_extent extent; /* in physical memory */
    struct graphics_style style;
};

/* A machine with no screen is described as a VDG in its 256-pixel mode at address 0. */
struct screen_setup screen_setup_of(const struct machine *machine);

struct palette_entry {
    const char *name; /* a VDG's name for the colour, "border" or NULL */
    uint16_t address; /* of its register, or 0 if the colour is fixed */
    uint8_t value;    /* in that register */
    uint32_t colour;  /* 0xRRGGBB */
    bool is_in_use;   /* the present mode can show it */
};

struct palette {
    struct palette_entry entries[PALETTE_MAX_SIZE + 1]; /* the GIME's end with its border */
    int count;
};

/* The machine must have a screen. */
struct palette palette_of(const struct machine *machine, struct monitor monitor);
