#include "tests/fuzz/fuzz.h"

#include <arpa/inet.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/chips/screen.h"
#include "core/debug/run/control.h"
#include "core/machines/catalog.h"
#include "core/machines/video.h"
#include "server/daemon_private.h"
#include "server/lifetime.h"

enum { BOOT_CYCLES = 300000, MAX_TURNS = 40, INPUTS_PER_DAEMON = 50 };

uint32_t fuzz_take(struct fuzz_input *input, size_t size)
{
    uint32_t number = 0;
    for (; size > 0; size--) {
        number <<= 8;
        if (input->size > 0) {
            number |= *input->data++;
            input->size--;
        }
    }
    return number;
}

char *fuzz_text(const struct fuzz_input *input)
{
    return alloc_substring(input->size ? (const char *)input->data : "", input->size);
}

const struct machine_type *fuzz_machine_type(uint32_t choice)
{
    const struct machine_type *types[] = {&bare_type,  &dragon32_type, &dragon64_type,
                                          &coco2_type, &coco3_type,    &dragon128_type};
    return types[choice % COUNT_OF(types)];
}

void fuzz_read_device(struct machine *machine, uint16_t address)
{
    if (machine->cpus[0].map->is_device[address / BUS_PAGE_SIZE]) {
        machine->bus.devices.read(machine->bus.devices.context, address);
    }
}

static void ignore_register(void *context, const char *device, const char *name, uint32_t value)
{
    (void)context, (void)device, (void)name, (void)value;
}

void fuzz_exercise(struct machine *machine, uint64_t cycles)
{
    const struct machine_type *type = machine->type;
    machine_run(machine, machine->scheduler.cycles + cycles);
    if (type->read_screen) {
        struct text_screen screen;
        type->read_screen(machine, &screen);
    }
    if (type->video) {
        struct picture picture = {0};
        video_draw_still(machine, (struct monitor){true}, &picture);
        picture_free(&picture);
    }
    if (type->report_devices) {
        type->report_devices(machine, &(struct device_report){.value = ignore_register});
    }
    for (unsigned address = 0xFC00; address <= UINT16_MAX; address++) {
        bus_peek(&machine->bus, machine->cpus[0].map, (uint16_t)address);
    }
}

void fuzz_daemon_start(struct fuzz_daemon *fuzzed, const char *machine)
{
    char *arguments[] = {
        "draigd", "--paused", "--port=0", "--gdb-port=0", "--gdb-native-port=0", "--web-port=0"};
    FUZZ_REQUIRE(options_parse(&fuzzed->options, COUNT_OF(arguments), arguments, NULL));
    fuzzed->options.machine = machine;
    struct error error;
    fuzzed->daemon = daemon_create(&fuzzed->options, &error);
    FUZZ_REQUIRE(fuzzed->daemon);
    struct session *session = daemon_session(fuzzed->daemon);
    if (strcmp(machine, "bare") != 0) {
        run_start(session, &(struct run_goal){.cycles = BOOT_CYCLES}, NULL);
        run_advance(session, 2 * BOOT_CYCLES);
    }
}

static struct daemon *serving_daemon(bool is_bare)
{
    static struct fuzz_daemon daemons[2];
    static unsigned served[2];
    struct fuzz_daemon *fuzzed = &daemons[is_bare];
    if (fuzzed->daemon && (++served[is_bare] % INPUTS_PER_DAEMON == 0 || fuzzed->daemon->closed ||
                           uv_is_active((uv_handle_t *)&fuzzed->daemon->ending))) {
        daemon_destroy(fuzzed->daemon);
        options_free(&fuzzed->options);
        fuzzed->daemon = NULL;
    }
    if (!fuzzed->daemon) {
        fuzz_daemon_start(fuzzed, is_bare ? "bare" : "coco3");
    }
    return fuzzed->daemon;
}

static int connect_to(const struct daemon *daemon, const char *port)
{
    cJSON *ports = cJSON_CreateObject();
    daemon_describe_ports(daemon, ports);
    const struct sockaddr_in address = {
        .sin_family = AF_INET,
        .sin_addr = {htonl(INADDR_LOOPBACK)},
        .sin_port = htons((uint16_t)cJSON_GetObjectItem(ports, port)->valueint)};
    cJSON_Delete(ports);
    int peer = socket(AF_INET, SOCK_STREAM, 0);
    FUZZ_REQUIRE(peer >= 0);
    /* Without this, closed connections would soon hold every free port. */
    setsockopt(peer, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    FUZZ_REQUIRE(connect(peer, (const struct sockaddr *)&address, sizeof address) == 0);
    return peer;
}

void fuzz_talk(bool is_bare, const char *port, const void *bytes, size_t size)
{
    struct daemon *daemon = serving_daemon(is_bare);
    int peer = connect_to(daemon, port);
    send(peer, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL);
    for (int turn = 0; turn < MAX_TURNS; turn++) {
        uv_run(daemon_loop(daemon), UV_RUN_NOWAIT);
        static char reply[1 << 16];
        if (recv(peer, reply, sizeof reply, MSG_DONTWAIT) == 0) {
            break;
        }
    }
    close(peer);
    run_pause(daemon_session(daemon));
}
