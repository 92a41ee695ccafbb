/*
 * A frame starts with a token, and ends with a line number and a pointer into that line. The
 * interpreter's own calls lie between the frames, so bytes count as a frame only if those agree.
 */
#include "core/basic/stack.h"

#include <stdlib.h>
#include <string.h>

#include "core/basic/workspace.h"

enum { PLACE_SIZE = 4, GOSUB_SIZE = 1 + PLACE_SIZE };
enum { FOR_VARIABLE = 1, FOR_STEP = 3, FOR_STEP_SIGN = 8, FOR_LIMIT = 9, FOR_SIZE = 18 };

/* The token of SUB differs between the Dragon and the CoCo. */
static bool is_token_of(const struct basic *basic, uint8_t byte, const char *keyword)
{
    uint16_t address = byte >= BASIC_FIRST_TOKEN ? basic->commands[byte - BASIC_FIRST_TOKEN] : 0;
    size_t length = strlen(keyword);
    return address != 0 && address + length <= BASIC_MEMORY_SIZE &&
           memcmp(basic->memory + address, keyword, length) == 0;
}

static bool read_place(const struct basic *basic, const struct basic_program *program,
                       uint16_t address, struct basic_line *into)
{
    const struct basic_line *line = basic_find_line(program, basic_word(basic, address));
    uint16_t pointer = basic_word(basic, address + 2);
    if (!line || pointer < line->address || pointer > line->end) {
        return false;
    }
    *into = *line;
    return true;
}

/* Returns the frame's size, or 0 if there is none here. */
static unsigned read_frame(const struct basic *basic, const struct basic_program *program,
                           uint16_t address, struct basic_frame *frame)
{
    uint8_t token = basic->memory[address];
    *frame = (struct basic_frame){.is_loop = is_token_of(basic, token, "FO\xD2")};
    unsigned size = frame->is_loop ? FOR_SIZE : GOSUB_SIZE;
    if ((!frame->is_loop && !is_token_of(basic, token, "SU\xC2")) ||
        !read_place(basic, program, address + size - PLACE_SIZE, &frame->line)) {
        return 0;
    }
    if (frame->is_loop) {
        /* The step is kept unpacked, with its sign in a byte of its own. */
        double step = basic_number(basic, address + FOR_STEP);
        bool is_down = (int8_t)basic->memory[(uint16_t)(address + FOR_STEP_SIGN)] < 0;
        frame->step = (step < 0) == is_down ? step : -step;
        frame->limit = basic_number(basic, address + FOR_LIMIT);
        frame->variable = basic_word(basic, address + FOR_VARIABLE);
    }
    return size;
}

void basic_read_frames(const struct basic *basic, uint16_t stack, struct basic_frames *frames)
{
    *frames = (struct basic_frames){0};
    struct basic_program program;
    struct error ignored;
    basic_read_program(basic, &program, &ignored);
    for (uint32_t address = stack; address + GOSUB_SIZE <= basic_word(basic, BASIC_FRETOP);) {
        struct basic_frame frame;
        unsigned size = read_frame(basic, &program, address, &frame);
        if (size > 0) {
            ARRAY_PUSH(&frames->all, frame);
        }
        address += MAX_OF(size, 1U);
    }
    free(program.lines.items);
}

size_t basic_gosub_depth(const struct basic *basic, uint16_t stack)
{
    struct basic_frames frames;
    basic_read_frames(basic, stack, &frames);
    size_t depth = 0;
    for (size_t i = 0; i < frames.all.count; i++) {
        depth += !frames.all.items[i].is_loop;
    }
    free(frames.all.items);
    return depth;
}
