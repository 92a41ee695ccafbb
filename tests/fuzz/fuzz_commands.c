/* A text command, and on the next line any result for it to show, as a strange daemon might give.
 */
#include <string.h>

#include "protocol/command.h"
#include "protocol/wire.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *line = fuzz_text(&(struct fuzz_input){data, size});
    char *rest = line + strcspn(line, "\n");
    struct fault fault;
    cJSON *result = wire_parse(rest, strlen(rest), &fault);
    *rest = '\0';

    char *text = NULL;
    size_t length;
    struct output output = {.file = open_memstream(&text, &length), .colour = true, .width = 80};
    struct command_call call;
    if (command_parse(line, &call) && (!call.method || cJSON_IsObject(result))) {
        command_render(&call, call.method ? result : NULL, &output);
    }
    if (cJSON_IsObject(result)) {
        command_render_event(line, result, &output);
    }
    command_call_free(&call);
    fclose(output.file);
    free(text);
    cJSON_Delete(result);
    free(line);
    return 0;
}
