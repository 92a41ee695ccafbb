#include "core/debug/names/expression.h"
#include "server/rpc/method_parts.h"

static bool has_register(const struct call *call, const struct cpu_register *which)
{
    return !which->is_6309 || call->session->machine->cpus[0].model == CPU_6309;
}

static bool read_registers(struct call *call, struct space *space, struct cpu_registers *registers,
                           struct error *error)
{
    return call_space(call, space, error) &&
           space_get_registers(call->session, space, registers, error);
}

static bool get_registers(struct call *call, struct error *error)
{
    struct space space;
    struct cpu_registers registers;
    if (!read_registers(call, &space, &registers, error)) {
        return false;
    }
    for (size_t i = 0; i < cpu_register_count; i++) {
        const struct cpu_register *which = &cpu_register_table[i];
        if (has_register(call, which)) {
            json_add_integer(call->result, which->name, cpu_register_get(&registers, which));
        }
    }
    return true;
}

static bool take_register(const struct call *call, const struct space *space,
                          const struct cpu_register *which, struct cpu_registers *registers,
                          struct error *error)
{
    if (!has_register(call, which)) {
        return error_set(error, "the 6809 has no register %s", which->name);
    }
    const struct expression_scope scope = {.session = call->session, .space = *space};
    const char *text = call_string(call, which->name, NULL);
    struct value value = {.number = text ? 0 : call_integer(call, which->name, 0)};
    if (text && !expression_evaluate(&scope, text, &value, error)) {
        return false;
    }
    int64_t limit = (int64_t)1 << which->bits;
    if (value.number < -limit / 2 || value.number >= limit) {
        return error_set(error, "%lld does not fit the %u bits of %s", (long long)value.number,
                         which->bits, which->name);
    }
    cpu_register_set(registers, which, (uint32_t)value.number);
    return true;
}

static bool set_registers(struct call *call, struct error *error)
{
    struct space space;
    struct cpu_registers registers;
    if (!read_registers(call, &space, &registers, error)) {
        return false;
    }
    bool has_any = false;
    for (size_t i = 0; i < cpu_register_count; i++) {
        const struct cpu_register *which = &cpu_register_table[i];
        has_any |= call_has(call, which->name);
        if (call_has(call, which->name) && !take_register(call, &space, which, &registers, error)) {
            return false;
        }
    }
    /* Any input drops the recorded future, so a call that names no register gives none. */
    return (!has_any || space_set_registers(call->session, &space, &registers, error)) &&
           get_registers(call, error);
}

#define REGISTER_FIELDS(type)                                                                      \
    {"a", type, "8 bits"}, {"b", type, "8 bits"}, {"d", type, "a and b"}, {"dp", type, "8 bits"},  \
        {"cc", type, "the flags EFHINZVC"}, {"x", type, "16 bits"}, {"y", type, "16 bits"},        \
        {"u", type, "16 bits"}, {"s", type, "16 bits"}, {"pc", type, "16 bits"},                   \
        {"e", type, "8 bits; 6309 only"}, {"f", type, "8 bits; 6309 only"},                        \
        {"w", type, "e and f; 6309 only"}, {"q", type, "d and w; 6309 only"},                      \
        {"v", type, "16 bits; 6309 only"},                                                         \
    {                                                                                              \
        "md", type, "the mode bits; 6309 only"                                                     \
    }

#define EXAMPLE_REGISTERS                                                                          \
    "{\"d\": 258, \"a\": 1, \"b\": 2, \"dp\": 0, \"cc\": 80, \"x\": 1024, \"y\": 0, \"u\": 0, "    \
    "\"s\": 32563, \"pc\": 16384}"

const struct method cpu_methods[] = {
    {.name = "cpu.get",
     .summary = "Get the registers.",
     .params = FIELDS(PID_FIELD("those of this process's own code, running or not"), CPU_FIELD),
     .result = FIELDS(REGISTER_FIELDS(FIELD_INTEGER)),
     .example_result = EXAMPLE_REGISTERS,
     .handler = get_registers},
    {.name = "cpu.set",
     .summary = "Set any registers, to numbers or expressions, and get them all back. S cannot be "
                "set for a process that is not running.",
     .params = FIELDS(PID_FIELD("those of this process's own code, running or not"), CPU_FIELD,
                      REGISTER_FIELDS(FIELD_ADDRESS)),
     .result = FIELDS(REGISTER_FIELDS(FIELD_INTEGER)),
     .example = "{\"a\": 1, \"pc\": \"$4000\"}",
     .example_result = EXAMPLE_REGISTERS,
     .changes = true,
     .handler = set_registers},
    {0},
};
