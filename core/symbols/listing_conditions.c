/*
 * lwasm lists the lines of a false conditional like any others, and even shows an address beside
 * their labels. It does not show the condition's value. So each branch is judged by its rows: one
 * that made bytes or gave a value was assembled, and an instruction that made no bytes was not.
 */
#include <stdlib.h>

#include "core/base/number.h"
#include "core/cpu/opcodes.h"
#include "core/symbols/listing.h"

enum evidence { NO_EVIDENCE, WAS_SKIPPED, WAS_ASSEMBLED }; /* in order of strength */

/* The rows after an `if` and those after its `else` are branches 2n and 2n + 1. */
enum { OUTSIDE = 0, FIRST_CONDITION = 2 };

struct branch {
    uint32_t parent;
    const struct statement *test;
    enum evidence evidence;
};

/* What other rows show of an operand that a condition may test. */
struct fact {
    struct text_span operand;
    bool may_be_zero;
    bool may_be_other;
};

struct judge {
    const struct listing *listing;
    ARRAY_OF(struct branch) branches;
    ARRAY_OF(struct fact) facts;
    struct hash_index operands;
    bool has_table;
    bool in_module;
    bool marks_data_area; /* this version of lwasm puts a dot after such addresses */
};

static bool is_instruction(struct text_span name)
{
    size_t count = 0;
    const struct opcode *opcodes = opcode_rows(&count);
    for (size_t i = 0; i < count && name.length > 0; i++) {
        if ((*name.start | 0x20) == *opcodes[i].mnemonic && text_is(name, opcodes[i].mnemonic)) {
            return true;
        }
    }
    return text_is(name, "os9");
}

/* Whether the symbol table should have the row's label. It may be told to leave local ones out. */
static bool belongs_in_table(const struct judge *judge, const struct listing_row *row)
{
    const struct statement *statement = &row->statement;
    return judge->has_table && statement->label.length > 0 && row->column == COLUMN_ADDRESS &&
           statement->kind != DIRECTIVE_MACRO && statement->kind != DIRECTIVE_DECLARATION &&
           !text_has_any(statement->label, "@?$!");
}

static enum evidence weigh_reserve(const struct judge *judge, const struct listing_row *row)
{
    if (judge->in_module) {
        return row->in_data_area                                         ? WAS_ASSEMBLED
               : judge->marks_data_area && row->column == COLUMN_ADDRESS ? WAS_SKIPPED
                                                                         : NO_EVIDENCE;
    }
    if (row->column != COLUMN_ADDRESS || text_is(row->statement.operand, "0")) {
        return NO_EVIDENCE;
    }
    int32_t size = listing_measure_gap(judge->listing, row, false);
    if (size > 0 || row->statement.label.length == 0) {
        return WAS_ASSEMBLED;
    }
    return size == 0 && !belongs_in_table(judge, row) ? WAS_SKIPPED : NO_EVIDENCE;
}

static enum evidence weigh_row(const struct judge *judge, const struct listing_row *row)
{
    const struct statement *statement = &row->statement;
    if (row->size > 0 || row->column == COLUMN_VALUE || row->calls_macro) {
        return WAS_ASSEMBLED;
    }
    enum evidence evidence =
        statement->kind == DIRECTIVE_RESERVE ? weigh_reserve(judge, row) : NO_EVIDENCE;
    if (evidence != NO_EVIDENCE) {
        return evidence;
    }
    bool is_missing = belongs_in_table(judge, row) &&
                      !map_find_value(&judge->listing->symbol_table, statement->label, row->number);
    bool is_idle = (statement->kind == DIRECTIVE_EQUATE && row->column == COLUMN_ADDRESS) ||
                   (statement->kind == DIRECTIVE_DATA && statement->width == 1) ||
                   (statement->kind == DIRECTIVE_NONE && is_instruction(statement->operation));
    return is_missing || is_idle ? WAS_SKIPPED : NO_EVIDENCE;
}

/* If a branch was assembled, so were those around it. */
static void add_evidence(struct judge *judge, uint32_t index, enum evidence evidence)
{
    while (judge->branches.items[index].evidence < evidence) {
        struct branch *branch = &judge->branches.items[index];
        branch->evidence = evidence;
        bool both_skipped = judge->branches.items[index ^ 1].evidence == WAS_SKIPPED;
        index = evidence == WAS_ASSEMBLED || both_skipped ? branch->parent : index;
    }
}

/* Returns the branch that a row is in. A label on an `if`, `else` or `endc` is in what follows. */
static uint32_t enter_branch(struct judge *judge, uint32_t branch,
                             const struct statement *statement)
{
    if (statement->kind == DIRECTIVE_IF) {
        ARRAY_PUSH(&judge->branches, (struct branch){branch, statement});
        ARRAY_PUSH(&judge->branches, (struct branch){branch, statement});
        return (uint32_t)judge->branches.count - 2;
    }
    if (statement->kind == DIRECTIVE_ELSE && branch != OUTSIDE) {
        return branch ^ 1;
    }
    return statement->kind == DIRECTIVE_END_IF ? judge->branches.items[branch].parent : branch;
}

static void gather_evidence(struct judge *judge, uint32_t *branch_of_row)
{
    uint32_t branch = OUTSIDE;
    bool in_macro = false;
    for (size_t i = 0; i < judge->listing->rows.count; i++) {
        const struct listing_row *row = &judge->listing->rows.items[i];
        enum directive_kind kind = row->statement.kind;
        in_macro = listing_defines_macro(row, in_macro);
        if (!in_macro) {
            branch = enter_branch(judge, branch, &row->statement);
        }
        if (!in_macro && judge->branches.items[branch].evidence != WAS_ASSEMBLED) {
            add_evidence(judge, branch, weigh_row(judge, row));
        }
        if (row->size > 0 && (kind == DIRECTIVE_MODULE || kind == DIRECTIVE_END_MODULE)) {
            judge->in_module = kind == DIRECTIVE_MODULE;
        }
        branch_of_row[i] = branch;
    }
}

static struct fact *find_fact(struct judge *judge, struct text_span operand)
{
    for (uint32_t i = hash_index_first(&judge->operands, hash_name(operand)); i != HASH_INDEX_END;
         i = hash_index_next(&judge->operands, i)) {
        if (text_equals(judge->facts.items[i].operand, operand)) {
            return &judge->facts.items[i];
        }
    }
    hash_index_add(&judge->operands, hash_name(operand));
    ARRAY_PUSH(&judge->facts, (struct fact){operand});
    return &judge->facts.items[judge->facts.count - 1];
}

static void add_fact(struct judge *judge, struct text_span operand, bool is_zero)
{
    struct fact *fact = find_fact(judge, operand);
    fact->may_be_zero |= is_zero;
    fact->may_be_other |= !is_zero;
}

/*
 * For a test of whether the operand is zero, gives the branch that a zero chooses; otherwise
 * OUTSIDE. `ifgt` counts as one, since it is used on numbers such as Level-1.
 */
static uint32_t branch_for_zero(const struct judge *judge, uint32_t index)
{
    struct text_span test = judge->branches.items[index].test->operation;
    if (text_is(test, "ifeq")) {
        return index & ~1U;
    }
    bool wants_other = text_is(test, "ifne") || text_is(test, "if") || text_is(test, "ifgt");
    return wants_other ? index | 1 : OUTSIDE;
}

static void gather_facts(struct judge *judge)
{
    for (uint32_t i = FIRST_CONDITION; i < judge->branches.count; i++) {
        const struct branch *branch = &judge->branches.items[i];
        uint32_t for_zero = branch_for_zero(judge, i);
        if (for_zero != OUTSIDE && branch->evidence != NO_EVIDENCE &&
            judge->branches.items[branch->parent].evidence == WAS_ASSEMBLED) {
            add_fact(judge, branch->test->operand,
                     (i == for_zero) == (branch->evidence == WAS_ASSEMBLED));
        }
    }
    for (size_t i = 0; i < judge->listing->rows.count; i++) {
        const struct listing_row *row = &judge->listing->rows.items[i];
        if (row->column == COLUMN_VALUE && row->statement.kind == DIRECTIVE_EQUATE) {
            add_fact(judge, row->statement.label, row->number == 0);
        }
    }
}

/* For a condition whose rows show nothing, as when it holds only a label. */
static bool test_rules_out(struct judge *judge, uint32_t index)
{
    struct text_span operand = judge->branches.items[index].test->operand;
    uint32_t number = 0;
    if (number_parse(operand, &number)) {
        add_fact(judge, operand, number == 0);
    }
    const struct fact *fact = find_fact(judge, operand);
    uint32_t for_zero = branch_for_zero(judge, index);
    return for_zero != OUTSIDE && fact->may_be_zero != fact->may_be_other &&
           (index == for_zero) != fact->may_be_zero;
}

/* A branch counts as assembled unless something shows otherwise. Its parent is judged before it. */
static bool was_skipped(struct judge *judge, uint32_t index, const bool *is_skipped)
{
    const struct branch *branch = &judge->branches.items[index];
    enum evidence other = judge->branches.items[index ^ 1].evidence;
    if (branch->evidence != NO_EVIDENCE) {
        return branch->evidence == WAS_SKIPPED;
    }
    return is_skipped[branch->parent] || other == WAS_ASSEMBLED ||
           (other == NO_EVIDENCE && test_rules_out(judge, index));
}

void listing_drop_skipped_rows(struct listing *listing)
{
    struct judge judge = {listing, .has_table = listing->symbol_table.entries.count > 0 &&
                                                !listing_is_relocatable(listing)};
    for (size_t i = 0; i < listing->rows.count; i++) {
        judge.marks_data_area |= listing->rows.items[i].in_data_area;
    }
    while (judge.branches.count < FIRST_CONDITION) {
        ARRAY_PUSH(&judge.branches, (struct branch){.evidence = WAS_ASSEMBLED});
    }
    uint32_t *branch_of_row = alloc_zeroed(listing->rows.count + 1, sizeof *branch_of_row);
    gather_evidence(&judge, branch_of_row);
    gather_facts(&judge);
    bool *is_skipped = alloc_zeroed(judge.branches.count, sizeof *is_skipped);
    for (uint32_t i = FIRST_CONDITION; i < judge.branches.count; i++) {
        is_skipped[i] = was_skipped(&judge, i, is_skipped);
    }
    size_t kept = 0;
    for (size_t i = 0; i < listing->rows.count; i++) {
        if (!is_skipped[branch_of_row[i]]) {
            listing->rows.items[kept++] = listing->rows.items[i];
        }
    }
    listing->rows.count = kept;
    free(is_skipped);
    free(branch_of_row);
    free(judge.branches.items);
    free(judge.facts.items);
    hash_index_clear(&judge.operands);
}
