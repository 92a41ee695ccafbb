#include "core/firmware/port.h"

#include <stdio.h>
#include <string.h>

#include "core/firmware/images.h"

const struct asm_program *port_find(const struct machine_type *type)
{
    char source[64];
    (void)snprintf(source, sizeof source, "%s/system.asm", type->name);
    for (const struct firmware_image *image = firmware_images; image->source; image++) {
        if (strcmp(image->source, source) == 0) {
            return image->program;
        }
    }
    return NULL;
}

uint16_t port_value(const struct asm_program *port, const char *name)
{
    const struct asm_symbol *symbol = asm_program_symbol(port, name);
    return symbol ? (uint16_t)symbol->value : 0;
}

bool port_store(struct session *session, uint32_t physical, const uint8_t *bytes, size_t size,
                struct error *error)
{
    const struct machine_input input = {
        .kind = INPUT_STORE, .values = {(int32_t)physical}, .bytes = bytes, .size = size};
    return session_apply(session, &input, error);
}
