#include "server/gdb/registers.h"

#include <string.h>

#include "core/base/bytes.h"
#include "core/base/hex.h"
#include "server/gdb/addresses.h"
#include "server/gdb/threads.h"

struct register_row {
    const char *name;
    uint8_t size;        /* in bytes */
    const char *source;  /* the 6809 register that it shows; NULL reads as zero */
    const char *type;    /* NULL for a plain number */
    const char *feature; /* that starts with this row */
};

/*
 * gdb insists on all of the 68000's registers. Of those, d0 and a0 are where it looks for the value
 * that a function returns. Those from d2 to a5 are for C variables: see enum dwarf_register.
 * The extension numbers frames in d7.
 */
static const struct register_row stock_rows[] = {
    {"d0", 4, "d", .feature = "org.gnu.gdb.m68k.core"},
    {"d1", 4},
    {"d2", 4, "d"},
    {"d3", 4, "a"},
    {"d4", 4},
    {"d5", 4},
    {"d6", 4},
    {"d7", 4},
    {"a0", 4, "x", "data_ptr"},
    {"a1", 4},
    {"a2", 4, "x"},
    {"a3", 4, "y"},
    {"a4", 4, "u"},
    {"a5", 4},
    {"fp", 4, NULL, "data_ptr"},
    {"sp", 4, "s", "data_ptr"},
    {"ps", 4, "cc"},
    {"pc", 4, "pc", "code_ptr"},
    {"cc", 1, "cc", "cc_flags", "org.draig.mc6809"},
    {"a", 1, "a"},
    {"b", 1, "b"},
    {"d", 2, "d"},
    {"dp", 1, "dp"},
    {"x", 2, "x"},
    {"y", 2, "y"},
    {"u", 2, "u"},
    {"s", 2, "s"},
    {"e", 1, "e", .feature = "org.draig.hd6309"},
    {"f", 1, "f"},
    {"w", 2, "w"},
    {"q", 4, "q"},
    {"v", 2, "v"},
    {"md", 1, "md"},
    {0},
};

static const struct register_row native_rows[] = {
    {"cc", 1, "cc", "cc_flags", "org.gnu.gdb.m6809.core"},
    {"a", 1, "a"},
    {"b", 1, "b"},
    {"dp", 1, "dp"},
    {"x", 2, "x"},
    {"y", 2, "y"},
    {"u", 2, "u"},
    {"s", 2, "s"},
    {"pc", 2, "pc", "code_ptr"},
    {"md", 1, "md", .feature = "org.gnu.gdb.h6309.core"},
    {"e", 1, "e"},
    {"f", 1, "f"},
    {"v", 2, "v"},
    {0},
};

enum {
    STOCK_D0,
    STOCK_D1,
    STOCK_D7 = 7,
    STOCK_A0 = 8,
    STOCK_A5 = 13,
    STOCK_PC = 17,
    NATIVE_PC = 8,
    MAX_SIZE = 8
};

static const struct register_row *rows_of(const struct gdb_stub *stub)
{
    return stub->native ? native_rows : stock_rows;
}

static bool is_6309(const struct gdb_stub *stub)
{
    return stub->session->machine->cpus[0].model == CPU_6309;
}

static bool is_present(const struct gdb_stub *stub, const struct register_row *row)
{
    return !row->source || is_6309(stub) || !cpu_register_find(row->source)->is_6309;
}

/* Tools older than XRoar's target.xml expect the 6309's registers whatever the CPU. */
static bool is_in_g_packet(const struct gdb_stub *stub, const struct register_row *row)
{
    return row->name && (is_present(stub, row) || (stub->native && !stub->has_description));
}

/*
 * gdb's `print/d` takes a value's top bit for its sign, whatever its type. So a client that reads
 * the stock description is given each of the 6809's registers at twice its size, with zeros above.
 */
static bool is_widened(const struct gdb_stub *stub, const struct register_row *row)
{
    return !stub->native && stub->has_description && row > &stock_rows[STOCK_PC];
}

static unsigned size_of(const struct gdb_stub *stub, const struct register_row *row)
{
    return is_widened(stub, row) ? 2U * row->size : row->size;
}

/* gdb can do no arithmetic on a type of flags. An enumeration prints the same, and is a number. */
static void write_flags_type(struct buffer *xml, unsigned size)
{
    buffer_printf(xml, "<enum id=\"cc_flags\" size=\"%u\">\n", size);
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        buffer_append_text(xml, "<evalue name=\"[ ");
        for (unsigned bit = 0; bit < 8; bit++) {
            if (value >> bit & 1) {
                buffer_printf(xml, "%c ", "CVZNIHFE"[bit]);
            }
        }
        buffer_printf(xml, "]\" value=\"%u\"/>\n", value);
    }
    buffer_append_text(xml, "</enum>\n");
}

static void write_description(struct gdb_stub *stub, struct buffer *xml)
{
    stub->has_description = true;
    const char *native = is_6309(stub) ? "h6309" : "m6809";
    buffer_printf(xml,
                  "<?xml version=\"1.0\"?>\n<!DOCTYPE target SYSTEM \"gdb-target.dtd\">\n"
                  "<target version=\"1.0\">\n<architecture>%s</architecture>\n%s",
                  stub->native ? native : "m68k", stub->native ? "" : "<osabi>none</osabi>\n");
    const struct register_row *rows = rows_of(stub);
    for (const struct register_row *row = rows; row->name && is_present(stub, row); row++) {
        if (row->feature) {
            buffer_printf(xml, "%s<feature name=\"%s\">\n", row == rows ? "" : "</feature>\n",
                          row->feature);
        }
        unsigned size = size_of(stub, row);
        if (strcmp(row->name, "cc") == 0) {
            write_flags_type(xml, size);
        }
        char plain[16];
        snprintf(plain, sizeof plain, "%sint%u", is_widened(stub, row) ? "" : "u", 8 * size);
        buffer_printf(xml, "<reg name=\"%s\" bitsize=\"%u\" type=\"%s\"/>\n", row->name, 8 * size,
                      row->type ? row->type : plain);
    }
    buffer_append_text(xml, "</feature>\n</target>\n");
}

static bool read_description(struct gdb_stub *stub, const char *annex, struct error *error)
{
    return gdb_take_text(&annex, "target.xml:")
               ? gdb_reply_document(stub, annex, write_description, error)
               : error_set(error, "there is only target.xml");
}

bool gdb_get_registers(struct gdb_stub *stub, uint32_t thread, struct cpu_registers *registers,
                       struct error *error)
{
    struct space space = gdb_thread_space(thread);
    return space_get_registers(stub->session, &space, registers, error);
}

/* Returns false if the value cannot be known. */
static bool find_value(struct gdb_stub *stub, const struct register_row *row,
                       const struct cpu_registers *registers, uint32_t *value)
{
    uint32_t result[2] = {0};
    uint16_t base = 0;
    ptrdiff_t number = stub->native ? -1 : row - stock_rows;
    *value = row->source ? cpu_register_get(registers, cpu_register_find(row->source)) : 0;
    if (number == STOCK_PC) {
        *value = gdb_shown_pc(stub, stub->thread, registers->pc);
    } else if ((number == STOCK_D0 || number == STOCK_D1 || number == STOCK_A0) &&
               gdb_result(stub, result)) {
        *value = result[number == STOCK_D1];
    } else if (number == STOCK_A5 && gdb_is_in_c(stub, stub->thread)) {
        bool is_known = gdb_frame_base(stub, &base);
        *value = base;
        return is_known;
    }
    return true;
}

/* `registers` is NULL if they cannot be had. */
static void append_value(struct gdb_stub *stub, const struct register_row *row,
                         const struct cpu_registers *registers)
{
    size_t size = size_of(stub, row);
    uint32_t value;
    if ((!registers && row->source) || !is_present(stub, row) ||
        !find_value(stub, row, registers, &value)) {
        memset(buffer_extend(&stub->reply, 2 * size), 'x', 2 * size);
        return;
    }
    uint8_t bytes[MAX_SIZE] = {0};
    put_be32(bytes + MAX_SIZE - sizeof(uint32_t), value);
    gdb_reply_hex(stub, bytes + MAX_SIZE - size, size);
}

void gdb_expedite_registers(struct gdb_stub *stub)
{
    struct cpu_registers registers;
    if (gdb_get_registers(stub, stub->thread, &registers, NULL)) {
        unsigned number = stub->native ? NATIVE_PC : STOCK_PC;
        buffer_printf(&stub->reply, "%02x:", number);
        append_value(stub, &rows_of(stub)[number], &registers);
        buffer_append_byte(&stub->reply, ';');
    }
}

static bool read_all(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    (void)arguments;
    (void)error;
    struct cpu_registers registers;
    bool known = gdb_get_registers(stub, stub->thread, &registers, NULL);
    for (const struct register_row *row = rows_of(stub); is_in_g_packet(stub, row); row++) {
        append_value(stub, row, known ? &registers : NULL);
    }
    return true;
}

static const struct register_row *take_row(const struct gdb_stub *stub, const char **at,
                                           struct error *error)
{
    uint32_t number;
    if (!gdb_take_number(at, &number)) {
        gdb_malformed(error, "a register number");
        return NULL;
    }
    if (number >= (stub->native ? COUNT_OF(native_rows) : COUNT_OF(stock_rows)) - 1) {
        error_format(error, "there is no register %u", number);
        return NULL;
    }
    return &rows_of(stub)[number];
}

static bool read_one(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    const struct register_row *row = take_row(stub, &arguments, error);
    if (row) {
        struct cpu_registers registers;
        bool known = gdb_get_registers(stub, stub->thread, &registers, NULL);
        append_value(stub, row, known ? &registers : NULL);
    }
    return row != NULL;
}

/* Registers overlap, so only a value that differs from `before` counts as a change. */
static bool take_value(struct gdb_stub *stub, const struct register_row *row, const char **at,
                       const struct cpu_registers *before, struct cpu_registers *after,
                       struct error *error)
{
    size_t size = size_of(stub, row);
    uint8_t bytes[MAX_SIZE] = {0};
    bool is_absent = strspn(*at, "x") >= 2 * size;
    if (!is_absent && !hex_decode(bytes + MAX_SIZE - size, *at, size)) {
        return gdb_malformed(error, "a register's value in hex");
    }
    *at += 2 * size;
    /* A widened register wraps round, as it would at its real size. */
    memset(bytes, 0, MAX_SIZE - row->size);
    uint32_t value = get_be32(bytes + MAX_SIZE - sizeof(uint32_t));
    uint32_t old = 0;
    /* gdb's `return` writes the caller's level and frame base, which only describe that frame. */
    bool is_derived = row == &stock_rows[STOCK_D7] || row == &stock_rows[STOCK_A5];
    if (is_absent || !is_present(stub, row) || is_derived ||
        (find_value(stub, row, before, &old) && value == old)) {
        return true;
    }
    if (!row->source) {
        return error_set(error, "%s is not a 6809 register, so gdb cannot call functions",
                         row->name);
    }
    if (row == &stock_rows[STOCK_PC] && !gdb_real_address(stub, &value, error)) {
        return false;
    }
    const struct cpu_register *which = cpu_register_find(row->source);
    if ((uint64_t)value >> which->bits) {
        return error_set(error, "0x%x does not fit in %s", value, which->name);
    }
    cpu_register_set(after, which, value);
    return true;
}

/* Writes one row, or with `only` NULL as many as there are values for. */
static bool write_rows(struct gdb_stub *stub, const struct register_row *only, const char *values,
                       struct error *error)
{
    struct cpu_registers before;
    if (!gdb_get_registers(stub, stub->thread, &before, error)) {
        return false;
    }
    struct cpu_registers after = before;
    const struct register_row *row = only ? only : rows_of(stub);
    do {
        if (!take_value(stub, row, &values, &before, &after, error)) {
            return false;
        }
    } while (!only && *values && (++row)->name);
    if (*values) {
        return gdb_malformed(error, "no more register values");
    }
    struct space space = gdb_thread_space(stub->thread);
    if (!space_set_registers(stub->session, &space, &after, error)) {
        return false;
    }
    gdb_forget_stop(stub);
    daemon_broadcast(stub->client.daemon, "changed", NULL);
    return gdb_reply_ok(stub);
}

static bool write_all(struct gdb_stub *stub, const char *values, struct error *error)
{
    return write_rows(stub, NULL, values, error);
}

static bool write_one(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    const struct register_row *row = take_row(stub, &arguments, error);
    return row && (gdb_take_text(&arguments, "=") || gdb_malformed(error, "NUMBER=VALUE")) &&
           write_rows(stub, row, arguments, error);
}

const struct gdb_packet gdb_register_packets[] = {
    {"g", read_all},
    {"G", write_all},
    {"p", read_one},
    {"P", write_one},
    {"qXfer:features:read:", read_description},
    {0},
};
