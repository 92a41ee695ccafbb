#include "server/gdb/c_frames.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/debug/c/result.h"
#include "server/gdb/registers.h"
#include "server/gdb/threads.h"

bool gdb_backtrace(struct gdb_stub *stub, size_t limit, struct backtrace *backtrace)
{
    struct space space = gdb_thread_space(stub->thread);
    struct cpu_registers registers;
    *backtrace = (struct backtrace){0};
    if (!gdb_get_registers(stub, stub->thread, &registers, NULL)) {
        return false;
    }
    if (gdb_is_process(stub->thread)) {
        *backtrace = backtrace_from(stub->session, &space, &registers, limit);
        return true;
    }
    return backtrace_take(stub->session, &space, limit, backtrace, NULL);
}

static bool find_innermost(struct gdb_stub *stub, struct frame *frame)
{
    struct backtrace backtrace;
    bool is_found = gdb_backtrace(stub, 1, &backtrace);
    if (is_found) {
        *frame = backtrace.frames.items[0];
    }
    free(backtrace.frames.items);
    return is_found;
}

bool gdb_is_in_c(struct gdb_stub *stub, uint32_t thread)
{
    const struct space space = gdb_thread_space(thread);
    struct cpu_registers registers;
    return c_site_any_loaded(stub->session) && gdb_get_registers(stub, thread, &registers, NULL) &&
           c_site_at(stub->session, &space, registers.pc).function;
}

bool gdb_frame_base(struct gdb_stub *stub, uint16_t *base)
{
    struct frame frame;
    if (!find_innermost(stub, &frame)) {
        return false;
    }
    const struct c_frame call = c_frame_of(stub->session, &frame);
    return c_frame_base(&call, base);
}

void gdb_expect_result(struct gdb_stub *stub, size_t level)
{
    struct backtrace backtrace;
    stub->control.finish.is_set = false;
    if (gdb_backtrace(stub, level + 2, &backtrace) && level + 1 < backtrace.frames.count) {
        const struct frame *frame = &backtrace.frames.items[level];
        stub->control.finish = (struct gdb_finish){true, frame->site, frame[1].pc, frame[1].sp};
    }
    free(backtrace.frames.items);
}

/* gdb's 68000 returns a value of 1, 2, 4 or 8 bytes in registers, and any other by its address. */
static bool pack_result(struct c_context *context, struct c_value value, uint32_t registers[2])
{
    uint8_t bytes[8] = {0};
    uint32_t size = value.type->size;
    if (size > sizeof bytes || (size & (size - 1)) != 0) {
        registers[0] = value.address;
        return true;
    }
    if (!c_value_load(context, &value, NULL)) {
        return false;
    }
    memcpy(bytes + (size < 4 ? 4 - size : 0), value.bytes, size);
    registers[0] = get_be32(bytes);
    registers[1] = get_be32(bytes + 4);
    return true;
}

bool gdb_result(struct gdb_stub *stub, uint32_t registers[2])
{
    const struct gdb_finish *finish = &stub->control.finish;
    struct cpu_registers now;
    struct frame frame;
    if (!finish->is_set || !gdb_get_registers(stub, stub->thread, &now, NULL) ||
        now.pc != finish->return_pc || now.s != finish->return_s || !find_innermost(stub, &frame)) {
        return false;
    }
    const struct c_function *function =
        c_site_at(stub->session, &frame.space, finish->inside).function;
    struct c_context context =
        c_context_open(&(struct expression_scope){stub->session, frame.space, .frame = &frame});
    struct c_value value;
    bool ok = function && c_result_read(&context, function, &value) &&
              pack_result(&context, value, registers);
    c_context_close(&context);
    return ok;
}
