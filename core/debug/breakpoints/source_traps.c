#include "core/debug/breakpoints/source_traps.h"

#include <stdio.h>
#include <string.h>

#include "core/base/number.h"
#include "core/cpu/emuext.h"
#include "core/debug/names/names.h"
#include "core/debug/run/control.h"

enum { MAX_WIDTH = 80, MAX_STRING = 200 };

static uint32_t peek_number(const struct cpu *cpu, uint16_t address, unsigned size)
{
    uint32_t number = 0;
    for (unsigned i = 0; i < size; i++) {
        number = number << 8 | bus_peek(cpu->bus, cpu->map, (uint16_t)(address + i));
    }
    return number;
}

static void append_character(struct buffer *text, uint8_t byte)
{
    bool is_plain = (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\t';
    buffer_append_byte(text, byte == '\r' ? '\n' : is_plain ? byte : '.');
}

static void append_literal(struct buffer *text, const char *start, const char *end)
{
    for (; start < end; start += strncmp(start, "%%", 2) == 0 ? 2 : 1) {
        append_character(text, (uint8_t)*start);
    }
}

/* An int has 16 bits, as in the 6809's C compilers. */
static void append_value(struct buffer *text, const struct cpu *cpu, struct text_span conversion,
                         uint16_t address)
{
    char letter = conversion.start[conversion.length - 1];
    bool is_byte =
        letter == 'c' ||
        (conversion.length > 3 && strncmp(conversion.start + conversion.length - 3, "hh", 2) == 0);
    unsigned size = is_byte ? 1 : text_has_any(conversion, "l") ? 4 : 2;
    uint32_t value = peek_number(cpu, address, size);
    int64_t sign = (int64_t)1 << (8 * size - 1);
    if (letter == 's') {
        for (int i = 0; i < MAX_STRING && (value = peek_number(cpu, address++, 1)); i++) {
            append_character(text, (uint8_t)value);
        }
    } else if (letter == 'c') {
        append_character(text, (uint8_t)value);
    } else if (letter == 'd' || letter == 'i') {
        buffer_printf(text, "%lld", (long long)((value ^ sign) - sign));
    } else if (letter == 'u' || letter == 'o') {
        buffer_printf(text, letter == 'u' ? "%lu" : "%lo", (unsigned long)value);
    } else {
        buffer_printf(text, letter == 'x' ? "%lx" : "%lX", (unsigned long)value);
    }
}

static void append_conversion(struct buffer *text, const struct cpu *cpu,
                              struct text_span conversion, uint16_t address)
{
    struct text_span flags = {conversion.start + 1, strspn(conversion.start + 1, "-+ #0")};
    struct text_span rest = text_skip(conversion, 1 + flags.length);
    int width = (int)number_take_decimal(&rest, MAX_WIDTH);
    struct buffer value = {0};
    append_value(&value, cpu, conversion, address);
    const char *digits = buffer_text(&value);
    if (text_has_any(flags, "0") && !text_has_any(flags, "-")) {
        int zeros = MAX_OF(width - (int)value.size, 0);
        int sign = *digits == '-';
        buffer_printf(text, "%.*s%.*d%s", sign, digits, zeros, 0, digits + sign);
    } else {
        buffer_printf(text, "%*s", text_has_any(flags, "-") ? -width : width, digits);
    }
    buffer_free(&value);
}

static void print_message(struct session *session, const struct cpu *cpu)
{
    char format[EMUEXT_FORMAT_SIZE];
    emuext_read_format(cpu, cpu->instruction_pc, format);
    run_charge_text(session, format);
    struct buffer text = {0};
    const char *rest = format;
    uint16_t pointer = cpu->instruction_pc + 4;
    size_t length = 0;
    for (const char *start; (start = emuext_next_conversion(rest, &length)); pointer += 2) {
        append_literal(&text, rest, start);
        append_conversion(&text, cpu, (struct text_span){start, length},
                          (uint16_t)peek_number(cpu, pointer, 2));
        rest = start + length;
    }
    append_literal(&text, rest, rest + strlen(rest));
    while (text.size > 0 && text.bytes[text.size - 1] == '\n') {
        buffer_truncate(&text, text.size - 1); /* each message is shown as a line */
    }
    session_tell_log(session, 0, buffer_text(&text));
    buffer_free(&text);
}

static void on_event(void *context, struct cpu *cpu, enum cpu_event event)
{
    struct session *session = context;
    if (event == CPU_EVENT_LOG) {
        if (probes_audience(session) == PROBES_ALL) {
            print_message(session, cpu); /* a search of the past prints nothing again */
        }
        return;
    }
    struct stop stop = {.reason = STOP_BREAKPOINT, .cpu = session_cpu_number(session, cpu)};
    snprintf(stop.detail, sizeof stop.detail, "the program's break instruction at $%04X",
             cpu->instruction_pc);
    run_request_stop(session, &stop);
}

struct probe source_traps_probe(struct session *session)
{
    return (struct probe){.context = session,
                          .event = on_event,
                          .events = CPU_EVENT_BIT(CPU_EVENT_BREAK) | CPU_EVENT_BIT(CPU_EVENT_LOG),
                          .sees_replays = true};
}

bool source_traps_enable(struct session *session, struct error *error)
{
    for (size_t i = 0; i < names_table_count(session) && !session->machine->cpus[0].has_emuext;
         i++) {
        if (symbols_uses_emuext(names_table(session, i))) {
            return session_apply(session, &(struct machine_input){INPUT_EMUEXT}, error);
        }
    }
    return true;
}
