#include "protocol/os9_text.h"

void os9_render_warning(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    if (field_get(result, "warning")) {
        output_style(output, field_is_true(result, "mid_change") ? STYLE_DIM : STYLE_ERROR);
        output_template(output, "Warning: {warning}.[ {writer}.]", result);
        output_style(output, STYLE_PLAIN);
        output_printf(output, "\n");
    }
}

void os9_render_mappings(struct output *output, const cJSON *result)
{
    const cJSON *mapping;
    cJSON_ArrayForEach (mapping, field_get(result, "mapped")) {
        output_template(output, "Mapped at {address:4} in {space}[ ({module})]\n", mapping);
    }
}
