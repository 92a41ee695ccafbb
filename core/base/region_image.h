/*
 * Frozen copies of a region. Successive images share every page that did not change between them,
 * and pages of zeroes take no room, so an image costs about what the guest wrote since the last.
 */
#pragma once

#include "core/base/region.h"

/*
 * Freezes the region's contents and clears its dirty flags. `*meter` goes up by the bytes that
 * this allocates and down again as they are released, so it must outlive the image and the region.
 */
struct region_image *region_image_capture(struct region *region, size_t *meter);

/* Gives the region the size and contents of the image, copying only the pages that differ. */
void region_image_restore(struct region *region, struct region_image *image);

/* Accepts NULL. */
void region_image_release(struct region_image *image);
