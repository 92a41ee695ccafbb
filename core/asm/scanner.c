#include <ctype.h>
#include <string.h>

#include "core/asm/assembler.h"

/* In the classic syntax a blank ends the operand, and the rest of the line is a comment. */
void asm_skip_blanks(struct assembler *as)
{
    if (asm_has_pragma(as, ASM_PRAGMA_NEW_SOURCE)) {
        as->next += strspn(as->next, " \t");
    }
}

bool asm_accept(struct assembler *as, char wanted)
{
    asm_skip_blanks(as);
    if (*as->next != wanted) {
        return false;
    }
    as->next++;
    return true;
}

bool asm_expect(struct assembler *as, char wanted)
{
    if (asm_accept(as, wanted)) {
        return true;
    }
    asm_fail(as, "missing '%c'", wanted);
    return false;
}

bool asm_at_operand_end(struct assembler *as)
{
    asm_skip_blanks(as);
    return *as->next == '\0' || *as->next == ';' || isspace((unsigned char)*as->next);
}

void asm_skip_operand(struct assembler *as)
{
    as->next += strlen(as->next);
}

bool asm_is_name_character(char character)
{
    unsigned char byte = (unsigned char)character;
    return isalnum(byte) || byte >= 0x80 || (byte != '\0' && strchr("_.$@?", byte));
}

bool asm_read_name(struct assembler *as, char name[ASM_NAME_SIZE])
{
    asm_skip_blanks(as);
    size_t length = 0;
    while (length < ASM_NAME_SIZE - 1 && asm_is_name_character(*as->next)) {
        name[length++] = *as->next++;
    }
    name[length] = '\0';
    return length > 0;
}
