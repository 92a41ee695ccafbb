#include "core/media/family_guess.h"

#include <ctype.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/media/file_name.h"

enum { WEAK = 1, FAIR = 2, STRONG = FAMILY_CLEAR };

enum { LINE_HEADER_SIZE = 4, TOKEN_GO = 0x81, FIRST_TOKEN = 0x80 };

/* The tokens that follow a variable or GO in nearly every program. */
static const struct {
    uint8_t equals, to, sub;
} dialects[FAMILY_COUNT] = {
    [FAMILY_DRAGON] = {0xCB, 0xBC, 0xBD},
    [FAMILY_COCO] = {0xB3, 0xA5, 0xA6},
    [FAMILY_MC10] = {0xAF}, /* its GOTO is one token, with the number that the others give to GO */
};

static void weigh_pair(struct family_evidence *evidence, uint8_t before, uint8_t byte)
{
    bool follows_name = before < FIRST_TOKEN && (isalnum(before) || before == '$' || before == ')');
    for (int family = FAMILY_DRAGON; family < FAMILY_COUNT; family++) {
        bool completes_go = family == FAMILY_MC10
                                ? byte >= '0' && byte <= '9'
                                : byte == dialects[family].to || byte == dialects[family].sub;
        if ((follows_name && byte == dialects[family].equals) ||
            (before == TOKEN_GO && completes_go)) {
            evidence->weights[family] += STRONG;
        }
    }
}

/* The first link shows where BASIC kept the program, which depends on the machine and its DOS. */
static void weigh_first_link(struct family_evidence *evidence, uint16_t link)
{
    static const uint16_t starts[FAMILY_COUNT] = {
        [FAMILY_DRAGON] = 0x2401, [FAMILY_COCO] = 0x2601, [FAMILY_MC10] = 0x4346};
    for (int family = FAMILY_DRAGON; family < FAMILY_COUNT; family++) {
        if (link > starts[family] && link < starts[family] + 0x100) {
            evidence->weights[family] += FAIR;
        }
    }
}

void family_weigh_line(struct family_evidence *evidence, const uint8_t *tokens, size_t size)
{
    uint8_t before = 0;
    bool is_quoted = false;
    for (size_t at = 0; at < size; at++) {
        is_quoted ^= tokens[at] == '"';
        if (!is_quoted && tokens[at] != ' ') {
            weigh_pair(evidence, before, tokens[at]);
            before = tokens[at];
        }
    }
}

void family_weigh_basic(struct family_evidence *evidence, const uint8_t *bytes, size_t size)
{
    if (size >= LINE_HEADER_SIZE) {
        weigh_first_link(evidence, get_be16(bytes));
    }
    for (size_t at = 0; at + LINE_HEADER_SIZE < size && get_be16(bytes + at) != 0; at++) {
        at += LINE_HEADER_SIZE;
        const uint8_t *zero = memchr(bytes + at, 0, size - at);
        size_t length = zero ? (size_t)(zero - bytes) - at : size - at;
        family_weigh_line(evidence, bytes + at, length);
        at += length;
    }
}

/* The routines that programs call most: the keyboard, printing, joysticks, the tape and USR. */
static const uint16_t dragon_routines[] = {
    0x8006, 0x8009, 0x800C, 0x800F, 0x8012, 0x8015, 0x8018, 0x801B, 0x801E, 0x8021, 0x8B30,
    0x8C37, 0x90A1, 0x90E5, 0x957A, 0xA0EA, 0xB3B4, 0xB54A, 0xB93E, 0xB999, 0xBA77, 0xBA79,
    0xBAC3, 0xBAC5, 0xBBE5, 0xBCAB, 0xBD52, 0xBDCF, 0xBDDC, 0xBDE7, 0};
static const uint16_t coco_routines[] = {0xA027, 0xA171, 0xA1B1, 0xA1C1, 0xA1CB, 0xA282, 0xA30A,
                                         0xA390, 0xA70B, 0xA77C, 0xA7D3, 0xA7D8, 0xA7E9, 0xA7EB,
                                         0xA7F4, 0xA928, 0xA92A, 0xA974, 0xA976, 0xA9A2, 0xA9DE,
                                         0xAC73, 0xB3ED, 0xB4F4, 0xB958, 0xB99C, 0xBDCC, 0};
static const uint16_t mc10_routines[] = {0xF879, 0xF883, 0xF9C6, 0xF9C9, 0xFBD4, 0xE7A8, 0};

static bool is_listed(const uint16_t *routines, uint16_t address)
{
    while (*routines && *routines != address) {
        routines++;
    }
    return *routines != 0;
}

void family_weigh_code(struct family_evidence *evidence, const uint8_t *bytes, size_t size)
{
    enum { JMP = 0x7E, JSR = 0xBD, JSR_INDEXED = 0xAD, INDIRECT = 0x9F };
    enum { STA = 0xB7, STB = 0xF7, STD = 0xFD, GIME_FIRST = 0xFF90, GIME_LAST = 0xFFBF };
    enum { VECTORS_FIRST = 0xA000, VECTORS_LAST = 0xA00C };
    static const uint16_t *const routines[FAMILY_COUNT] = {[FAMILY_DRAGON] = dragon_routines,
                                                           [FAMILY_COCO] = coco_routines,
                                                           [FAMILY_MC10] = mc10_routines};
    for (size_t at = 0; at + 3 <= size; at++) {
        uint8_t opcode = bytes[at];
        uint16_t operand = get_be16(bytes + at + 1);
        if (opcode == JSR || opcode == JMP) {
            for (int family = FAMILY_DRAGON; family < FAMILY_COUNT; family++) {
                evidence->weights[family] += is_listed(routines[family], operand) ? STRONG : 0;
            }
        } else if (opcode == STA || opcode == STB || opcode == STD) {
            evidence->weights[FAMILY_COCO] += operand >= GIME_FIRST && operand <= GIME_LAST;
        } else if (opcode == INDIRECT && at > 0 && bytes[at - 1] == JSR_INDEXED &&
                   operand >= VECTORS_FIRST && operand <= VECTORS_LAST) {
            /* The Dragon has these vectors too, but only Tandy's manuals tell of them. */
            evidence->weights[FAMILY_COCO] += FAIR;
        }
    }
}

void family_weigh_address(struct family_evidence *evidence, uint16_t load_address)
{
    evidence->weights[FAMILY_DRAGON] += load_address == 0x0C00 || load_address == 0x2400 ? WEAK : 0;
    evidence->weights[FAMILY_COCO] += load_address == 0x0E00 || load_address == 0x2600 ? WEAK : 0;
}

void family_weigh_name(struct family_evidence *evidence, const char *path)
{
    evidence->weights[FAMILY_DRAGON] += file_name_ends_in(path, ".dgn") ? STRONG : 0;
    evidence->weights[FAMILY_COCO] += file_name_ends_in(path, ".ccc") ? STRONG : 0;
    /* DragonMMC gives a CoCo's programs a DragonDOS header, so their name has to outweigh that. */
    evidence->weights[FAMILY_COCO] += file_name_ends_in(path, ".cco") ? 2 * FAMILY_DECISIVE : 0;
    evidence->weights[FAMILY_MC10] += file_name_ends_in(path, ".c10 .k7") ? FAMILY_DECISIVE : 0;
}

static enum family family_that_leads_by(const struct family_evidence *evidence, unsigned margin)
{
    unsigned total = 0;
    for (int family = FAMILY_DRAGON; family < FAMILY_COUNT; family++) {
        total += evidence->weights[family];
    }
    for (int family = FAMILY_DRAGON; family < FAMILY_COUNT; family++) {
        if (2 * evidence->weights[family] >= total + margin) {
            return (enum family)family;
        }
    }
    return FAMILY_UNKNOWN;
}

enum family family_of(const struct family_evidence *evidence)
{
    return family_that_leads_by(evidence, WEAK);
}

bool family_is_clear(const struct family_evidence *evidence)
{
    return family_that_leads_by(evidence, FAMILY_CLEAR) != FAMILY_UNKNOWN;
}
