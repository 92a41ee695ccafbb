/*
 * The beam that draws a machine's picture. It is not part of the machine: it keeps its own copy of
 * a video chip's registers and counters, and only reads the machine's memory.
 *
 * Its owner calls beam_advance before each change that could show, and then brings the copy up to
 * date. Each field is drawn over the last, so at any time the dots are the field so far above what
 * is left of the one before. A monitor (monitor.h) turns the dots into a picture.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/video/picture.h"
#include "core/video/timing.h"

enum {
    BEAM_MAX_WIDTH = 896,
    BEAM_MAX_ROWS = 624,
    BEAM_WIDEST_BYTE = 32, /* in dots; a byte that starts inside a row may end this far beyond it */
    BEAM_PITCH = BEAM_MAX_WIDTH + BEAM_WIDEST_BYTE,
    BEAM_PAGE_SIZE = 256,
};

/* A dot is one of a chip's 64 colours. A fine one may give an artifact colour on NTSC. */
enum { DOT_COLOURS = 64, DOT_IS_FINE = 0x80 };

/* The colour burst at the start of a line, which a composite monitor takes its hues from. */
enum beam_burst { BURST_NORMAL, BURST_INVERTED, BURST_NONE };

#define BEAM_NO_ADDRESS UINT32_MAX

/* The machine's physical memory, laid out as in bus.h. Absent memory reads $FF. */
struct beam_memory {
    const uint8_t *bytes;
    const uint32_t *pages; /* where each page is in `bytes`, or BEAM_NO_ADDRESS */

    /* A byte that has just been overwritten, which reads as it was until the beam has caught up. */
    uint32_t old_address; /* or BEAM_NO_ADDRESS */
    uint8_t old_byte;
};

enum dot_kind { DOT_BORDER, DOT_GRAPHICS, DOT_SEMIGRAPHICS, DOT_CHARACTER };
enum { DOT_NO_ENTRY = 0xFF };

/* What a dot was made from. */
struct dot_source {
    uint8_t kind;     /* an enum dot_kind; a border has only `cycles` */
    uint8_t size;     /* how many bytes: 1 or 2 */
    uint16_t bits;    /* a mask of those bytes, read with the high byte first */
    uint32_t address; /* physical, of the first byte */
    uint8_t entry;    /* the palette register that gave the colour, or DOT_NO_ENTRY */
    uint64_t cycles;  /* the beam's `cycles` when it was drawn */
};

/* The memory that a screen shows. */
struct screen_extent {
    uint32_t address;   /* of the top left */
    unsigned row_bytes; /* how many of each row's bytes are shown */
    unsigned stride;    /* from the start of one row to the start of the next */
    unsigned rows;      /* of pixels, or of characters */
};

struct beam;

/* How one kind of video chip draws. Its own state is at beam->chip. */
struct scanner {
    size_t size; /* of that state, which starts zeroed */

    /* Reloads the chip's counters for a new picture. */
    void (*start_field)(struct beam *beam);

    /* Line sync. Sets beam->row and beam->x, or returns false if the picture is finished. */
    bool (*start_line)(struct beam *beam);

    /* Draws on along the line, up to a column. A byte is drawn whole as the beam reaches it. */
    void (*draw_to)(struct beam *beam, unsigned column);

    /* One of the DOT_COLOURS as 0xRRGGBB. */
    uint32_t (*colour)(unsigned dot, bool is_composite, enum beam_burst burst);
};

struct beam {
    const struct scanner *scanner;
    void *chip;
    struct beam_memory memory;
    struct beam_timing timing;
    uint64_t cycles; /* the owner's name for the state that is being drawn from */

    uint64_t time;        /* how far it has drawn; 0 in a still */
    uint64_t field;       /* the number of the one in which it last started on a picture */
    uint64_t reload_time; /* when it did */
    unsigned first_line;  /* the line, from field sync, on which it last drew the top row */
    bool is_in_picture;
    unsigned finished_fields;

    /* The scanner sets these. */
    struct beam_window {
        int left, width; /* the dots of each row that make up the picture */
        int rows;
        int row_height; /* in pixels of the picture */
        bool is_interlaced;
        struct picture_border border;
    } window;
    unsigned first_column; /* where the dot at x = 0 is on a line, in ticks from line sync */
    int row;               /* negative on a line that is not shown */
    int x;

    uint8_t (*dots)[BEAM_PITCH];
    uint8_t bursts[BEAM_MAX_ROWS];            /* each an enum beam_burst */
    struct dot_source (*sources)[BEAM_PITCH]; /* NULL unless they were asked for */
};

/* Keeping the dots' sources takes several times the memory and the time. */
struct beam *beam_create(const struct scanner *scanner, struct beam_memory memory,
                         bool keeps_sources);
void beam_destroy(struct beam *beam); /* accepts NULL */

/* Forgets the picture, and waits from `time` for the chip to start the next one. */
void beam_restart(struct beam *beam, uint64_t time);

/* Draws up to a time. Returns true, sooner, if a field has been finished: call it again. */
bool beam_advance(struct beam *beam, uint64_t time);

/* Whether every dot of the picture has been drawn since the restart. */
bool beam_has_picture(const struct beam *beam);

/* Draws a still: a whole picture, with the registers and memory as they are. */
void beam_draw_still(struct beam *beam);

/* For scanners. */

static inline uint8_t beam_fetch(const struct beam_memory *memory, uint32_t physical)
{
    uint32_t page = memory->pages[physical / BEAM_PAGE_SIZE];
    if (page == BEAM_NO_ADDRESS) {
        return 0xFF;
    }
    uint32_t address = page + physical % BEAM_PAGE_SIZE;
    return address == memory->old_address ? memory->old_byte : memory->bytes[address];
}

/* Paints `width` dots of one colour at the beam, and moves it on. */
void beam_paint(struct beam *beam, int width, uint8_t dot, const struct dot_source *source);

/* Paints border from the beam up to `x`, if it is not there yet. */
void beam_paint_border(struct beam *beam, int x, uint8_t dot);

/* Eight bits of a pattern, with the leftmost pixel in the top bits. */
struct beam_byte {
    uint8_t pattern;
    uint8_t depth;          /* bits to a pixel: 1, 2 or 4 */
    uint8_t width;          /* of the whole byte in dots: a power of two up to BEAM_WIDEST_BYTE */
    uint8_t flags;          /* DOT_IS_FINE, or 0 */
    const uint8_t *entries; /* for each value of a pixel, an index into `palette` */
    const uint8_t *palette; /* NULL if the entries are colours themselves */

    enum dot_kind kind;
    uint8_t size;
    uint32_t address;
};

/* Where pixels are narrower than a dot, every other one is lost. */
void beam_paint_byte(struct beam *beam, const struct beam_byte *byte);

/* The numbers 0 to 15, as `entries` for graphics. */
extern const uint8_t beam_entries[16];
