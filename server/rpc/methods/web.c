#include "server/rpc/method.h"
#include "server/web/web_port.h"

static bool open_page(struct call *call, struct error *error)
{
    if (!web_port_open(call->daemon, 0, error)) {
        return false;
    }
    web_port_describe(call->daemon, call->result);
    return true;
}

const struct method web_methods[] = {
    {.name = "server.web",
     .summary = "Give the address of the web page. If the daemon was started without --web-port, "
                "it first opens a free port for the page.",
     .result = FIELDS({"web_url", FIELD_STRING, "the address, with the token as its fragment"}),
     .example_result =
         "{\"web_url\": \"http://127.0.0.1:41873/#3f9c0b7a52e1d8464c20a9f7b31e65d0\"}",
     .handler = open_page},
    {0},
};
