#include "server/web/web_port.h"

#include <stdlib.h>
#include <string.h>

#include "server/daemon_private.h"
#include "server/web/service.h"

enum { TOKEN_BYTES = 16 };

struct web_port {
    char token[2 * TOKEN_BYTES + 1];
    bool is_exposed;
};

static struct web_port *state_of(struct daemon *daemon)
{
    static const struct feature feature = {.size = sizeof(struct web_port)};
    return daemon_feature(daemon, &feature);
}

static bool make_token(struct web_port *web, struct error *error)
{
    uint8_t bytes[TOKEN_BYTES];
    int status = uv_random(NULL, NULL, bytes, sizeof bytes, 0, NULL);
    if (status < 0) {
        return error_set(error, "cannot make a random token: %s", uv_strerror(status));
    }
    for (size_t i = 0; i < TOKEN_BYTES; i++) {
        snprintf(web->token + 2 * i, sizeof web->token - 2 * i, "%02x", bytes[i]);
    }
    return true;
}

bool web_port_open(struct daemon *daemon, int number, struct error *error)
{
    if (daemon->ports[PORT_WEB]) {
        return true;
    }
    struct web_port *web = state_of(daemon);
    struct sockaddr_storage address;
    if (!port_parse_address(daemon->options->listen, number, &address, error) ||
        !make_token(web, error)) {
        return false;
    }
    web->is_exposed = !port_address_is_loopback(&address);
    daemon->ports[PORT_WEB] = port_open(daemon, &web_service, &address, error);
    return daemon->ports[PORT_WEB] != NULL;
}

void web_port_describe(struct daemon *daemon, cJSON *into)
{
    if (!daemon->ports[PORT_WEB]) {
        return;
    }
    const char *host = daemon->options->listen;
    host = strcmp(host, "0.0.0.0") == 0 ? "127.0.0.1" : strcmp(host, "::") == 0 ? "::1" : host;
    bool is_ipv6 = strchr(host, ':');
    char *url = alloc_format("http://%s%s%s:%d/#%s", is_ipv6 ? "[" : "", host, is_ipv6 ? "]" : "",
                             port_number(daemon->ports[PORT_WEB]), web_port_token(daemon));
    cJSON_AddStringToObject(into, "web_url", url);
    free(url);
}

const char *web_port_token(struct daemon *daemon)
{
    return state_of(daemon)->token;
}

bool web_port_is_exposed(struct daemon *daemon)
{
    return state_of(daemon)->is_exposed;
}
