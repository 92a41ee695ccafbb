#include "core/debug/trace/coverage.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/printable.h"
#include "core/debug/names/names.h"
#include "core/debug/os9/module_cache.h"
#include "core/debug/probe.h"

enum { CHUNK_SIZE = 256, CHUNKS = 0x10000 / CHUNK_SIZE };

/* The counts of one module. Only the chunks that have run take memory. */
struct hits {
    uint64_t *chunks[CHUNKS];
};

struct coverage {
    struct session *session;
    struct module_cache *module_cache;
    struct probe probe;
    bool is_running;
    struct hits *modules[MODULE_CACHE_CAPACITY + 1]; /* by number; 0 is code outside modules */
};

static void on_instruction(void *context, struct cpu *cpu)
{
    struct coverage *coverage = context;
    struct site site = module_cache_site(coverage->module_cache, cpu, cpu->instruction_pc);
    struct hits **hits = &coverage->modules[site.module ? site.module->number : 0];
    if (!*hits) {
        *hits = alloc_zeroed(1, sizeof **hits);
    }
    uint64_t **chunk = &(*hits)->chunks[site.offset / CHUNK_SIZE];
    if (!*chunk) {
        *chunk = alloc_zeroed(CHUNK_SIZE, sizeof **chunk);
    }
    (*chunk)[site.offset % CHUNK_SIZE]++;
}

struct coverage *coverage_create(struct session *session)
{
    struct coverage *coverage = alloc_zeroed(1, sizeof *coverage);
    coverage->session = session;
    coverage->module_cache = module_cache_create(session, false);
    coverage->probe = (struct probe){coverage, .executing = on_instruction};
    coverage->is_running = true;
    probe_add(session, &coverage->probe);
    bus_trap(&session->machine->bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_EXECUTE);
    return coverage;
}

void coverage_end(struct coverage *coverage)
{
    if (coverage->is_running) {
        coverage->is_running = false;
        bus_untrap(&coverage->session->machine->bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_EXECUTE);
        probe_remove(coverage->session, &coverage->probe);
        module_cache_retire(coverage->module_cache);
    }
}

void coverage_destroy(struct coverage *coverage)
{
    if (!coverage) {
        return;
    }
    coverage_end(coverage);
    module_cache_destroy(coverage->module_cache);
    for (size_t number = 0; number < COUNT_OF(coverage->modules); number++) {
        for (size_t chunk = 0; coverage->modules[number] && chunk < CHUNKS; chunk++) {
            free(coverage->modules[number]->chunks[chunk]);
        }
        free(coverage->modules[number]);
    }
    free(coverage);
}

static uint64_t line_hits(const struct hits *hits, const struct source_line *line)
{
    uint64_t most = 0;
    for (unsigned i = 0; hits && i < line->size; i++) {
        uint16_t offset = (uint16_t)(line->address + i);
        const uint64_t *chunk = hits->chunks[offset / CHUNK_SIZE];
        most = chunk ? MAX_OF(most, chunk[offset % CHUNK_SIZE]) : most;
    }
    return most;
}

static void add_table(struct coverage *coverage, const struct symbol_table *table,
                      struct coverage_report *report)
{
    const struct hits *hits = coverage->modules[0];
    if (symbols_module(table)) {
        const struct known_module *module =
            module_cache_module(coverage->module_cache, symbols_module(table)->name);
        hits = module ? coverage->modules[module->number] : NULL;
    }
    for (size_t i = 0; i < symbols_line_count(table); i++) {
        const struct source_line *line = symbols_get_line(table, i);
        /* A macro's call counts as often as its first instruction. */
        for (; line && !line->is_data; line = symbols_line_opener(table, line)) {
            ARRAY_PUSH(&report->lines, (struct covered_line){symbols_file_path(table, line->file),
                                                             line->line, line_hits(hits, line)});
        }
    }
}

static int compare_lines(const void *first, const void *second)
{
    const struct covered_line *a = first;
    const struct covered_line *b = second;
    int order = strcmp(a->file, b->file);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

struct coverage_report coverage_report(struct coverage *coverage)
{
    struct coverage_report report = {0};
    for (size_t i = 0; i < names_table_count(coverage->session); i++) {
        add_table(coverage, names_table(coverage->session, i), &report);
    }
    if (report.lines.count == 0) {
        return report;
    }
    /* One line may have made code in several places. */
    struct covered_line *lines = report.lines.items;
    qsort(lines, report.lines.count, sizeof *lines, compare_lines);
    size_t last = 0;
    for (size_t i = 1; i < report.lines.count; i++) {
        if (compare_lines(&lines[last], &lines[i]) == 0) {
            lines[last].hits = MAX_OF(lines[last].hits, lines[i].hits);
        } else {
            lines[++last] = lines[i];
        }
    }
    report.lines.count = last + 1;
    return report;
}

size_t coverage_file_lines(const struct coverage_report *report, size_t first, size_t *hit)
{
    const struct covered_line *lines = report->lines.items;
    size_t end = first;
    for (*hit = 0; end < report->lines.count && strcmp(lines[end].file, lines[first].file) == 0;
         end++) {
        *hit += lines[end].hits != 0;
    }
    return end - first;
}

void coverage_write_lcov(const struct coverage_report *report, struct buffer *text)
{
    const struct covered_line *lines = report->lines.items;
    for (size_t first = 0; first < report->lines.count;) {
        size_t hit;
        size_t count = coverage_file_lines(report, first, &hit);
        buffer_append_text(text, "TN:\nSF:");
        size_t path = text->size;
        buffer_append_text(text, lines[first].file);
        printable_mask((char *)text->bytes + path); /* lcov has no way to escape a line end */
        buffer_append_byte(text, '\n');
        for (size_t i = first; i < first + count; i++) {
            buffer_printf(text, "DA:%" PRIu32 ",%" PRIu64 "\n", lines[i].line, lines[i].hits);
        }
        buffer_printf(text, "LF:%zu\nLH:%zu\nend_of_record\n", count, hit);
        first += count;
    }
}
