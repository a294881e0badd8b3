// SPDX-License-Identifier: GPL-2.0
/* What plug-ins may call. The exports are here so that core/ builds unchanged in userspace. */
#include <linux/export.h>

#include "core/plugin.h"

EXPORT_SYMBOL_GPL(pcm_plugin_register);
EXPORT_SYMBOL_GPL(pcm_plugin_unregister);

/* Settings, messages and arithmetic. */
EXPORT_SYMBOL_GPL(pcm_type_count);
EXPORT_SYMBOL_GPL(pcm_type_size);
EXPORT_SYMBOL_GPL(pcm_type_fraction);
EXPORT_SYMBOL_GPL(pcm_type_word);
EXPORT_SYMBOL_GPL(pcm_type_list);
EXPORT_SYMBOL_GPL(pcm_print);
EXPORT_SYMBOL_GPL(pcm_refuse);
EXPORT_SYMBOL_GPL(pcm_chance_over);

/* Memory. */
EXPORT_SYMBOL_GPL(pcm_env_alloc);
EXPORT_SYMBOL_GPL(pcm_scratch_reserve);
EXPORT_SYMBOL_GPL(pcm_io_admit);
EXPORT_SYMBOL_GPL(pcm_io_alloc);
EXPORT_SYMBOL_GPL(pcm_io_grow);
EXPORT_SYMBOL_GPL(pcm_free);
EXPORT_SYMBOL_GPL(pcm_table_init);
EXPORT_SYMBOL_GPL(pcm_table_exit);
EXPORT_SYMBOL_GPL(pcm_table_populate);
EXPORT_SYMBOL_GPL(pcm_table_next);

/* Snapshots. */
EXPORT_SYMBOL_GPL(pcm_stream_bytes);
EXPORT_SYMBOL_GPL(pcm_stream_u64);
EXPORT_SYMBOL_GPL(pcm_stream_u32);
EXPORT_SYMBOL_GPL(pcm_stream_bool);
EXPORT_SYMBOL_GPL(pcm_stream_index);
EXPORT_SYMBOL_GPL(pcm_stream_atomic);
EXPORT_SYMBOL_GPL(pcm_stream_require);
EXPORT_SYMBOL_GPL(pcm_stream_admit);
EXPORT_SYMBOL_GPL(pcm_stream_table);

/* Levellers. */
EXPORT_SYMBOL_GPL(pcm_slots_swap);
EXPORT_SYMBOL_GPL(pcm_slot_has_data);

/* Policies. */
EXPORT_SYMBOL_GPL(pcm_page_read);
EXPORT_SYMBOL_GPL(pcm_page_write);
EXPORT_SYMBOL_GPL(pcm_page_set_state);
EXPORT_SYMBOL_GPL(pcm_page_retire);
EXPORT_SYMBOL_GPL(pcm_slot_place);
EXPORT_SYMBOL_GPL(pcm_slot_unplace);
EXPORT_SYMBOL_GPL(pcm_slot_read);
EXPORT_SYMBOL_GPL(pcm_slot_discard);
EXPORT_SYMBOL_GPL(pcm_slot_keep);
EXPORT_SYMBOL_GPL(pcm_slot_rescue);
EXPORT_SYMBOL_GPL(pcm_slot_hold);
EXPORT_SYMBOL_GPL(pcm_slot_announce_rescue);
EXPORT_SYMBOL_GPL(pcm_sparing_read);
EXPORT_SYMBOL_GPL(pcm_sparing_write);
EXPORT_SYMBOL_GPL(pcm_sparing_release);
EXPORT_SYMBOL_GPL(pcm_pool_init_empty);
EXPORT_SYMBOL_GPL(pcm_pool_claim);
EXPORT_SYMBOL_GPL(pcm_pool_take);
EXPORT_SYMBOL_GPL(pcm_pool_put);

/* Schemes. */
EXPORT_SYMBOL_GPL(pcm_cells_read_long);
EXPORT_SYMBOL_GPL(pcm_cells_program);
EXPORT_SYMBOL_GPL(pcm_cells_program_word);
EXPORT_SYMBOL_GPL(pcm_cells_program_part);
EXPORT_SYMBOL_GPL(pcm_cells_program_row);
EXPORT_SYMBOL_GPL(pcm_forecast_load);
EXPORT_SYMBOL_GPL(pcm_forecast_load_run);
EXPORT_SYMBOL_GPL(pcm_line_faults);
