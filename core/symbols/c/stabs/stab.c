#include "core/symbols/c/stabs/stab.h"

#include "core/base/number.h"

/* Takes the directive, and returns its last letter, or 0 if it is not a stab. */
static char take_directive(struct text_span *line)
{
    *line = text_trim(*line);
    text_take_prefix(line, ";");
    struct text_span word = text_take_word(line);
    *line = text_trim(*line);
    return text_take_prefix(&word, ".stab") && word.length == 1 ? *word.start : '\0';
}

bool stab_recognise(struct text_span line)
{
    return take_directive(&line) != '\0';
}

static bool take_number(struct text_span *line, uint32_t *number)
{
    return number_parse(text_trim(text_take_until(line, ',')), number);
}

bool stab_read(struct text_span line, struct stab *stab)
{
    char letter = take_directive(&line);
    *stab = (struct stab){{line.start, 0}};
    if (letter == 's') {
        if (!text_take_prefix(&line, "\"")) {
            return false;
        }
        stab->text = text_take_until(&line, '"');
        text_take_until(&line, ',');
    }
    uint32_t unused = 0;
    bool has_numbers = take_number(&line, &stab->type) && take_number(&line, &unused) &&
                       take_number(&line, &stab->description);
    stab->value = text_take_word(&line);
    return letter != '\0' && has_numbers && (letter == 'd' || stab->value.length > 0);
}
