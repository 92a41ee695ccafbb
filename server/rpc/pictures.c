#include "server/rpc/pictures.h"

const char *const picture_view_names[] = {"auto", "beam", "state", NULL};

struct settings {
    bool is_set;
    struct monitor monitor;
};

struct monitor *pictures_monitor(struct daemon *daemon)
{
    static const struct feature feature = {.size = sizeof(struct settings)};
    struct settings *settings = daemon_feature(daemon, &feature);
    if (!settings->is_set) {
        const struct options *options = daemon_options(daemon);
        *settings = (struct settings){true, {options->monitor, (enum artifact)options->artifact}};
    }
    return &settings->monitor;
}

struct view_request pictures_request(const struct call *call)
{
    uint64_t cycles =
        (uint64_t)call_integer(call, "cycles", (int64_t)session_cycles(call->session));
    bool is_quick = call_boolean(call, "quick", false);
    return (struct view_request){
        .cycles = is_quick ? viewer_quick_cycle(call->session, cycles) : cycles,
        .view = (enum view)call_choice(call, "view", picture_view_names, VIEW_AUTO),
        .monitor = *pictures_monitor(call->daemon)};
}

bool pictures_draw(struct call *call, struct viewer *viewer, struct picture *picture,
                   struct error *error)
{
    const struct view_request request = pictures_request(call);
    struct view_result result;
    if (!viewer_draw(viewer, &request, picture, &result, error)) {
        return false;
    }
    pictures_add_view(call->result, &result);
    return true;
}

void pictures_add_position(cJSON *into, uint64_t cycles, const struct beam_position *position)
{
    json_add_integer(into, "cycles", (int64_t)cycles);
    json_add_integer(into, "field", (int64_t)position->field);
    json_add_integer(into, "line", position->line);
    json_add_integer(into, "column", position->column);
}

void pictures_add_view(cJSON *into, const struct view_result *result)
{
    cJSON_AddStringToObject(into, "view", picture_view_names[result->view]);
    if (result->reason) {
        cJSON_AddStringToObject(into, "reason", result->reason);
    }
    pictures_add_position(into, result->cycles, &result->position);
}
