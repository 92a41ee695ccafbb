/* A record as a JSON object. The fields are described in methods/debug/trace.c. */
#include "server/trace/trace_line.h"
#include "server/trace/trace_writer.h"

#define NUMBER(at, name, value) line_decimal(LINE_LITERAL(at, ",\"" name "\":"), value)
#define FLAG(at, name, value)                                                                      \
    line_word(LINE_LITERAL(at, ",\"" name "\":"), (value) ? "true" : "false")
#define STRING(at, name, text, limit)                                                              \
    line_word(line_escaped(LINE_LITERAL(at, ",\"" name "\":\""), text, limit), "\"")

static char *write_place(const struct trace_writer *writer, const struct trace_record *record,
                         char *at)
{
    at = NUMBER(at, "pc", record->pc);
    at = record->cpu ? NUMBER(at, "cpu", record->cpu) : at;
    at = record->pid ? NUMBER(at, "pid", record->pid) : at;
    if (record->site.module) {
        at = STRING(at, "module", record->site.module->name, LINE_NAME_MAX);
        at = NUMBER(at, "offset", record->site.offset);
    }
    char *label = LINE_LITERAL(at, ",\"symbol\":\"");
    char *end = trace_write_label(writer, record->site, label, line_escaped);
    return end == label ? at : LINE_LITERAL(end, "\"");
}

static char *write_instruction(const struct trace_writer *writer, const struct trace_record *record,
                               unsigned length, char *at)
{
    const struct cpu_registers *registers = &record->instruction.registers;
    at = LINE_LITERAL(at, ",\"bytes\":\"");
    for (unsigned i = 0; i < 2 * length; i++) {
        *at++ = "0123456789abcdef"[record->instruction.bytes[i / 2] >> (i % 2 ? 0 : 4) & 15];
    }
    at = LINE_LITERAL(at, "\"");
    at = NUMBER(at, "a", registers->a);
    at = NUMBER(at, "b", registers->b);
    at = NUMBER(at, "x", registers->x);
    at = NUMBER(at, "y", registers->y);
    at = NUMBER(at, "u", registers->u);
    at = NUMBER(at, "s", registers->s);
    at = NUMBER(at, "dp", registers->dp);
    at = NUMBER(at, "cc", registers->cc);
    if (writer->session->machine->cpus[record->cpu].model == CPU_6309) {
        at = NUMBER(at, "e", registers->e);
        at = NUMBER(at, "f", registers->f);
        at = NUMBER(at, "v", registers->v);
        at = NUMBER(at, "md", registers->md);
    }
    return at;
}

static char *write_access(const struct trace_record *record, char *at)
{
    const struct cpu_access *access = &record->access;
    at = NUMBER(at, "address", access->address);
    at = access->physical != BUS_NOWHERE ? NUMBER(at, "physical", access->physical) : at;
    at = FLAG(at, "write", access->is_write);
    at = NUMBER(at, "value", access->value);
    bool has_previous = access->is_write && record->kind == TRACE_MEMORY;
    return has_previous ? NUMBER(at, "previous", access->previous) : at;
}

static char *write_details(const struct trace_writer *writer, const struct trace_record *record,
                           const struct trace_summary *summary, char *at)
{
    switch (record->kind) {
    case TRACE_INSTRUCTION:
        return write_instruction(writer, record, summary->length, at);
    case TRACE_MEMORY:
    case TRACE_IO:
        return write_access(record, at);
    case TRACE_INTERRUPT:
        at = STRING(at, "event", trace_event_name(record->interrupt.event), LINE_NAME_MAX);
        return NUMBER(at, "address", record->interrupt.next_pc);
    case TRACE_CALL:
    case TRACE_RETURN:
        at = STRING(at, "name", record->text, strcspn(record->text, "("));
        at = NUMBER(at, "code", record->call.code);
        return record->call.failed ? NUMBER(at, "error", record->call.error) : at;
    case TRACE_PROCESS:
        return STRING(at, "event", record->text, strcspn(record->text, " "));
    default:
        return NUMBER(at, "count", record->gap);
    }
}

char *trace_write_json(struct trace_writer *writer, const struct trace_record *record, char *at)
{
    struct trace_summary summary;
    trace_summarize(writer, record, &summary);
    at = line_word(LINE_LITERAL(at, "{\"kind\":\""), trace_kind_names[record->kind]);
    at = LINE_LITERAL(at, "\"");
    at = NUMBER(at, "cycles", record->cycles);
    at = record->kind == TRACE_GAP ? at : write_place(writer, record, at);
    at = STRING(at, "text", summary.text, LINE_TEXT_MAX);
    at = write_details(writer, record, &summary, at);
    if (writer->owes_version) {
        writer->owes_version = false;
        at = LINE_LITERAL(at, ",\"version\":" TRACE_FILE_VERSION);
    }
    return LINE_LITERAL(at, "}");
}
