#include "client/tui/scene.h"

#include <stdlib.h>

#include "protocol/output.h"

enum { BYTES_PER_ROW = 16 };

static const char *const methods[FEED_COUNT] = {
    [FEED_STATUS] = "machine.status",   [FEED_SCREEN] = "screen.text",
    [FEED_REGISTERS] = "cpu.get",       [FEED_CODE] = "code.disassemble",
    [FEED_SOURCE] = "source.list",      [FEED_BREAKPOINTS] = "break.list",
    [FEED_STACK] = "memory.read",       [FEED_MEMORY] = "memory.read",
    [FEED_PROCESSES] = "os9.processes", [FEED_DAT] = "os9.dat",
    [FEED_PICTURE] = "screen.picture",
};

void scene_abandon(struct scene *scene)
{
    for (enum feed feed = 0; feed < FEED_COUNT; feed++) {
        cJSON_Delete(scene->arrived[feed]);
        scene->arrived[feed] = NULL;
        scene->requests[feed] = 0;
    }
    scene->outstanding = 0;
}

void scene_free(struct scene *scene)
{
    scene_abandon(scene);
    for (enum feed feed = 0; feed < FEED_COUNT; feed++) {
        cJSON_Delete(scene->replies[feed]);
    }
    cJSON_Delete(scene->stop_registers);
    cJSON_Delete(scene->earlier_registers);
    free(scene->memory_address);
    free(scene->memory_space);
}

const char *scene_memory_address(const struct scene *scene)
{
    return scene->memory_address ? scene->memory_address : "dp*256";
}

static cJSON *build_params(const struct scene *scene, enum feed feed, int rows)
{
    cJSON *params = cJSON_CreateObject();
    bool is_per_cpu = feed == FEED_REGISTERS || feed == FEED_CODE || feed == FEED_SOURCE ||
                      feed == FEED_STACK || feed == FEED_MEMORY;
    if (is_per_cpu && scene->cpu) {
        cJSON_AddNumberToObject(params, "cpu", scene->cpu);
    }
    if (feed == FEED_STACK || feed == FEED_MEMORY) {
        cJSON_AddTrueToObject(params, "partial");
    }
    if (feed == FEED_CODE) {
        cJSON_AddNumberToObject(params, "before", SCENE_INSTRUCTIONS_BEFORE);
        cJSON_AddNumberToObject(params, "count", rows);
    } else if (feed == FEED_SCREEN) {
        cJSON_AddTrueToObject(params, "colours");
    } else if (feed == FEED_PICTURE) {
        cJSON_AddFalseToObject(params, "border");
    } else if (feed == FEED_SOURCE) {
        cJSON_AddNumberToObject(params, "count", rows);
    } else if (feed == FEED_STACK) {
        cJSON_AddStringToObject(params, "address", "s");
        cJSON_AddNumberToObject(params, "length", 2 * rows);
    } else if (feed == FEED_MEMORY) {
        cJSON_AddStringToObject(params, "address", scene_memory_address(scene));
        cJSON_AddNumberToObject(params, "length", BYTES_PER_ROW * rows);
        cJSON_AddStringToObject(params, "space", scene->memory_space);
    } else if (feed == FEED_DAT && scene->dat_pid) {
        cJSON_AddNumberToObject(params, "pid", scene->dat_pid);
    }
    return params;
}

void scene_request(struct scene *scene, struct connection *connection, int feeds, int rows)
{
    scene_abandon(scene);
    for (int feed = 0; feed < feeds; feed++) {
        if (feed != FEED_PICTURE || scene->wants_picture) {
            cJSON *params = build_params(scene, (enum feed)feed, rows);
            scene->requests[feed] = connection_send(connection, methods[feed], params);
            scene->outstanding++;
        }
    }
}

static void remember_registers(struct scene *scene)
{
    const cJSON *status = scene_result(scene, FEED_STATUS);
    const cJSON *registers = scene_result(scene, FEED_REGISTERS);
    long long cycles = field_integer(status, "cycles");
    if (field_is_true(status, "running") ||
        (cycles == scene->stop_cycles && cJSON_Compare(registers, scene->stop_registers, true))) {
        return;
    }
    cJSON_Delete(scene->earlier_registers);
    scene->earlier_registers = scene->stop_registers;
    scene->stop_registers = cJSON_Duplicate(registers, true);
    scene->stop_cycles = cycles;
}

bool scene_receive(struct scene *scene, const cJSON *message)
{
    enum feed feed = 0;
    while (feed < FEED_COUNT &&
           !(scene->requests[feed] && connection_is_reply(message, scene->requests[feed]))) {
        feed++;
    }
    if (feed == FEED_COUNT) {
        return false;
    }
    scene->requests[feed] = 0;
    scene->arrived[feed] = cJSON_Duplicate(message, true);
    if (--scene->outstanding) {
        return false;
    }
    bool has_registers = scene->arrived[FEED_REGISTERS];
    for (feed = 0; feed < FEED_COUNT; feed++) {
        if (scene->arrived[feed] || feed == FEED_PICTURE) {
            cJSON_Delete(scene->replies[feed]);
            scene->replies[feed] = scene->arrived[feed];
            scene->arrived[feed] = NULL;
        }
    }
    if (has_registers) {
        remember_registers(scene);
    }
    return true;
}

const cJSON *scene_result(const struct scene *scene, enum feed feed)
{
    return field_get(scene->replies[feed], "result");
}
