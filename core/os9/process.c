#include "core/os9/process.h"

#include <string.h>

#include "core/os9/tables.h"

enum { ERROR_PATH_SIZE = 32 };

static const char *const queue_names[OS9_QUEUE_KINDS] = {"active", "waiting", "sleeping"};

uint16_t os9_descriptor_address(const struct os9 *os9, unsigned pid)
{
    uint16_t table = os9_word(os9, os9->layout->d->prc_dbt);
    if (os9->level == 1) {
        return os9_find64(os9, table, pid);
    }
    if (pid == 0 || pid >= OS9_MAX_PROCESSES) {
        return 0;
    }
    uint16_t descriptor = (uint16_t)(os9_byte(os9, table + pid) * OS9_PAGE_SIZE);
    return descriptor && os9_byte(os9, descriptor + P_ID) == pid ? descriptor : 0;
}

uint16_t os9_saved_sp(const struct os9 *os9, uint8_t pid)
{
    return os9_word(os9, os9_descriptor_address(os9, pid) + P_SP);
}

static uint16_t primary_address(const struct os9 *os9, uint8_t pid)
{
    uint16_t descriptor = os9_descriptor_address(os9, pid);
    return descriptor ? os9_word(os9, descriptor + os9->layout->p->pmodul) : 0;
}

uint16_t os9_entry_point(const struct os9 *os9, uint8_t pid)
{
    uint16_t address = primary_address(os9, pid);
    uint8_t bytes[OS9_EXEC_HEADER_SIZE];
    struct os9_header header;
    bool has_module = os9_read(os9, pid, address, bytes, sizeof bytes, NULL) &&
                      os9_parse_fixed_header(bytes, sizeof bytes, &header, NULL);
    return has_module ? (uint16_t)(address + header.entry) : 0;
}

void os9_primary_module(const struct os9 *os9, uint8_t pid, char name[OS9_NAME_SIZE])
{
    uint16_t address = primary_address(os9, pid);
    name[0] = '\0';
    if (address != 0) {
        os9_module_name_at(os9, pid, address, name);
    }
}

void os9_read_queues(const struct os9 *os9, struct os9_queues *queues)
{
    bool seen[OS9_MAX_PROCESSES] = {0};
    *queues = (struct os9_queues){0};
    for (int kind = 0; kind < OS9_QUEUE_KINDS; kind++) {
        struct os9_queue *queue = &queues->queue[kind];
        unsigned link = os9->layout->d->queues[kind];
        for (uint16_t descriptor; (descriptor = os9_word(os9, link)) != 0;
             link = descriptor + os9->layout->p->queue) {
            uint8_t pid = os9_byte(os9, descriptor + P_ID);
            if (os9_descriptor_address(os9, pid) != descriptor) {
                os9_warn_at(os9, &queues->warning, link, 2,
                            "the %s queue leads to $%04X, which is not a process descriptor",
                            queue_names[kind], descriptor);
                break;
            }
            if (seen[pid]) {
                os9_warn_at(os9, &queues->warning, link, 2,
                            memchr(queue->pids, pid, queue->count)
                                ? "the %s queue is circular at process %u"
                                : "the %s queue shares process %u with another",
                            queue_names[kind], pid);
                break;
            }
            seen[pid] = true;
            queue->pids[queue->count++] = pid;
        }
    }
}

static bool is_queued(const struct os9_queues *queues, enum os9_queue_kind kind, uint8_t pid)
{
    return memchr(queues->queue[kind].pids, pid, queues->queue[kind].count) != NULL;
}

static enum os9_state find_state(const struct os9 *os9, const struct os9_process *process,
                                 const struct os9_queues *queues)
{
    const struct os9_global_offsets *d = os9->layout->d;
    if (is_queued(queues, OS9_QUEUE_ACTIVE, process->pid)) {
        return process->flags & OS9_SUSPENDED ? OS9_STATE_SUSPENDED : OS9_STATE_ACTIVE;
    }
    if (is_queued(queues, OS9_QUEUE_WAITING, process->pid)) {
        return OS9_STATE_WAITING;
    }
    if (is_queued(queues, OS9_QUEUE_SLEEPING, process->pid)) {
        return OS9_STATE_SLEEPING;
    }
    if (d->sys_prc && process->descriptor == os9_word(os9, d->sys_prc)) {
        return OS9_STATE_SYSTEM;
    }
    /* An orphan is freed as it dies; without a parent, the bit is litter in a new descriptor. */
    if ((process->flags & OS9_DEAD) && os9_descriptor_address(os9, process->parent)) {
        return OS9_STATE_DEAD;
    }
    return process->pid == os9_current_pid(os9) ? OS9_STATE_RUNNING : OS9_STATE_CHANGING;
}

/* A path name ends at a byte with bit 7 set, or before a space or a control character. */
static void read_error_path(const struct os9 *os9, unsigned address, char *path)
{
    for (unsigned i = 0; i < ERROR_PATH_SIZE; i++) {
        uint8_t byte = os9_byte(os9, address + i);
        if ((byte & 0x7F) <= ' ') {
            return;
        }
        path[i] = (char)(byte & 0x7F);
        if (byte & 0x80) {
            return;
        }
    }
}

static struct os9_process read_process(const struct os9 *os9, uint16_t descriptor,
                                       const struct os9_queues *queues)
{
    const struct os9_process_offsets *p = os9->layout->p;
    struct os9_process process = {
        .descriptor = descriptor,
        .pid = os9_byte(os9, descriptor + P_ID),
        .parent = os9_byte(os9, descriptor + P_PARENT_ID),
        .sibling = os9_byte(os9, descriptor + P_SID),
        .child = os9_byte(os9, descriptor + P_CID),
        .user = os9_word(os9, descriptor + p->user),
        .priority = os9_byte(os9, descriptor + p->prior),
        .age = os9_byte(os9, descriptor + p->age),
        .flags = os9_byte(os9, descriptor + p->state),
        .task = p->task ? os9_byte(os9, descriptor + p->task) : 0,
        .sp = os9_word(os9, descriptor + P_SP),
        .data_address = p->addr ? os9_byte(os9, descriptor + p->addr) * OS9_PAGE_SIZE : 0,
        .data_size = os9_byte(os9, descriptor + p->pag_cnt) * OS9_PAGE_SIZE,
        .module_address = os9_word(os9, descriptor + p->pmodul),
        .signal = os9_byte(os9, descriptor + p->signal),
        .signal_vector = os9_word(os9, descriptor + p->sig_vec),
        .signal_data = os9_word(os9, descriptor + p->sig_dat),
        .io_previous = os9_byte(os9, descriptor + p->ioqp),
        .io_next = os9_byte(os9, descriptor + p->ioqn),
    };
    for (unsigned i = 0; i < COUNT_OF(process.swi_vectors); i++) {
        process.swi_vectors[i] = os9_word(os9, descriptor + p->swi + 2 * i);
    }
    for (unsigned i = 0; i < OS9_PATHS_PER_PROCESS; i++) {
        process.paths[i] = os9_byte(os9, descriptor + p->path + i);
    }
    if (os9->layout->error_path) {
        read_error_path(os9, descriptor + os9->layout->error_path, process.error_path);
    }
    process.state = find_state(os9, &process, queues);
    if (process.state == OS9_STATE_DEAD) {
        process.data_size = 0; /* given back, like its module, though the fields remain */
    } else {
        os9_primary_module(os9, process.pid, process.module);
    }
    return process;
}

bool os9_get_process(const struct os9 *os9, unsigned pid, struct os9_process *process,
                     struct error *error)
{
    uint16_t descriptor = os9_descriptor_address(os9, pid);
    if (descriptor == 0) {
        return error_set(error, "there is no process %u", pid);
    }
    struct os9_queues queues;
    os9_read_queues(os9, &queues);
    *process = read_process(os9, descriptor, &queues);
    return true;
}

bool os9_is_known_to_parent(const struct os9 *os9, const struct os9_process *process)
{
    uint16_t link = os9_descriptor_address(os9, process->parent);
    for (unsigned steps = 0; link != 0 && steps < OS9_MAX_PROCESSES; steps++) {
        uint8_t pid = os9_byte(os9, link + (steps == 0 ? P_CID : P_SID));
        if (pid == process->pid) {
            return true;
        }
        link = os9_descriptor_address(os9, pid);
    }
    return false;
}

static void check_process(const struct os9 *os9, const struct os9_process *process,
                          struct os9_warning *warning)
{
    bool has_program =
        process->state != OS9_STATE_DEAD &&
        (os9->level == 1 || process->descriptor != os9_word(os9, os9->layout->d->sys_prc));
    if (warning->text[0] != '\0') {
        return;
    }
    if (process->state == OS9_STATE_CHANGING) {
        /* F$Fork sleeps while it loads a module, so this can last while other processes run. */
        os9_warn(os9, warning, "process %u is on no queue", process->pid);
        warning->mid_change = true;
    } else if (process->parent != 0 && !os9_is_known_to_parent(os9, process)) {
        os9_warn(os9, warning, "process %u is not among the children of its parent, %u",
                 process->pid, process->parent);
    } else if (has_program && process->module[0] == '\0') {
        /* So does F$Chain, having let go of the old one. */
        os9_warn_at(os9, warning, process->descriptor + os9->layout->p->pmodul, 2,
                    "process %u has no primary module", process->pid);
        warning->mid_change |= (process->flags & OS9_SYSTEM_STATE) != 0;
    }
}

/* Whether any descriptor names the process as its first child or its sibling. */
static bool was_child(const struct os9 *os9, unsigned child)
{
    for (unsigned pid = 1; pid < OS9_MAX_PROCESSES; pid++) {
        uint16_t descriptor = os9_descriptor_address(os9, pid);
        if (descriptor && (os9_byte(os9, descriptor + P_CID) == child ||
                           os9_byte(os9, descriptor + P_SID) == child)) {
            return true;
        }
    }
    return false;
}

struct os9_process_list os9_list_processes(const struct os9 *os9)
{
    struct os9_queues queues;
    os9_read_queues(os9, &queues);
    struct os9_process_list list = {.warning = queues.warning};
    uint16_t table = os9_word(os9, os9->layout->d->prc_dbt);
    for (unsigned pid = 1; pid < OS9_MAX_PROCESSES; pid++) {
        uint16_t descriptor = os9_descriptor_address(os9, pid);
        if (descriptor != 0) {
            struct os9_process process = read_process(os9, descriptor, &queues);
            check_process(os9, &process, &list.warning);
            ARRAY_PUSH(&list.processes, process);
        } else if (os9->level == 2 && os9_byte(os9, table + pid) != 0) {
            /* Either the entry is wrong, or else the ID in the descriptor that it leads to. */
            unsigned lost = os9_byte(os9, table + pid) * OS9_PAGE_SIZE;
            os9_warn_at(os9, &list.warning, was_child(os9, pid) ? lost + P_ID : table + pid, 1,
                        "the process table's entry %u leads to no descriptor", pid);
        }
    }
    return list;
}

/* Moves an item back to `place`, keeping the order of the others. */
static void move_back(struct os9_process *items, size_t from, size_t place)
{
    struct os9_process moved = items[from];
    memmove(items + place + 1, items + place, (from - place) * sizeof *items);
    items[place] = moved;
}

/* Among the items from `first` on, one whose parent is not among them; or else the first. */
static size_t find_root(const struct os9_process *items, size_t first, size_t count)
{
    bool is_unplaced[OS9_MAX_PROCESSES] = {0};
    for (size_t i = first; i < count; i++) {
        is_unplaced[items[i].pid] = true;
    }
    for (size_t i = first; i < count; i++) {
        if (!is_unplaced[items[i].parent]) {
            return i;
        }
    }
    return first; /* damaged tables can make a process its own ancestor */
}

void os9_sort_as_tree(struct os9_process_list *list, uint8_t depths[OS9_MAX_PROCESSES])
{
    struct os9_process *items = list->processes.items;
    size_t count = list->processes.count;
    uint8_t ancestors[OS9_MAX_PROCESSES];
    size_t depth = 0;
    for (size_t placed = 0; placed < count;) {
        size_t next = depth == 0 ? find_root(items, placed, count) : placed;
        while (depth > 0 && next < count && items[next].parent != ancestors[depth - 1]) {
            next++;
        }
        if (depth > 0 && next == count) {
            depth--;
            continue;
        }
        move_back(items, next, placed);
        depths[placed] = (uint8_t)depth;
        ancestors[depth++] = items[placed++].pid;
    }
}

const char *os9_state_name(enum os9_state state)
{
    static const char *const names[] = {
        [OS9_STATE_RUNNING] = "running",     [OS9_STATE_ACTIVE] = "active",
        [OS9_STATE_WAITING] = "waiting",     [OS9_STATE_SLEEPING] = "sleeping",
        [OS9_STATE_SUSPENDED] = "suspended", [OS9_STATE_DEAD] = "dead",
        [OS9_STATE_SYSTEM] = "system",       [OS9_STATE_CHANGING] = "changing",
    };
    return names[state];
}
