#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/region_image.h"
#include "tests/support/test.h"

enum { SIZE = 100001, IMAGES = 40 };

static void scribble(struct region *region, uint64_t *seed)
{
    for (uint32_t count = test_random(seed) % 20; count > 0; count--) {
        size_t offset = test_random(seed) % region->size;
        region->bytes[offset] = (uint8_t)test_random(seed);
        region_touch(region, offset, 1);
    }
}

static void any_image_restores_exactly_in_any_order(void **state)
{
    (void)state;
    uint64_t seed = 1;
    size_t meter = 0;
    struct region region = {0};
    struct region_image *images[IMAGES];
    uint8_t *copies[IMAGES];
    size_t sizes[IMAGES];
    for (int i = 0; i < IMAGES; i++) {
        region_resize(&region, i < IMAGES / 2 ? SIZE : SIZE / 3);
        scribble(&region, &seed);
        images[i] = region_image_capture(&region, &meter);
        copies[i] = alloc_copy(region.bytes, region.size);
        sizes[i] = region.size;
    }
    for (int round = 0; round < 200; round++) {
        uint32_t i = test_random(&seed) % IMAGES;
        scribble(&region, &seed);
        region_image_restore(&region, images[i]);
        assert_int_equal(region.size, sizes[i]);
        assert_memory_equal(region.bytes, copies[i], sizes[i]);
    }
    for (int i = 0; i < IMAGES; i++) {
        region_image_release(images[i]);
        free(copies[i]);
    }
    region_free(&region);
    assert_int_equal(meter, 0);
}

static void an_image_costs_what_changed(void **state)
{
    (void)state;
    size_t meter = 0;
    struct region region = {0};
    region_resize(&region, 2 << 20);
    struct region_image *empty = region_image_capture(&region, &meter);
    region.bytes[12345] = 1;
    region_touch(&region, 0, region.size);
    struct region_image *changed = region_image_capture(&region, &meter);
    assert_in_range(meter, REGION_PAGE_SIZE, 4096);
    region_image_release(empty);
    region_image_release(changed);
    region_free(&region);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_image_restores_exactly_in_any_order),
        cmocka_unit_test(an_image_costs_what_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
