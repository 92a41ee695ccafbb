#include "client/tui/layout.h"

#include <string.h>

enum { MAX_BANDS = 2, MAX_PILES = 3, LARGE_WIDTH = 110, LARGE_HEIGHT = 22 };

/* One pane, or two one above the other. A width of 0 takes what is left of the band. */
struct pile {
    enum pane upper;
    int width;
    enum pane lower;
    int upper_height; /* negative: all but that many rows */
};

/* The upper of two bands gets three fifths of the height. */
struct page {
    struct pile bands[MAX_BANDS][MAX_PILES];
};

static const struct page small_pages[LAYOUT_PAGES] = {
    {{{{PANE_CODE}, {PANE_REGISTERS, 28, PANE_STACK, 6}}}},
    {{{{PANE_MEMORY}, {PANE_PROCESSES, 37, PANE_DAT, -5}}}},
    {{{{PANE_SCREEN}}}},
};

static const struct page large_pages[LAYOUT_PAGES] = {
    {{{{PANE_CODE}, {PANE_REGISTERS, 28, PANE_STACK, 6}, {PANE_PROCESSES, 38, PANE_DAT, -5}},
      {{PANE_SCREEN}, {PANE_MEMORY, 44}}}},
    {{{{PANE_CODE}, {PANE_REGISTERS, 38, PANE_STACK, 6}}}},
    {{{{PANE_SCREEN}, {PANE_PROCESSES, 37, PANE_DAT, -5}}}},
};

static void place_band(struct box boxes[PANE_COUNT], const struct pile *piles, struct box band)
{
    int spare = band.width;
    for (size_t i = 0; i < MAX_PILES; i++) {
        spare -= piles[i].width;
    }
    for (size_t i = 0; i < MAX_PILES && piles[i].upper; i++) {
        const struct pile *pile = &piles[i];
        int width = pile->width ? pile->width : spare;
        int split = pile->upper_height + (pile->upper_height > 0 ? 0 : band.height);
        split = split > 1 && split < band.height ? split : band.height;
        boxes[pile->upper] = (struct box){band.x, band.y, width, split};
        if (pile->lower) {
            boxes[pile->lower] = (struct box){band.x, band.y + split, width, band.height - split};
        }
        band.x += width;
    }
}

void layout_place(struct box boxes[PANE_COUNT], struct box area, int page)
{
    memset(boxes, 0, PANE_COUNT * sizeof *boxes);
    bool is_large = area.width >= LARGE_WIDTH && area.height >= LARGE_HEIGHT;
    const struct page *chosen = is_large ? &large_pages[page] : &small_pages[page];
    struct box upper = area;
    if (chosen->bands[1][0].upper) {
        upper.height = area.height * 3 / 5;
        struct box lower = {area.x, area.y + upper.height, area.width, area.height - upper.height};
        place_band(boxes, chosen->bands[1], lower);
    }
    place_band(boxes, chosen->bands[0], upper);
}
