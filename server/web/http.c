#include "server/web/http.h"

#include <string.h>

#include "core/base/alloc.h"

static const char *const header_names[HTTP_HEADERS] = {
    "Host", "Origin", "Upgrade", "Sec-WebSocket-Key", "Sec-WebSocket-Version",
};

size_t http_head_size(const uint8_t *input, size_t size, size_t searched)
{
    static const char ending[] = "\r\n\r\n";
    const size_t length = strlen(ending);
    for (size_t end = MAX_OF(searched, length); end <= size; end++) {
        if (memcmp(input + end - length, ending, length) == 0) {
            return end;
        }
    }
    return 0;
}

static bool take_line(struct text_span *head, struct text_span *line)
{
    *line = text_take_until(head, '\r');
    return text_take_prefix(head, "\n") && !memchr(line->start, '\n', line->length) &&
           !memchr(line->start, '\0', line->length);
}

static bool parse_request_line(struct text_span line, struct http_request *request)
{
    request->method = text_take_until(&line, ' ');
    struct text_span target = text_take_until(&line, ' ');
    request->path = text_take_until(&target, '?');
    return request->path.length > 0 && (text_is(line, "HTTP/1.1") || text_is(line, "HTTP/1.0"));
}

static bool parse_header(struct text_span line, struct http_request *request)
{
    size_t length = line.length;
    struct text_span name = text_take_until(&line, ':');
    if (name.length == 0 || name.length == length || text_trim(name).length != name.length) {
        return false;
    }
    for (size_t i = 0; i < HTTP_HEADERS; i++) {
        if (text_is(name, header_names[i])) {
            if (request->headers[i].start) {
                return false;
            }
            request->headers[i] = text_trim(line);
        }
    }
    return true;
}

bool http_parse_request(struct text_span head, struct http_request *request)
{
    *request = (struct http_request){0};
    struct text_span line;
    if (!take_line(&head, &line) || !parse_request_line(line, request)) {
        return false;
    }
    while (take_line(&head, &line)) {
        if (line.length == 0) {
            return true;
        }
        if (!parse_header(line, request)) {
            return false;
        }
    }
    return false;
}

void http_write_head(struct buffer *response, const char *status, const char *type, size_t length,
                     const char *extra)
{
    buffer_printf(response,
                  "HTTP/1.1 %s\r\n"
                  "Content-Type: %s\r\n"
                  "Content-Length: %zu\r\n"
                  "Connection: close\r\n"
                  "Cache-Control: no-store\r\n"
                  "X-Content-Type-Options: nosniff\r\n"
                  "Referrer-Policy: no-referrer\r\n"
                  "Cross-Origin-Opener-Policy: same-origin\r\n"
                  "Cross-Origin-Resource-Policy: same-origin\r\n"
                  "%s\r\n",
                  status, type, length, extra);
}

void http_write_refusal(struct buffer *response, const char *status, const char *reason)
{
    http_write_head(response, status, "text/plain; charset=utf-8", strlen(reason) + 1,
                    "Content-Security-Policy: default-src 'none'\r\n");
    buffer_printf(response, "%s\n", reason);
}
