#include "server/web/origin.h"

#include <ctype.h>
#include <string.h>

#include "server/connection.h"

static struct text_span without_port(struct text_span host)
{
    size_t end = host.length;
    while (end > 0 && isdigit((unsigned char)host.start[end - 1])) {
        end--;
    }
    bool has_port = end > 0 && host.start[end - 1] == ':';
    return (struct text_span){host.start, has_port ? end - 1 : host.length};
}

bool origin_host_is_own(struct text_span host, bool is_exposed)
{
    struct text_span name = without_port(host);
    if (text_is(name, "localhost")) {
        return true;
    }
    if (name.length > 2 && name.start[0] == '[' && name.start[name.length - 1] == ']') {
        name = (struct text_span){name.start + 1, name.length - 2};
    }
    char numeric[INET6_ADDRSTRLEN] = "";
    if (name.length == 0 || name.length >= sizeof numeric) {
        return false;
    }
    memcpy(numeric, name.start, name.length);

    /* libuv lets any text follow the % of an IPv6 zone. */
    struct sockaddr_storage address;
    return !strchr(numeric, '%') && port_parse_address(numeric, 0, &address, NULL) &&
           (is_exposed || port_address_is_loopback(&address));
}

bool origin_matches_host(struct text_span origin, struct text_span host)
{
    return text_take_prefix(&origin, "http://") && text_equals(origin, host);
}
