/*
 * BASIC programs in host files: as text, or tokenised as Disk BASIC, DragonDOS or a tape stores
 * them. Reading a file needs no machine. tokenise.h then lays it out for one guest's BASIC.
 */
#pragma once

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/base/error.h"

enum { BASIC_FILE_MAX_SIZE = 1 << 20, BASIC_MAX_LINE_NUMBER = 63999 };

/* The Dragon and the CoCo give the same keywords different tokens. */
enum basic_dialect { BASIC_ANY_DIALECT, BASIC_DRAGON, BASIC_COCO, BASIC_COCO3 };

struct basic_file_line {
    uint16_t number;
    uint32_t text_line; /* where it is in a text file, from 1; 0 in a tokenised one */
    uint32_t start;     /* in `bytes`, after the line number */
    uint32_t size;
};

struct basic_file {
    bool is_tokenised;
    enum basic_dialect dialect;             /* of a text, this is a guess from its keywords */
    bool uses_dos;                          /* a guess too: it has commands of a disk ROM */
    ARRAY_OF(struct basic_file_line) lines; /* in the order in which BASIC keeps them */
    struct buffer bytes;                    /* the lines, in the guest's characters or tokens */
    struct buffer tail;                     /* what was saved after the end, such as machine code */
    struct error warning;                   /* its message is empty unless something was left out */
};

/* The bytes of one of the file's lines. It is not NULL, even if every line is empty. */
static inline const uint8_t *basic_file_bytes(const struct basic_file *file,
                                              const struct basic_file_line *line)
{
    return (const uint8_t *)buffer_text(&file->bytes) + line->start;
}

/* Whether the content looks like a BASIC program. basic_file_read() may still find a fault. */
bool basic_file_recognise(const uint8_t *bytes, size_t size);

/*
 * A text is taken as if it were typed: its lines are sorted, and a later line replaces an earlier
 * one with the same number. After a failure there is nothing to free.
 */
bool basic_file_read(const uint8_t *bytes, size_t size, struct basic_file *file,
                     struct error *error);
void basic_file_free(struct basic_file *file);

/* Fails if the file has the tokens of the other family. */
bool basic_file_check_family(const struct basic_file *file, bool is_dragon, struct error *error);

/* Appends the numbers in the DATA statements of a text, which are often machine code. */
void basic_file_list_data(const struct basic_file *file, struct buffer *bytes);

/* The rest is for this folder. file_text.c and file_tokens.c each know one kind of file. */

struct basic;

bool basic_text_recognise(const uint8_t *bytes, size_t size);
bool basic_text_read(const uint8_t *bytes, size_t size, struct basic_file *file,
                     struct error *error);
bool basic_tokens_recognise(const uint8_t *bytes, size_t size);
bool basic_tokens_read(const uint8_t *bytes, size_t size, struct basic_file *file,
                       struct error *error);

/* The family whose DOS writes the header that a tokenised file has, if it has one. */
enum basic_dialect basic_tokens_header(const uint8_t *bytes, size_t size);

/* Appends a tokenised file, with the header of one family's DOS. */
bool basic_tokens_write(const struct basic *basic, const struct basic_file *file,
                        enum basic_dialect dos, struct buffer *bytes, struct error *error);
