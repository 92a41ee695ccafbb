#include "core/chips/vdg.h"

#include <string.h>

#include "core/chips/font.h"
#include "tests/support/test.h"

enum { LEFT = 64, TOP = 48, GREEN = 0, YELLOW, BLUE, RED, BUFF, CYAN, MAGENTA, ORANGE };

/* Colours are their own numbers, so that a pixel tells which was chosen. */
static struct vdg_field field_of(uint8_t mode, uint8_t byte)
{
    struct vdg_field field = {.mode = mode};
    for (int i = 0; i < VDG_COLOURS; i++) {
        field.colours[i] = i;
    }
    memset(field.bytes, byte, sizeof field.bytes);
    return field;
}

/* `x` and `y` count the 256 by 192 dots. */
static uint32_t dot(const struct vdg_field *field, int x, int y)
{
    struct picture picture;
    vdg_draw(field, &picture);
    uint32_t colour = picture.pixels[(TOP + 2 * y) * picture.width + LEFT + 2 * x];
    picture_free(&picture);
    return colour;
}

static void test_all_eight_graphics_modes_in_both_colour_sets(void **state)
{
    (void)state;
    static const int dot_widths[] = {4, 2, 2, 2, 2, 2, 2, 1};
    for (int mode = 0; mode < 16; mode++) {
        int set = mode & 1;
        int width = dot_widths[mode >> 1];
        bool has_two_colours = mode & 2;
        struct vdg_field field =
            field_of(VDG_GRAPHICS | mode * VDG_CSS, has_two_colours ? 0x55 : 0x1B);
        for (int i = 0; i < 4; i++) {
            int expected = has_two_colours ? VDG_TWO_COLOUR_PAIRS + 2 * set + i % 2 : 4 * set + i;
            assert_int_equal(dot(&field, i * width, 0), expected);
            assert_int_equal(dot(&field, 255 - (3 - i) * width, 191), expected);
        }
        assert_int_equal(dot(&field, -1, 0), VDG_TWO_COLOUR_PAIRS + 2 * set + 1);
    }
}

static void test_semigraphics_4_and_6(void **state)
{
    (void)state;
    struct vdg_field field = field_of(0, 0x80 | CYAN << 4 | 0x9);
    assert_int_equal(dot(&field, 3, 5), CYAN);
    assert_int_equal(dot(&field, 4, 5), VDG_BLACK);
    assert_int_equal(dot(&field, 3, 6), VDG_BLACK);
    assert_int_equal(dot(&field, 4, 6), CYAN);

    field = field_of(VDG_GM0 | VDG_CSS, 0xC0 | 0x26);
    assert_int_equal(dot(&field, 0, 3), ORANGE);
    assert_int_equal(dot(&field, 0, 4), VDG_BLACK);
    assert_int_equal(dot(&field, 4, 7), ORANGE);
    assert_int_equal(dot(&field, 4, 8), VDG_BLACK);
}

static void test_text_is_drawn_in_the_font(void **state)
{
    (void)state;
    struct vdg_field field = field_of(0, 0x40 | 'T');
    for (int x = 0; x < 8; x++) {
        bool is_ink = font_row('T', 0) >> 1 & 0x80 >> x;
        assert_int_equal(dot(&field, x, 3), VDG_TEXT_PAIRS + !is_ink);
    }
}

static void test_the_screen_as_text(void **state)
{
    (void)state;
    static struct text_screen screen;
    struct vdg_field field = field_of(0, 0x60);
    for (int line = 0; line < 12; line++) {
        memcpy(field.bytes[line], "\x48\x09\x61\x5E\x8C", 5);
    }
    struct buffer text = {0};
    assert_true(vdg_read_text(&field, &screen));
    text_screen_append(&screen, &text);
    assert_string_equal(buffer_text(&text), "Hi!↑▀\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n");
    buffer_free(&text);

    field.bytes[11][0] = 0x8F;
    assert_false(vdg_read_text(&field, &screen));
    field = field_of(VDG_GRAPHICS, 0);
    assert_false(vdg_read_text(&field, &screen));
}

static void test_every_character_has_a_shape_of_its_own(void **state)
{
    (void)state;
    uint64_t shapes[0x80] = {0};
    for (int code = ' '; code < 0x80; code++) {
        for (int row = 0; row < FONT_HEIGHT; row++) {
            shapes[code] = shapes[code] << 8 | font_row(code, row);
        }
        for (int other = ' '; other < code; other++) {
            assert_true(shapes[code] != shapes[other]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_all_eight_graphics_modes_in_both_colour_sets),
        cmocka_unit_test(test_semigraphics_4_and_6),
        cmocka_unit_test(test_text_is_drawn_in_the_font),
        cmocka_unit_test(test_the_screen_as_text),
        cmocka_unit_test(test_every_character_has_a_shape_of_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
