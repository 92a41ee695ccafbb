#include "core/media/cas.h"

#include <stdlib.h>

#include "core/base/bytes.h"

/* In a name block. */
enum {
    NAME_LENGTH = 8,
    NAME_TYPE = 8,
    NAME_ASCII = 9,
    NAME_GAPS = 10,
    NAME_ENTRY = 11,
    NAME_LOAD = 13,
    NAME_BLOCK_SIZE = 15,
};

enum { SEARCH_SIZE = 8 << 10, LEAST_LEADER = 32 };

static bool has_bits(const struct cas_reader *reader, size_t count)
{
    return reader->bit + count <= reader->size * 8;
}

static uint8_t take_bits(struct cas_reader *reader, int count)
{
    uint8_t value = 0;
    for (int i = 0; i < count; i++, reader->bit++) {
        if (has_bits(reader, 1)) {
            value |= (reader->bytes[reader->bit / 8] >> reader->bit % 8 & 1) << i;
        }
    }
    return value;
}

bool cas_next_block(struct cas_reader *reader, struct cas_block *block)
{
    for (uint16_t last = 0; last != (CAS_SYNC << 8 | CAS_LEADER);) {
        if (!has_bits(reader, 1)) {
            return false;
        }
        last = last >> 1 | take_bits(reader, 1) << 15;
    }
    *block = (struct cas_block){.sync_bit = reader->bit - 8};
    block->type = take_bits(reader, 8);
    block->length = take_bits(reader, 8);
    uint8_t sum = block->type + block->length;
    for (int i = 0; i < block->length; i++) {
        block->data[i] = take_bits(reader, 8);
        sum += block->data[i];
    }
    block->is_cut = !has_bits(reader, 8);
    block->is_valid = take_bits(reader, 8) == sum && !block->is_cut;
    return true;
}

bool cas_has_gaps(const struct cas_block *name)
{
    return name->data[NAME_GAPS] == 0xFF;
}

/* A name block that is longer than BASIC's holds a loader, which reads what it likes. */
static bool holds_a_loader(const struct cas_block *block)
{
    return block->type == CAS_NAME_BLOCK && block->length > NAME_BLOCK_SIZE;
}

static size_t longest_leader(const uint8_t *bytes, size_t size)
{
    size_t longest = 0;
    for (size_t at = 0, run = 0; at < size; at++) {
        run = bytes[at] == CAS_LEADER || bytes[at] == (uint8_t)~CAS_LEADER ? run + 1 : 0;
        longest = MAX_OF(longest, run);
    }
    return longest;
}

bool cas_recognise(const uint8_t *bytes, size_t size)
{
    struct cas_reader reader = {bytes, MIN_OF(size, SEARCH_SIZE)};
    struct cas_block block;
    if (!cas_next_block(&reader, &block) || block.type != CAS_NAME_BLOCK) {
        return false;
    }
    size_t before = block.sync_bit / 8;
    size_t leader = longest_leader(bytes, before);
    return leader == before ||
           (leader >= LEAST_LEADER && block.is_valid && block.length >= NAME_BLOCK_SIZE);
}

bool cas_check(const uint8_t *bytes, size_t size, struct error *error)
{
    if (size > CAS_MAX_SIZE) {
        return error_set(error, "a tape holds at most %d bytes, and this is %zu", CAS_MAX_SIZE,
                         size);
    }
    struct cas_reader reader = {bytes, size};
    struct cas_block block;
    unsigned count = 0;
    while (cas_next_block(&reader, &block)) {
        count++;
        if (!block.is_cut && (block.type != CAS_NAME_BLOCK || holds_a_loader(&block))) {
            return true;
        }
    }
    /* Data for a program's own loader has a leader, but need have no blocks. */
    if (count > 0 && size - MIN_OF(reader.bit / 8, size) < sizeof block.data) {
        return error_set(error, "the tape is truncated before its first block of data is complete");
    }
    return size == 0 || longest_leader(bytes, size) >= LEAST_LEADER ||
           error_set(error, "this is not a tape: it has no leader followed by a block");
}

bool cas_find_damage(const uint8_t *bytes, size_t size, struct error *damage)
{
    struct cas_reader reader = {bytes, size};
    struct cas_block block;
    unsigned count = 0;
    bool is_in_file = false;
    while (cas_next_block(&reader, &block)) {
        count++;
        if (!block.is_valid) {
            error_format(damage, "block %u of the tape %s", count,
                         block.is_cut ? "is truncated" : "is damaged: its checksum is wrong");
            return true;
        }
        if (holds_a_loader(&block)) {
            return false;
        }
        is_in_file = block.type == CAS_NAME_BLOCK || (is_in_file && block.type != CAS_END_BLOCK);
    }
    if (is_in_file) {
        error_format(damage, "the tape ends after block %u, and its last file has no end", count);
    } else if (count == 0) {
        error_format(damage, "the tape has no block that BASIC can read");
    }
    return is_in_file || (count == 0 && size > 0);
}

/* Some programs, such as the Dream assembler, save their own files with a name and no type. */
static struct cas_file file_named(const struct cas_block *block)
{
    struct cas_file file = {.type = block->length > NAME_TYPE ? block->data[NAME_TYPE] : CAS_DATA,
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

/* Adds the clues in a file's contents, which it then clears for the next file. */
static void weigh_file(struct cas_catalog *catalog, struct buffer *contents)
{
    const struct cas_file *file =
        contents->size > 0 ? &catalog->files.items[catalog->files.count - 1] : NULL;
    if (file && file->type == CAS_BASIC && !file->is_ascii) {
        family_weigh_basic(&catalog->evidence, contents->bytes, contents->size);
    } else if (file && file->type == CAS_MACHINE_CODE) {
        family_weigh_code(&catalog->evidence, contents->bytes, contents->size);
        family_weigh_address(&catalog->evidence, file->load);
    }
    buffer_truncate(contents, 0);
}

struct cas_catalog cas_list(const uint8_t *bytes, size_t size)
{
    struct cas_catalog catalog = {0};
    struct cas_reader reader = {bytes, MIN_OF(size, CAS_MAX_SIZE)};
    struct cas_file *file = NULL;
    struct buffer contents = {0};
    bool is_valid = true;
    for (struct cas_block block; cas_next_block(&reader, &block);) {
        if (block.type == CAS_NAME_BLOCK) {
            weigh_file(&catalog, &contents);
            ARRAY_PUSH(&catalog.files, file_named(&block));
            file = &catalog.files.items[catalog.files.count - 1];
            file->damaged = true;
            is_valid = block.is_valid;
            family_weigh_code(&catalog.evidence, block.data, block.length);
        } else if (file && block.type == CAS_END_BLOCK) {
            file->damaged = !is_valid || !block.is_valid;
            file = NULL;
        } else if (file) {
            file->size += block.length;
            is_valid &= block.is_valid;
            buffer_append(&contents, block.data, block.length);
        }
    }
    weigh_file(&catalog, &contents);
    buffer_free(&contents);
    return catalog;
}
