/* The scopes of registers and of flags. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "client/dap/variables.h"
#include "core/base/alloc.h"
#include "protocol/data_text.h"

static const struct cpu_register {
    const char *name;
    size_t width;
    bool points;
} registers[] = {
    {"a", 1},
    {"b", 1},
    {"d", 2},
    {"e", 1},
    {"f", 1},
    {"w", 2},
    {"x", 2, true},
    {"y", 2, true},
    {"u", 2, true},
    {"s", 2, true},
    {"pc", 2, true},
    {"v", 2},
    {"dp", 1},
    {"cc", 1},
    {"md", 1},
    {"q", 4},
    {0},
};

static const char flag_names[] = "EFHINZVC"; /* from bit 7 down */

bool registers_are_all_known(const cJSON *frame)
{
    return !frame || field_get(frame, "registers.cc");
}

cJSON *registers_owner_params(const cJSON *frame)
{
    unsigned space = dap_frame_place(frame).space;
    return dap_thread_params(space == 0                      ? THREAD_CPU
                             : space == REFERENCE_SYSTEM     ? field_integer(frame, "thread")
                             : space == REFERENCE_SECOND_CPU ? THREAD_SECOND_CPU
                                                             : space);
}

/* The registers of any other frame cannot be set, so its handle's copy of them stays true. */
cJSON *registers_read(struct request *request, const cJSON *frame)
{
    if (registers_are_all_known(frame)) {
        return request_call(request, "cpu.get", registers_owner_params(frame));
    }
    cJSON *values = cJSON_Duplicate(field_get(frame, "registers"), true);
    if (strcmp(field_text(frame, "kind"), "call") == 0) {
        /* The routine that was called may return a result in U, so the scope leaves it out. */
        cJSON_DeleteItemFromObjectCaseSensitive(values, "u");
    }
    return values;
}

static const struct cpu_register *find_register(const char *name)
{
    const struct cpu_register *which = registers;
    while (which->name && strcasecmp(which->name, name) != 0) {
        which++;
    }
    return which->name ? which : NULL;
}

bool registers_has(struct request *request, const char *name)
{
    const struct cpu_register *which = find_register(name);
    cJSON *values = which ? adapter_ask(request->adapter, "cpu.get", NULL) : NULL;
    bool exists = values && field_get(values, which->name);
    cJSON_Delete(values);
    return exists;
}

bool registers_list(struct request *request, const cJSON *frame, cJSON *list)
{
    cJSON *values = registers_read(request, frame);
    for (const struct cpu_register *which = registers; which->name; which++) {
        long long value = field_integer(values, which->name);
        if (field_get(values, which->name)) {
            cJSON *variable = variables_add(list, which->name,
                                            data_number_text((unsigned long)value, which->width));
            cJSON_AddStringToObject(variable, "evaluateName", which->name);
            if (which->points) {
                reference_add(variable, "memoryReference", variables_place_in(frame, value));
            }
        }
    }
    bool ok = values != NULL;
    cJSON_Delete(values);
    return ok;
}

bool registers_list_flags(struct request *request, const cJSON *frame, cJSON *list)
{
    cJSON *values = registers_read(request, frame);
    for (int i = 0; flag_names[i]; i++) {
        variables_add(list, (const char[]){flag_names[i], '\0'},
                      alloc_string(field_integer(values, "cc") & 0x80 >> i ? "1" : "0"));
    }
    bool ok = values != NULL;
    cJSON_Delete(values);
    return ok;
}

bool registers_write(struct request *request, const cJSON *frame, const char *name, long long value)
{
    cJSON *params = registers_owner_params(frame);
    json_add_integer(params, name, value);
    return request_do(request, "cpu.set", params);
}

bool registers_check_settable(struct request *request, const cJSON *frame)
{
    return registers_are_all_known(frame) ||
           request_fail(request, "a caller's registers cannot be set");
}

bool registers_set(struct request *request, const cJSON *frame, const char *name)
{
    const struct cpu_register *which = find_register(name);
    if (!which) {
        return request_fail(request, "there is no register '%.40s'", name);
    }
    long long value = 0;
    return registers_check_settable(request, frame) &&
           variables_read_new_value(request, frame, 8 * (int)which->width, &value) &&
           registers_write(request, frame, which->name, value) &&
           variables_report_number(request, "value", value, which->width);
}

bool registers_set_flag(struct request *request, const cJSON *frame, const char *name)
{
    const char *flag = strlen(name) == 1 ? strchr(flag_names, toupper((unsigned char)*name)) : NULL;
    long long value = 0;
    if (!flag) {
        return request_fail(request, "there is no flag '%.40s'", name);
    }
    cJSON *values = registers_check_settable(request, frame) &&
                            variables_read_new_value(request, frame, 1, &value)
                        ? registers_read(request, frame)
                        : NULL;
    int bit = 0x80 >> (flag - flag_names);
    bool ok = values && registers_write(request, frame, "cc",
                                        (field_integer(values, "cc") & ~bit) | (value ? bit : 0));
    cJSON_AddStringToObject(request->body, "value", value ? "1" : "0");
    cJSON_Delete(values);
    return ok;
}
