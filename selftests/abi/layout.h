/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The binary interface, as released. Add lines, and never change one. The includer defines
 * PIN(value, expected). A struct with no size here may grow at its end.
 */
#define PIN_FIELD(type, field, offset, size)                \
	PIN(__builtin_offsetof(struct type, field), offset) \
	PIN(sizeof(((struct type *)0)->field), size)

/* clang-format off */
PIN(PCM_IOC_CREATE, 0xc018e900)
PIN(PCM_IOC_DESTROY, 0xc018e901)
PIN(PCM_IOC_INJECT, 0xc018e902)
PIN(PCM_IOC_EVENTS, 0xc018e903)
PIN(PCM_IOC_AGE, 0xc018e904)
PIN(PCM_IOC_JUMP, 0xc018e905)
PIN(PCM_IOC_RECORD, 0xc018e906)
PIN(PCM_IOC_PAGES, 0xc018e908)
PIN(PCM_IOC_CELLS, 0xc018e909)
PIN(PCM_IOC_ORDER, 0xc018e90c)
PIN(PCM_IOC_SAVE, 0xc018e910)
PIN(PCM_IOC_RESTORE, 0xc018e911)

PIN(PCM_PAGE_SIZE, 4096)
PIN(PCM_PAGES_FLIPS, 1)
PIN(PCM_NONE, 0xffffffff)

PIN(PCM_STATE_HEALTHY, 0)
PIN(PCM_STATE_DEGRADED, 1)
PIN(PCM_STATE_WORN_OUT, 2)

PIN(PCM_PAGE_NORMAL, 0)
PIN(PCM_PAGE_RETIRED, 1)
PIN(PCM_PAGE_CANDIDATE, 2)
PIN(PCM_PAGE_GROUPED, 3)
PIN(PCM_PAGE_SUSPECT, 4)

PIN(PCM_FAULT_WORN, 0)
PIN(PCM_FAULT_MANUFACTURE, 1)
PIN(PCM_FAULT_INJECTED, 2)

PIN(PCM_EVENT_FAULT, 1)
PIN(PCM_EVENT_RETIRE, 2)
PIN(PCM_EVENT_PAGE, 3)
PIN(PCM_EVENT_RESCUE, 4)
PIN(PCM_EVENT_STATE, 5)
PIN(PCM_EVENT_LOST, 6)
PIN(PCM_EVENT_CORRECTED, 7)
PIN(PCM_EVENT_UNSURE, 8)
PIN(PCM_EVENTS_CORRECTED, 1)

PIN(PCM_ORDER_RETIRE, 1)
PIN(PCM_ORDER_MIGRATE, 2)
PIN(PCM_ORDER_PAIR, 3)
PIN(PCM_ORDER_GROUP, 4)

PIN_FIELD(pcm_event, type, 0, 4)
PIN_FIELD(pcm_event, page, 4, 4)
PIN_FIELD(pcm_event, cell, 8, 4)
PIN_FIELD(pcm_event, slot, 12, 4)
PIN_FIELD(pcm_event, value, 16, 4)
PIN_FIELD(pcm_event, cause, 20, 4)

PIN(sizeof(struct pcm_order), 28)
PIN_FIELD(pcm_order, action, 0, 4)
PIN_FIELD(pcm_order, parities, 4, 4)
PIN_FIELD(pcm_order, count, 8, 4)
PIN_FIELD(pcm_order, pages, 12, 16)

PIN(sizeof(struct pcm_fault), 12)
PIN_FIELD(pcm_fault, page, 0, 4)
PIN_FIELD(pcm_fault, cell, 4, 4)
PIN_FIELD(pcm_fault, value, 8, 4)

PIN_FIELD(pcm_page_health, page, 0, 4)
PIN_FIELD(pcm_page_health, state, 4, 4)
PIN_FIELD(pcm_page_health, slot, 8, 4)
PIN_FIELD(pcm_page_health, logical_page, 12, 4)
PIN_FIELD(pcm_page_health, stuck_cells, 16, 4)
PIN_FIELD(pcm_page_health, stuck_data_cells, 20, 4)
PIN_FIELD(pcm_page_health, writes, 24, 8)
PIN_FIELD(pcm_page_health, flips, 32, 8)
PIN_FIELD(pcm_page_health, hottest_flips, 40, 8)
PIN_FIELD(pcm_page_health, hottest_cell, 48, 4)
PIN_FIELD(pcm_page_health, partner_count, 52, 4)
PIN_FIELD(pcm_page_health, partners, 56, 32)

PIN_FIELD(pcm_cell_health, flips, 0, 8)
PIN_FIELD(pcm_cell_health, value, 8, 4)
PIN_FIELD(pcm_cell_health, stuck, 12, 4)

PIN(sizeof(struct pcm_request), 24)
PIN_FIELD(pcm_request, size, 0, 4)
PIN_FIELD(pcm_request, disk, 4, 4)
PIN_FIELD(pcm_request, error, 8, 8)
PIN_FIELD(pcm_request, error_size, 16, 4)
PIN_FIELD(pcm_request, flags, 20, 4)

PIN_FIELD(pcm_create_request, head, 0, 24)
PIN_FIELD(pcm_create_request, settings, 24, 8)

PIN_FIELD(pcm_inject_request, head, 0, 24)
PIN_FIELD(pcm_inject_request, faults, 24, 8)
PIN_FIELD(pcm_inject_request, count, 32, 4)
PIN_FIELD(pcm_inject_request, newly_stuck, 36, 4)

PIN_FIELD(pcm_events_request, head, 0, 24)
PIN_FIELD(pcm_events_request, queue_length, 24, 4)
PIN_FIELD(pcm_events_request, record_size, 28, 4)
PIN_FIELD(pcm_events_request, want, 32, 4)
PIN_FIELD(pcm_events_request, reserved, 36, 4)

PIN_FIELD(pcm_event_record, sequence, 0, 8)
PIN_FIELD(pcm_event_record, time_ns, 8, 8)
PIN_FIELD(pcm_event_record, event, 16, 24)

/* Released programs hand arrays of these to the shared library. */
PIN(sizeof(struct pcm_event_record), 40)
PIN_FIELD(pcm_long_record, corrected, 40, 48)
PIN_FIELD(pcm_corrected, page, 0, 4)
PIN_FIELD(pcm_corrected, line, 4, 4)
PIN_FIELD(pcm_corrected, page_faults, 8, 4)
PIN_FIELD(pcm_corrected, line_faults, 12, 4)
PIN_FIELD(pcm_corrected, new_faults, 16, 4)
PIN_FIELD(pcm_corrected, margin, 20, 4)
PIN_FIELD(pcm_corrected, errors, 24, 8)
PIN_FIELD(pcm_corrected, page_writes, 32, 8)
PIN_FIELD(pcm_corrected, time_us, 40, 8)

PIN_FIELD(pcm_snapshot_request, head, 0, 24)
PIN_FIELD(pcm_snapshot_request, image, 24, 8)
PIN_FIELD(pcm_snapshot_request, image_size, 32, 8)

PIN_FIELD(pcm_age_request, head, 0, 24)
PIN_FIELD(pcm_age_request, writes, 24, 8)
PIN_FIELD(pcm_age_request, stop_capacity, 32, 8)
PIN_FIELD(pcm_age_request, reached_capacity, 40, 4)
PIN_FIELD(pcm_age_request, reserved, 44, 4)

PIN(sizeof(struct pcm_records), 24)
PIN_FIELD(pcm_records, buffer, 0, 8)
PIN_FIELD(pcm_records, record_size, 8, 4)
PIN_FIELD(pcm_records, first, 12, 4)
PIN_FIELD(pcm_records, count, 16, 4)
PIN_FIELD(pcm_records, total, 20, 4)

PIN_FIELD(pcm_pages_request, head, 0, 24)
PIN_FIELD(pcm_pages_request, records, 24, 24)
PIN_FIELD(pcm_pages_request, want, 48, 4)
PIN_FIELD(pcm_pages_request, reserved, 52, 4)

PIN_FIELD(pcm_cells_request, head, 0, 24)
PIN_FIELD(pcm_cells_request, records, 24, 24)
PIN_FIELD(pcm_cells_request, page, 48, 4)
PIN_FIELD(pcm_cells_request, reserved, 52, 4)

PIN_FIELD(pcm_order_request, head, 0, 24)
PIN_FIELD(pcm_order_request, order, 24, 28)
PIN_FIELD(pcm_order_request, reserved, 52, 4)

PIN(sizeof(struct pcm_line_use), 16)
PIN_FIELD(pcm_line_use, frequency, 0, 4)
PIN_FIELD(pcm_line_use, data_rate, 4, 4)
PIN_FIELD(pcm_line_use, flag_rate, 8, 4)
PIN_FIELD(pcm_line_use, has_cell_rates, 12, 4)

PIN(sizeof(struct pcm_jump), 56)
PIN_FIELD(pcm_jump, writes, 0, 8)
PIN_FIELD(pcm_jump, lookahead, 8, 8)
PIN_FIELD(pcm_jump, taken, 16, 8)
PIN_FIELD(pcm_jump, first_failure, 24, 8)
PIN_FIELD(pcm_jump, calm, 32, 8)
PIN_FIELD(pcm_jump, given_up, 40, 4)
PIN_FIELD(pcm_jump, state, 44, 4)
PIN_FIELD(pcm_jump, holder, 48, 4)

PIN_FIELD(pcm_jump_request, head, 0, 24)
PIN_FIELD(pcm_jump_request, lines, 24, 8)
PIN_FIELD(pcm_jump_request, cell_rates, 32, 8)
PIN_FIELD(pcm_jump_request, line_count, 40, 4)
PIN_FIELD(pcm_jump_request, page, 44, 4)
PIN_FIELD(pcm_jump_request, jump, 48, 56)

PIN(sizeof(struct pcm_recorded_page), 672)
PIN_FIELD(pcm_recorded_page, page, 0, 4)
PIN_FIELD(pcm_recorded_page, flags, 4, 4)
PIN_FIELD(pcm_recorded_page, writes, 8, 8)
PIN_FIELD(pcm_recorded_page, bytes, 16, 8)
PIN_FIELD(pcm_recorded_page, changes, 24, 512)
PIN_FIELD(pcm_recorded_page, ones, 536, 128)
PIN_FIELD(pcm_recorded_page, planes, 664, 4)
PIN_FIELD(pcm_recorded_page, peak_surplus, 668, 4)
/* clang-format on */
