/* Every test here runs on the tables of each of the five kernels. */
#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/os9/calls.h"
#include "core/os9/io.h"
#include "core/os9/layout.h"
#include "core/os9/owner.h"
#include "core/os9/process.h"
#include "tests/support/os9_rig.h"
#include "tests/support/test.h"

static void on_each_kernel(void **state)
{
    void (*const *check)(struct os9_rig *) = *state;
    for (const char *const *kernel = os9_rig_kernels; *kernel; kernel++) {
        for (int for_6309 = 0; for_6309 <= (strstr(*kernel, "nitros9") != NULL); for_6309++) {
            struct os9_rig *rig = os9_rig_create(*kernel, for_6309);
            assert_string_equal(rig->os9.layout->key, *kernel);
            assert_string_equal(os9_kernel_name(&rig->os9), rig->os9.layout->name);
            assert_int_equal(rig->os9.frame_size, for_6309 ? 14 : 12);
            (*check)(rig);
            free(rig);
        }
    }
}

static struct os9_warning process_warning(const struct os9_rig *rig)
{
    struct os9_process_list list = os9_list_processes(&rig->os9);
    free(list.processes.items);
    return list.warning;
}

static void no_kernel_is_found_before_boot(struct os9_rig *rig)
{
    struct error error;
    memset(rig->memory, 0, 256);
    assert_false(os9_is_present(&rig->os9));
    assert_false(os9_rig_detect(rig, &error));
    assert_contains(error.message, "OS-9 is not running");
}

static void processes_are_listed(struct os9_rig *rig)
{
    struct os9_process_list list = os9_list_processes(&rig->os9);
    assert_string_equal(list.warning.text, "");
    assert_int_equal(list.processes.count, rig->os9.level + 1);
    const struct os9_process *child = &list.processes.items[list.processes.count - 1];
    assert_int_equal(child->pid, 3);
    assert_int_equal(child->parent, 2);
    assert_int_equal(child->priority, 128);
    assert_int_equal(child->data_size, 512);
    assert_int_equal(child->state, OS9_STATE_ACTIVE);
    assert_int_equal(child[-1].state, OS9_STATE_SLEEPING);
    assert_string_equal(child->module, "Shell");
    assert_int_equal(os9_current_pid(&rig->os9), OS9_SYSTEM);
    assert_false(os9_in_user_code(&rig->os9));

    uint8_t depths[OS9_MAX_PROCESSES];
    os9_sort_as_tree(&list, depths);
    assert_int_equal(depths[list.processes.count - 2], 0);
    assert_int_equal(depths[list.processes.count - 1], 1);
    free(list.processes.items);
}

static void saved_registers_are_read_and_edited(struct os9_rig *rig)
{
    static const uint16_t offsets[] = {[2] = RIG_CALL_END, [3] = RIG_PREEMPTED_AT};
    struct os9_frame frame;
    for (unsigned pid = 2; pid <= 3; pid++) {
        assert_true(os9_user_frame(&rig->os9, pid, &frame, NULL));
        assert_int_equal(frame.registers.pc, rig->shell_address + offsets[pid]);
        assert_int_equal(frame.registers.x, RIG_SAVED_X);
        assert_int_equal(frame.registers.s & 0xFFF, 0x1E0 + rig->os9.frame_size);

        uint8_t bytes[OS9_MAX_FRAME_SIZE];
        frame.registers.y = 0xBEEF;
        os9_encode_frame(&frame, bytes);
        for (size_t i = 0; i < frame.size; i++) {
            rig->memory[frame.physical[i]] = bytes[i];
        }
        assert_true(os9_user_frame(&rig->os9, pid, &frame, NULL));
        assert_int_equal(frame.registers.y, 0xBEEF);
        assert_int_equal(frame.registers.x, RIG_SAVED_X);
    }
    assert_true(os9_kernel_frame(&rig->os9, 2, &frame, NULL));
    assert_int_equal(frame.registers.pc, 0x0E20);
    assert_false(os9_kernel_frame(&rig->os9, 3, &frame, NULL));
    assert_false(os9_user_frame(&rig->os9, 4, &frame, NULL));
}

static void a_module_in_scattered_blocks_reads_whole(struct os9_rig *rig)
{
    struct os9_module module, holder;
    uint16_t address, offset;
    assert_true(os9_find_module(&rig->os9, "SHELL", &module, NULL));
    assert_int_equal(module.links, 2);
    assert_true(os9_module_is_intact(&rig->os9, &module));
    assert_true(os9_module_address(&rig->os9, &module, 3, &address));
    assert_int_equal(address, rig->shell_address);
    assert_int_equal(os9_module_address(&rig->os9, &module, OS9_SYSTEM, &address),
                     rig->os9.level == 1);

    uint32_t physical = os9_module_physical(&module, RIG_PREEMPTED_AT);
    assert_int_equal(physical, os9_translate(&rig->os9, 3, rig->shell_address + RIG_PREEMPTED_AT));
    assert_true(os9_module_at(&rig->os9, physical, &holder, &offset));
    assert_int_equal(offset, RIG_PREEMPTED_AT);
    assert_int_equal(os9_module_physical(&module, RIG_SHELL_SIZE), OS9_UNMAPPED);
    rig->memory[physical] ^= 1;
    assert_false(os9_module_is_intact(&rig->os9, &module));
}

static void memory_has_its_owners(struct os9_rig *rig)
{
    const struct os9 *os9 = &rig->os9;
    struct os9_process process;
    assert_true(os9_get_process(os9, 3, &process, NULL));
    struct os9_owner owner =
        os9_find_owner(os9, os9_translate(os9, 3, process.data_address + 0x123));
    assert_string_equal(owner.warning.text, "");
    assert_string_equal(owner.text, "the data area of process 3 (Shell)");
    assert_int_equal(owner.offset, 0x123);
    owner = os9_find_owner(os9, rig->descriptors[2] + 5U);
    assert_string_equal(owner.text, "the descriptor of process 2");
    owner = os9_find_owner(os9, os9_current_process_range(os9).physical);
    assert_string_equal(owner.text, "the kernel's global D.Proc");

    static struct os9_block_map map;
    size_t free_blocks = 0;
    os9_read_block_map(os9, &map);
    for (size_t i = 0; i < map.count; i++) {
        free_blocks += map.blocks[i].use == OS9_USE_FREE;
    }
    assert_int_equal(free_blocks, 16);
}

static void a_circular_queue_is_reported(struct os9_rig *rig)
{
    put_be16(rig->memory + rig->descriptors[3] + rig->queue_field, rig->descriptors[3]);
    struct os9_warning warning = process_warning(rig);
    assert_string_equal(warning.text, "the active queue is circular at process 3");
    assert_false(warning.mid_change);
    rig->cpu.is_idle = false;
    assert_true(process_warning(rig).mid_change);
}

static void a_stray_link_is_reported(struct os9_rig *rig)
{
    put_be16(rig->memory + rig->descriptors[2] + rig->queue_field, 0x0777);
    struct os9_warning warning = process_warning(rig);
    assert_contains(warning.text, "sleeping queue leads to $0777");
}

static void a_process_that_is_its_own_ancestor_is_reported(struct os9_rig *rig)
{
    rig->memory[rig->descriptors[2] + P_PARENT_ID] = 3;
    struct os9_process_list list = os9_list_processes(&rig->os9);
    assert_contains(list.warning.text, "not among the children");
    uint8_t depths[OS9_MAX_PROCESSES];
    os9_sort_as_tree(&list, depths);
    assert_int_equal(depths[list.processes.count - 1], 1);
    free(list.processes.items);
}

static void a_bad_directory_entry_hides_no_other(struct os9_rig *rig)
{
    rig->memory[0x0E00 + 6] ^= 1;
    struct os9_module_list list = os9_list_modules(&rig->os9);
    assert_contains(list.warning.text, "wrong parity");
    assert_int_equal(list.modules.count, 2);
    free(list.modules.items);
}

static void a_damaged_global_is_reported_and_hides_nothing(struct os9_rig *rig)
{
    const struct os9_layout *layout = rig->os9.layout;
    const uint8_t addresses[] = {layout->d->mod_dir, layout->marks[2].address};
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        rig->memory[addresses[i]] ^= 0x41;
        assert_false(os9_is_present(&rig->os9));
        assert_true(os9_rig_detect(rig, NULL) && os9_is_present(&rig->os9));
        assert_ptr_equal(rig->os9.layout, layout);

        struct os9_warning warning = {0};
        os9_check_globals(&rig->os9, &warning);
        assert_contains(warning.text, "D.ModDir is $4");
        assert_int_equal(warning.bytes.physical, addresses[0]);
        struct os9_module module;
        assert_true(os9_find_module(&rig->os9, "Shell", &module, NULL));
        assert_string_equal(process_warning(rig).text, "");
    }
}

static void inspect_everything(const struct os9 *os9, uint64_t *seed)
{
    static struct os9_block_map map;
    struct os9_process_list list = os9_list_processes(os9);
    uint8_t depths[OS9_MAX_PROCESSES];
    os9_sort_as_tree(&list, depths);
    for (size_t i = 0; i < list.processes.count; i++) {
        struct os9_frame frame;
        struct error error = {""};
        assert_true(os9_user_frame(os9, list.processes.items[i].pid, &frame, &error) ||
                    error.message[0] != '\0');
    }
    free(list.processes.items);
    free(os9_mapped_modules(os9, 2).modules.items);
    free(os9_list_paths(os9).paths.items);
    free(os9_list_devices(os9).devices.items);
    free(os9_list_polls(os9).polls.items);
    os9_read_block_map(os9, &map);
    struct os9_owner owner = os9_find_owner(os9, test_random(seed) % 0x4000);
    assert_true(owner.text[0] != '\0');
}

static void any_damage_is_survived(struct os9_rig *rig)
{
    uint64_t seed = 9;
    uint8_t sound[0x1400];
    memcpy(sound, rig->memory, sizeof sound);
    for (unsigned round = 0; round < 150; round++) {
        memcpy(rig->memory, sound, sizeof sound);
        for (unsigned i = 0; i < round * 10; i++) {
            rig->memory[test_random(&seed) % sizeof sound] = (uint8_t)test_random(&seed);
        }
        inspect_everything(&rig->os9, &seed);
    }
}

#define ON_EACH_KERNEL(check)                                                                      \
    {                                                                                              \
#check, on_each_kernel, .initial_state = &(void (*)(struct os9_rig *))                     \
        {                                                                                          \
            check                                                                                  \
        }                                                                                          \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_EACH_KERNEL(no_kernel_is_found_before_boot),
        ON_EACH_KERNEL(processes_are_listed),
        ON_EACH_KERNEL(saved_registers_are_read_and_edited),
        ON_EACH_KERNEL(a_module_in_scattered_blocks_reads_whole),
        ON_EACH_KERNEL(memory_has_its_owners),
        ON_EACH_KERNEL(a_circular_queue_is_reported),
        ON_EACH_KERNEL(a_stray_link_is_reported),
        ON_EACH_KERNEL(a_damaged_global_is_reported_and_hides_nothing),
        ON_EACH_KERNEL(a_process_that_is_its_own_ancestor_is_reported),
        ON_EACH_KERNEL(a_bad_directory_entry_hides_no_other),
        ON_EACH_KERNEL(any_damage_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
