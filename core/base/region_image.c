#include "core/base/region_image.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

/* An image is a tree of shared, counted nodes: groups, then pages. NULL stands for zeroes. */
enum { GROUP_PAGES = 64, MALLOC_OVERHEAD = 16 };

struct page {
    uint32_t users;
    uint8_t bytes[REGION_PAGE_SIZE];
};

struct group {
    uint32_t users;
    struct page *pages[GROUP_PAGES];
};

struct region_image {
    uint32_t users;
    size_t size;
    size_t *meter;
    struct group *groups[];
};

static const uint8_t zeroes[REGION_PAGE_SIZE];

static size_t count_groups(size_t size)
{
    return (region_pages(size) + GROUP_PAGES - 1) / GROUP_PAGES;
}

static size_t pages_in_group(const struct region *region, size_t group)
{
    return MIN_OF(GROUP_PAGES, region_pages(region->size) - group * GROUP_PAGES);
}

static size_t image_bytes(size_t size)
{
    return sizeof(struct region_image) + count_groups(size) * sizeof(struct group *);
}

static void *take(size_t size, size_t *meter)
{
    *meter += size + MALLOC_OVERHEAD;
    return alloc_zeroed(1, size);
}

static void give_back(void *block, size_t size, size_t *meter)
{
    *meter -= size + MALLOC_OVERHEAD;
    free(block);
}

static struct page *page_of(const struct group *group, size_t index)
{
    return group ? group->pages[index] : NULL;
}

static const uint8_t *bytes_of(const struct page *page)
{
    return page ? page->bytes : zeroes;
}

static struct page *share_page(struct page *page)
{
    if (page) {
        page->users++;
    }
    return page;
}

static struct page *copy_page(const uint8_t *bytes, size_t *meter)
{
    struct page *page = take(sizeof *page, meter);
    page->users = 1;
    memcpy(page->bytes, bytes, REGION_PAGE_SIZE);
    return page;
}

static void release_group(struct group *group, size_t *meter)
{
    if (!group || --group->users > 0) {
        return;
    }
    for (size_t i = 0; i < GROUP_PAGES; i++) {
        struct page *page = group->pages[i];
        if (page && --page->users == 0) {
            give_back(page, sizeof *page, meter);
        }
    }
    give_back(group, sizeof *group, meter);
}

void region_image_release(struct region_image *image)
{
    if (!image || --image->users > 0) {
        return;
    }
    for (size_t i = 0; i < count_groups(image->size); i++) {
        release_group(image->groups[i], image->meter);
    }
    give_back(image, image_bytes(image->size), image->meter);
}

/* Leaves a dirty flag set only where the page really differs; says whether any does. */
static bool group_changed(struct region *region, size_t index, const struct group *old)
{
    bool *dirty = region->dirty + index * GROUP_PAGES;
    size_t count = pages_in_group(region, index);
    if (!memchr(dirty, true, count)) {
        return false;
    }
    const uint8_t *bytes = region->bytes + index * GROUP_PAGES * REGION_PAGE_SIZE;
    bool changed = false;
    for (size_t i = 0; i < count; i++, bytes += REGION_PAGE_SIZE) {
        dirty[i] = dirty[i] && memcmp(bytes, bytes_of(page_of(old, i)), REGION_PAGE_SIZE) != 0;
        changed |= dirty[i];
    }
    return changed;
}

static struct group *capture_group(struct region *region, size_t index, size_t *meter)
{
    struct group *old = region->base ? region->base->groups[index] : NULL;
    if (!group_changed(region, index, old)) {
        if (old) {
            old->users++;
        }
        return old;
    }
    struct group *group = take(sizeof *group, meter);
    group->users = 1;
    for (size_t i = 0; i < pages_in_group(region, index); i++) {
        size_t page = index * GROUP_PAGES + i;
        group->pages[i] = region->dirty[page]
                              ? copy_page(region->bytes + page * REGION_PAGE_SIZE, meter)
                              : share_page(page_of(old, i));
    }
    return group;
}

static void rebase(struct region *region, struct region_image *image)
{
    image->users++;
    region_image_release(region->base);
    region->base = image;
    memset(region->dirty, false, region_pages(region->size));
}

struct region_image *region_image_capture(struct region *region, size_t *meter)
{
    region_resize(region, region->size);
    if (!region->base) {
        region_touch(region, 0, region->size);
    } else if (!memchr(region->dirty, true, region_pages(region->size))) {
        region->base->users++;
        return region->base;
    }
    struct region_image *image = take(image_bytes(region->size), meter);
    image->users = 1;
    image->size = region->size;
    image->meter = meter;
    for (size_t i = 0; i < count_groups(region->size); i++) {
        image->groups[i] = capture_group(region, i, meter);
    }
    rebase(region, image);
    return image;
}

static void restore_group(struct region *region, size_t index, const struct group *wanted)
{
    const struct group *held = region->base ? region->base->groups[index] : NULL;
    const bool *dirty = region->dirty + index * GROUP_PAGES;
    size_t count = pages_in_group(region, index);
    if (held == wanted && !memchr(dirty, true, count)) {
        return;
    }
    uint8_t *bytes = region->bytes + index * GROUP_PAGES * REGION_PAGE_SIZE;
    for (size_t i = 0; i < count; i++, bytes += REGION_PAGE_SIZE) {
        if (dirty[i] || page_of(held, i) != page_of(wanted, i)) {
            memcpy(bytes, bytes_of(page_of(wanted, i)), REGION_PAGE_SIZE);
        }
    }
}

void region_image_restore(struct region *region, struct region_image *image)
{
    region_resize(region, image->size);
    if (!region->base) {
        region_touch(region, 0, region->size);
    }
    for (size_t i = 0; i < count_groups(region->size); i++) {
        restore_group(region, i, image->groups[i]);
    }
    rebase(region, image);
}
