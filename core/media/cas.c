#include "core/media/cas.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/bytes.h"

enum { BLOCK_NAME = 0x00, BLOCK_END = 0xFF };

/* In a name block. */
enum { NAME_LENGTH = 8, NAME_TYPE = 8, NAME_ASCII = 9, NAME_ENTRY = 11, NAME_LOAD = 13 };

/* Recordings made from sound are not aligned to bytes, so this reads from any bit. */
struct reader {
    const uint8_t *bytes;
    size_t size;
    size_t bit;
};

struct block {
    uint8_t type;
    uint8_t length;
    uint8_t data[256];
    bool is_cut;
    bool is_sound;
};

static bool has_bits(const struct reader *reader, size_t count)
{
    return reader->bit + count <= reader->size * 8;
}

static uint8_t take_bits(struct reader *reader, int count)
{
    uint8_t value = 0;
    for (int i = 0; i < count; i++, reader->bit++) {
        if (has_bits(reader, 1)) {
            value |= (reader->bytes[reader->bit / 8] >> reader->bit % 8 & 1) << i;
        }
    }
    return value;
}

static bool next_block(struct reader *reader, struct block *block)
{
    for (uint16_t last = 0; last != (CAS_SYNC << 8 | CAS_LEADER);) {
        if (!has_bits(reader, 1)) {
            return false;
        }
        last = last >> 1 | take_bits(reader, 1) << 15;
    }
    *block = (struct block){.type = take_bits(reader, 8)};
    block->length = take_bits(reader, 8);
    uint8_t sum = block->type + block->length;
    for (int i = 0; i < block->length; i++) {
        block->data[i] = take_bits(reader, 8);
        sum += block->data[i];
    }
    block->is_cut = !has_bits(reader, 8);
    block->is_sound = take_bits(reader, 8) == sum && !block->is_cut;
    return true;
}

bool cas_recognise(const char *path, const uint8_t *bytes, size_t size)
{
    const char *extension = strrchr(path, '.');
    if (extension && strcasecmp(extension, ".cas") == 0) {
        return true;
    }
    size_t leader = 0;
    while (leader < size && bytes[leader] == CAS_LEADER) {
        leader++;
    }
    return leader > 0 && leader + 1 < size && bytes[leader] == CAS_SYNC &&
           bytes[leader + 1] == BLOCK_NAME;
}

bool cas_check(const uint8_t *bytes, size_t size, struct error *error)
{
    if (size > CAS_MAX_SIZE) {
        return error_set(error, "a tape holds at most %d bytes, and this is %zu", CAS_MAX_SIZE,
                         size);
    }
    struct reader reader = {bytes, size, 0};
    struct block block;
    int number = 0;
    while (next_block(&reader, &block)) {
        number++;
        if (!block.is_sound) {
            return error_set(error, "block %d of the tape %s", number,
                             block.is_cut ? "is truncated" : "is damaged: its checksum is wrong");
        }
        /* A name block that is longer than BASIC's holds a loader, which reads what it likes. */
        if (block.type == BLOCK_END || (block.type == BLOCK_NAME && block.length > NAME_LOAD + 2)) {
            return true;
        }
    }
    if (number > 0) {
        return error_set(error, "the tape is truncated after block %d: its file has no end",
                         number);
    }
    return size == 0 ||
           error_set(error, "this is not a tape: it has no leader followed by a block");
}

static struct cas_file file_named(const struct block *block)
{
    struct cas_file file = {.type = block->data[NAME_TYPE],
                            .is_ascii = block->data[NAME_ASCII],
                            .entry = get_be16(block->data + NAME_ENTRY),
                            .load = get_be16(block->data + NAME_LOAD)};
    for (int i = NAME_LENGTH - 1; i >= 0; i--) {
        uint8_t letter = block->data[i];
        if (letter > ' ' || file.name[i + 1]) {
            file.name[i] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
        }
    }
    return file;
}

/* Positive if a block looks like the Dragon's, and negative if like the CoCo's. */
static int weigh_evidence(const struct cas_file *file, const struct block *block)
{
    static const struct clue {
        enum cas_file_type type;
        int weight;
        size_t length;
        uint8_t bytes[3];
    } clues[] = {
        {CAS_BASIC, 1, 1, {0xCB}}, /* each one's token for "=" */
        {CAS_BASIC, -1, 1, {0xB3}},
        {CAS_MACHINE_CODE, 1, 3, {0xBD, 0x80, 0x06}}, /* calls to read a key and to print */
        {CAS_MACHINE_CODE, 1, 3, {0xBD, 0x80, 0x0C}},
        {CAS_MACHINE_CODE, -1, 3, {0x9F, 0xA0, 0x00}},
        {CAS_MACHINE_CODE, -1, 3, {0x9F, 0xA0, 0x02}},
    };
    int weight = 0;
    for (const struct clue *clue = clues; clue < clues + COUNT_OF(clues); clue++) {
        for (size_t i = 0; clue->type == file->type && i + clue->length <= block->length; i++) {
            weight += memcmp(block->data + i, clue->bytes, clue->length) == 0 ? clue->weight : 0;
        }
    }
    return weight;
}

struct cas_catalog cas_list(const uint8_t *bytes, size_t size)
{
    struct cas_catalog catalog = {0};
    struct reader reader = {bytes, MIN_OF(size, CAS_MAX_SIZE), 0};
    struct cas_file *file = NULL;
    bool is_sound = true;
    int evidence = 0;
    for (struct block block; next_block(&reader, &block);) {
        if (block.type == BLOCK_NAME) {
            ARRAY_PUSH(&catalog.files, file_named(&block));
            file = &catalog.files.items[catalog.files.count - 1];
            file->damaged = true;
            is_sound = block.is_sound;
        } else if (file && block.type == BLOCK_END) {
            file->damaged = !is_sound || !block.is_sound;
            file = NULL;
        } else if (file) {
            file->size += block.length;
            is_sound &= block.is_sound;
            evidence += weigh_evidence(file, &block);
        }
    }
    if (evidence != 0) {
        catalog.machine = evidence > 0 ? "dragon64" : "coco3";
    }
    return catalog;
}
