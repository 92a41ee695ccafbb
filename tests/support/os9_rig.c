#include "tests/support/os9_rig.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/os9/module.h"
#include "tests/support/test.h"

const char *const os9_rig_kernels[] = {"microware-l1", "nitros9-l1",   "tandy-l2",
                                       "nitros9-l2",   "dragon128-l2", NULL};

enum { KERNEL_AT = 0x0E00, INIT_AT = 0x0E40, USER_SP = 0x01E0 };

static uint8_t peek(const void *context, uint32_t physical)
{
    const struct os9_rig *rig = context;
    return physical < RIG_MEMORY_SIZE ? rig->memory[physical] : 0xFF;
}

static uint32_t translate(const void *context, uint16_t address)
{
    (void)context;
    return address < 0xFF00 ? address : OS9_UNMAPPED;
}

static uint32_t canonical(const void *context, uint32_t physical)
{
    (void)context;
    return physical < RIG_MEMORY_SIZE ? physical : OS9_UNMAPPED;
}

static struct os9_cpu get_cpu(const void *context)
{
    const struct os9_rig *rig = context;
    return rig->cpu;
}

bool os9_rig_detect(struct os9_rig *rig, struct error *error)
{
    return os9_detect(&rig->os9, &(struct os9_view){rig, peek, translate, canonical, get_cpu},
                      error);
}

void os9_rig_make_module(uint8_t *bytes, const char *name, uint8_t type, uint16_t size)
{
    size_t length = strlen(name);
    put_be16(bytes, OS9_MODULE_SYNC);
    put_be16(bytes + 2, size);
    put_be16(bytes + 4, OS9_EXEC_HEADER_SIZE);
    bytes[6] = type;
    bytes[7] = 0x81;
    bytes[8] = os9_header_parity(bytes);
    put_be16(bytes + 9, (uint16_t)(OS9_EXEC_HEADER_SIZE + length + 1));
    for (size_t i = 0; i < length; i++) {
        bytes[OS9_EXEC_HEADER_SIZE + i] = (uint8_t)(name[i] | (i + 1 == length ? 0x80 : 0));
    }
    put_be24(bytes + size - OS9_CRC_SIZE, os9_module_crc(bytes, size - OS9_CRC_SIZE));
}

static void make_shell(uint8_t *bytes)
{
    memcpy(bytes + RIG_CALL_END - 3, (const uint8_t[]){0x10, 0x3F, 0x8B}, 3);
    os9_rig_make_module(bytes, "Shell", 0x11, RIG_SHELL_SIZE);
}

static void put_frame(uint8_t *frame, unsigned size, uint16_t d, uint16_t x, uint16_t pc)
{
    put_be16(frame + 1, d);
    put_be16(frame + size - 8, x);
    put_be16(frame + size - 2, pc);
}

static void put_words(uint8_t *memory, const uint16_t (*words)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        put_be16(memory + words[i][0], words[i][1]);
    }
}

static void build_level1(struct os9_rig *rig, unsigned frame_size)
{
    static const uint16_t words[][2] = {
        {0x20, 0x0200},     {0x24, 0xF000},   {0x26, 0x0300},  {0x28, 0x0400},
        {0x2A, INIT_AT},    {0x49, 0x0600},   {0x4D, 0x06C0},  {0x51, 0x0680},
        {0x300, KERNEL_AT}, {0x308, INIT_AT}, {0x30C, 0x8000}, {0x30E, 0x0200},
    };
    uint8_t *memory = rig->memory;
    put_words(memory, words, COUNT_OF(words));
    memset(memory + 0x200, 0xFF, 32);
    memset(memory + 0x200 + 0x40 / 8, 0, 2); /* pages $40 to $4F are free */
    memory[0x600] = 0x06;
    rig->shell_address = 0x8000;
    rig->queue_field = 0x0E;
    rig->directory = 0x300;
    make_shell(memory + rig->shell_address);
    for (uint8_t pid = 2; pid <= 3; pid++) {
        uint8_t *descriptor = memory + (rig->descriptors[pid] = 0x600 + 0x40 * pid);
        uint16_t data = 0x1000 * pid;
        descriptor[0x07] = data >> 8;
        descriptor[0x08] = 2;
        descriptor[0x0B] = 128;
        descriptor[0x0D] = pid == 2 ? 0x80 : 0;
        put_be16(descriptor + 0x12, rig->shell_address);
        put_be16(descriptor + 0x04, data + USER_SP - (pid == 2 ? 0x40 : 0));
        put_frame(memory + data + USER_SP, frame_size, 0, RIG_SAVED_X,
                  rig->shell_address + (pid == 2 ? RIG_CALL_END : RIG_PREEMPTED_AT));
    }
    put_frame(memory + 0x2000 + USER_SP - 0x40, frame_size, 0x2000 + USER_SP, 0, KERNEL_AT + 0x20);
}

/* Shell lies in blocks that run backwards, $28, $27 and so on. Process N has its data in $20 + N.
 */
static void build_level2(struct os9_rig *rig, unsigned frame_size, bool is_dragon)
{
    static const uint16_t words[][2] = {
        {0x24, INIT_AT},  {0x40, 0x0200},  {0x42, 0x0240},  {0x44, 0x0A00},     {0x46, 0x1000},
        {0x48, 0x0500},   {0x4A, 0x0600},  {0x4C, 0x0640},  {0x4E, 0x0900},     {0x50, 0x0600},
        {0x52, 0x1200},   {0x56, 0x1000},  {0x58, 0x0A20},  {0xCC, 0x0900},     {0x500, 0x0606},
        {0x502, 0x1012},  {0x600, 0x0100}, {0xA00, 0x0640}, {0xA04, KERNEL_AT}, {0xA10, 0x0640},
        {0xA14, INIT_AT}, {0xA18, 0x0FF0}, {0xA1E, 2},
    };
    uint8_t *memory = rig->memory;
    size_t block_size = is_dragon ? 0x1000 : 0x2000;
    put_words(memory, words, COUNT_OF(words));
    memory[0xD0] = is_dragon ? 0x80 : 0;
    memset(memory + 0x200, 0x01, 0x30); /* blocks $30 to $3F are free */
    rig->shell_address = 0x8000;
    rig->queue_field = 0x0D;
    rig->directory = 0xA00;
    for (uint8_t pid = 1; pid <= 3; pid++) {
        rig->descriptors[pid] = pid == 1 ? 0x600 : 0x1000 + 0x200 * (pid - 2);
        uint8_t *image = memory + rig->descriptors[pid] + 0x40;
        for (size_t slot = 0; slot < 0x10000 / block_size; slot++) {
            put_be16(image + 2 * slot, is_dragon ? 0x00C0 : 0x333E);
        }
        put_be16(image, pid == 1 ? 0 : 0x20 + pid);
    }
    put_be16(memory + 0x642, 1);

    uint8_t shell[0x4000] = {0};
    make_shell(shell);
    for (size_t i = 0; i * block_size < RIG_SHELL_SIZE; i++) {
        uint16_t block = (uint16_t)(0x28 - i);
        memcpy(memory + block * block_size, shell + i * block_size, block_size);
        put_be16(memory + 0xFF0 + 2 * i, block);
        for (uint8_t pid = 2; pid <= 3; pid++) {
            put_be16(memory + rig->descriptors[pid] + 0x40 +
                         2 * (rig->shell_address / block_size + i),
                     block);
        }
    }
    for (uint8_t pid = 2; pid <= 3; pid++) {
        uint8_t *descriptor = memory + rig->descriptors[pid];
        descriptor[0x07] = 2;
        descriptor[0x0A] = 128;
        descriptor[0x0C] = pid == 2 ? 0x80 : 0;
        put_be16(descriptor + 0x11, rig->shell_address);
        put_be16(descriptor + 0x04, pid == 2 ? 0x11C0 : USER_SP);
    }
    put_frame(memory + 0x11C0, frame_size, USER_SP, 0, KERNEL_AT + 0x20);
    put_frame(memory + 0x1200 - frame_size, frame_size, 0, RIG_SAVED_X,
              rig->shell_address + RIG_CALL_END);
    put_frame(memory + 0x22 * block_size + USER_SP, frame_size, 0, 0xDEAD,
              rig->shell_address + RIG_CALL_END - 1);
    put_frame(memory + 0x23 * block_size + USER_SP, frame_size, 0, RIG_SAVED_X,
              rig->shell_address + RIG_PREEMPTED_AT);
}

struct os9_rig *os9_rig_create(const char *kernel, bool for_6309)
{
    struct os9_rig *rig = alloc_zeroed(1, sizeof *rig);
    bool is_nitros9 = strstr(kernel, "nitros9") != NULL;
    bool is_level1 = strstr(kernel, "-l1") != NULL;
    uint8_t *init = rig->memory + INIT_AT;
    if (is_nitros9) {
        memcpy(init + 0x18, (const uint8_t[]){3, 3, 0, for_6309 ? 0x02 : 0, 0, 0, 0x20}, 7);
        memcpy(init + 0x20, "NitrOS-9", sizeof "NitrOS-9");
    }
    os9_rig_make_module(init, "Init", 0xC0, 0x40);
    const char *microware_name = is_level1 ? "OS9" : "OS9p1";
    os9_rig_make_module(rig->memory + KERNEL_AT, is_nitros9 ? "Krn" : microware_name, 0xC1, 0x40);
    if (is_level1) {
        build_level1(rig, for_6309 ? 14 : 12);
    } else {
        build_level2(rig, for_6309 ? 14 : 12, strstr(kernel, "dragon") != NULL);
    }
    memcpy(rig->memory + rig->descriptors[2], (const uint8_t[]){2, 0, 0, 3}, 4);
    memcpy(rig->memory + rig->descriptors[3], (const uint8_t[]){3, 2, 0, 0}, 4);
    rig->cpu = (struct os9_cpu){.pc = KERNEL_AT + 0x30, .is_idle = true};
    assert_true(os9_rig_detect(rig, NULL));
    return rig;
}
