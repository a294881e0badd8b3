// SPDX-License-Identifier: GPL-2.0
/*
 * What plug-ins may call: all that the built-in schemes, policies, encoders and levellers can.
 * The exports are here so that core/ builds unchanged in userspace.
 * selftests/tools/installed/exports.sh names any that are missing.
 */
#include <linux/export.h>

#include "core/common/names.h"
#include "core/plugin.h"
#include "core/recover/cache_forecast.h"
#include "core/recover/codes/bch_code.h"
#include "core/recover/codes/multilevel_bch_layout.h"
#include "core/recover/fail_cache.h"
#include "core/recover/multilevel.h"
#include "core/recover/partition/aegis_grid.h"
#include "core/recover/partition/aegis_variants.h"
#include "core/recover/partition/rdis_forecast.h"
#include "core/recover/partition/rdis_plan.h"
#include "core/recover/pointers/ecp_table.h"
#include "core/recover/pointers/ecp_variants.h"
#include "core/recover/pointers/ecp_word.h"
#include "core/recover/pointers/rotate.h"
#include "core/retire/groups/grouping.h"
#include "core/retire/groups/match.h"
#include "core/retire/groups/place.h"
#include "core/retire/groups/regroup.h"
#include "core/retire/lines/backups.h"

/* Plug-ins. */
EXPORT_SYMBOL_GPL(pcm_plugin_register);
EXPORT_SYMBOL_GPL(pcm_plugin_unregister);

/* Settings, messages and arithmetic. */
EXPORT_SYMBOL_GPL(pcm_type_count);
EXPORT_SYMBOL_GPL(pcm_type_size);
EXPORT_SYMBOL_GPL(pcm_type_fraction);
EXPORT_SYMBOL_GPL(pcm_type_word);
EXPORT_SYMBOL_GPL(pcm_type_list);
EXPORT_SYMBOL_GPL(pcm_type_duration);
EXPORT_SYMBOL_GPL(pcm_parse_count);
EXPORT_SYMBOL_GPL(pcm_parse_size);
EXPORT_SYMBOL_GPL(pcm_parse_fraction);
EXPORT_SYMBOL_GPL(pcm_print_count);
EXPORT_SYMBOL_GPL(pcm_print_size);
EXPORT_SYMBOL_GPL(pcm_print_fraction);
EXPORT_SYMBOL_GPL(pcm_print);
EXPORT_SYMBOL_GPL(pcm_refuse);
EXPORT_SYMBOL_GPL(pcm_blame);
EXPORT_SYMBOL_GPL(pcm_suggest);
EXPORT_SYMBOL_GPL(pcm_state_name);
EXPORT_SYMBOL_GPL(pcm_page_state_name);
EXPORT_SYMBOL_GPL(pcm_fault_cause_name);
EXPORT_SYMBOL_GPL(pcm_event_type_name);
EXPORT_SYMBOL_GPL(pcm_chance_over);
EXPORT_SYMBOL_GPL(pcm_normal_score);

/* Memory. */
EXPORT_SYMBOL_GPL(pcm_env_has_room);
EXPORT_SYMBOL_GPL(pcm_env_alloc);
EXPORT_SYMBOL_GPL(pcm_env_release);
EXPORT_SYMBOL_GPL(pcm_env_fingerprint);
EXPORT_SYMBOL_GPL(pcm_scratch_reserve);
EXPORT_SYMBOL_GPL(pcm_io_admit);
EXPORT_SYMBOL_GPL(pcm_io_release);
EXPORT_SYMBOL_GPL(pcm_io_alloc);
EXPORT_SYMBOL_GPL(pcm_free);
EXPORT_SYMBOL_GPL(pcm_io_grow);
EXPORT_SYMBOL_GPL(pcm_table_init);
EXPORT_SYMBOL_GPL(pcm_table_exit);
EXPORT_SYMBOL_GPL(pcm_table_init_temporary);
EXPORT_SYMBOL_GPL(pcm_table_exit_temporary);
EXPORT_SYMBOL_GPL(pcm_table_populate);
EXPORT_SYMBOL_GPL(pcm_table_next);

/* Snapshots. */
EXPORT_SYMBOL_GPL(pcm_stream_bytes);
EXPORT_SYMBOL_GPL(pcm_stream_u64);
EXPORT_SYMBOL_GPL(pcm_stream_u32);
EXPORT_SYMBOL_GPL(pcm_stream_bool);
EXPORT_SYMBOL_GPL(pcm_stream_index);
EXPORT_SYMBOL_GPL(pcm_stream_text);
EXPORT_SYMBOL_GPL(pcm_stream_atomic);
EXPORT_SYMBOL_GPL(pcm_stream_require);
EXPORT_SYMBOL_GPL(pcm_stream_admit);
EXPORT_SYMBOL_GPL(pcm_stream_table);

/* Cells. */
EXPORT_SYMBOL_GPL(pcm_cell_address);
EXPORT_SYMBOL_GPL(pcm_cell_number);
EXPORT_SYMBOL_GPL(pcm_medium_add_page);
EXPORT_SYMBOL_GPL(pcm_cells_read_long);
EXPORT_SYMBOL_GPL(pcm_cells_program);
EXPORT_SYMBOL_GPL(pcm_cells_program_word);
EXPORT_SYMBOL_GPL(pcm_cells_program_part);
EXPORT_SYMBOL_GPL(pcm_cells_program_row);
EXPORT_SYMBOL_GPL(pcm_cells_program_rows);
EXPORT_SYMBOL_GPL(pcm_cells_program_from);
EXPORT_SYMBOL_GPL(pcm_cells_program_words);
EXPORT_SYMBOL_GPL(pcm_cell_stick);
EXPORT_SYMBOL_GPL(pcm_cell_wear_out);
EXPORT_SYMBOL_GPL(pcm_cell_is_stuck);
EXPORT_SYMBOL_GPL(pcm_cells_stuck);
EXPORT_SYMBOL_GPL(pcm_cell_flips);
EXPORT_SYMBOL_GPL(pcm_cell_known_flips);
EXPORT_SYMBOL_GPL(pcm_cell_lifetime);
EXPORT_SYMBOL_GPL(pcm_draw_next);
EXPORT_SYMBOL_GPL(pcm_wear_planes_bound);
EXPORT_SYMBOL_GPL(pcm_wear_resets);
EXPORT_SYMBOL_GPL(pcm_wear_settle_due);
EXPORT_SYMBOL_GPL(pcm_wear_settle_early);
EXPORT_SYMBOL_GPL(pcm_strain_predict);
EXPORT_SYMBOL_GPL(pcm_page_heed_doubt);
EXPORT_SYMBOL_GPL(pcm_page_wear_data);
EXPORT_SYMBOL_GPL(pcm_page_wear_load);
EXPORT_SYMBOL_GPL(pcm_page_wear_run);
EXPORT_SYMBOL_GPL(pcm_page_examine_due);
EXPORT_SYMBOL_GPL(pcm_page_data_margin);

/* Levellers. */
EXPORT_SYMBOL_GPL(pcm_slots_swap);

/* Policies. */
EXPORT_SYMBOL_GPL(pcm_line_encode);
EXPORT_SYMBOL_GPL(pcm_page_read);
EXPORT_SYMBOL_GPL(pcm_page_write);
EXPORT_SYMBOL_GPL(pcm_slot_has_data);
EXPORT_SYMBOL_GPL(pcm_slot_is_plain);
EXPORT_SYMBOL_GPL(pcm_slot_write_buffer);
EXPORT_SYMBOL_GPL(pcm_slot_read);
EXPORT_SYMBOL_GPL(pcm_slot_write);
EXPORT_SYMBOL_GPL(pcm_slot_discard);
EXPORT_SYMBOL_GPL(pcm_slot_keep);
EXPORT_SYMBOL_GPL(pcm_slot_place);
EXPORT_SYMBOL_GPL(pcm_slot_unplace);
EXPORT_SYMBOL_GPL(pcm_slot_rescue);
EXPORT_SYMBOL_GPL(pcm_slot_hold);
EXPORT_SYMBOL_GPL(pcm_slot_announce_rescue);
EXPORT_SYMBOL_GPL(pcm_page_disturb);
EXPORT_SYMBOL_GPL(pcm_page_set_state);
EXPORT_SYMBOL_GPL(pcm_page_retire);
EXPORT_SYMBOL_GPL(pcm_sparing_read);
EXPORT_SYMBOL_GPL(pcm_sparing_write);
EXPORT_SYMBOL_GPL(pcm_sparing_replace);
EXPORT_SYMBOL_GPL(pcm_default_write);
EXPORT_SYMBOL_GPL(pcm_default_give_up);
EXPORT_SYMBOL_GPL(pcm_sparing_release);
EXPORT_SYMBOL_GPL(pcm_pool_init);
EXPORT_SYMBOL_GPL(pcm_pool_init_empty);
EXPORT_SYMBOL_GPL(pcm_pool_claim);
EXPORT_SYMBOL_GPL(pcm_pool_take);
EXPORT_SYMBOL_GPL(pcm_pool_put);

/* Policies that pair or group pages. */
EXPORT_SYMBOL_GPL(pcm_grouping_init);
EXPORT_SYMBOL_GPL(pcm_grouping_exit);
EXPORT_SYMBOL_GPL(pcm_grouping_read);
EXPORT_SYMBOL_GPL(pcm_grouping_write);
EXPORT_SYMBOL_GPL(pcm_grouping_release);
EXPORT_SYMBOL_GPL(pcm_grouping_disturb);
EXPORT_SYMBOL_GPL(pcm_grouping_has_room);
EXPORT_SYMBOL_GPL(pcm_grouping_partners);
EXPORT_SYMBOL_GPL(pcm_grouping_check);
EXPORT_SYMBOL_GPL(pcm_grouping_stream);
EXPORT_SYMBOL_GPL(pcm_grouping_give_up);
EXPORT_SYMBOL_GPL(pcm_grouping_exercise);
EXPORT_SYMBOL_GPL(pcm_grouping_holder);
EXPORT_SYMBOL_GPL(pcm_grouping_storage);
EXPORT_SYMBOL_GPL(pcm_grouping_push);
EXPORT_SYMBOL_GPL(pcm_grouping_enrol);
EXPORT_SYMBOL_GPL(pcm_grouping_break);
EXPORT_SYMBOL_GPL(pcm_grouping_vacate);
EXPORT_SYMBOL_GPL(pcm_grouping_try_write);
EXPORT_SYMBOL_GPL(pcm_grouping_move);
EXPORT_SYMBOL_GPL(pcm_grouping_settle);
EXPORT_SYMBOL_GPL(pcm_grouping_displace);
EXPORT_SYMBOL_GPL(pcm_grouping_form);
EXPORT_SYMBOL_GPL(pcm_grouping_disband);
EXPORT_SYMBOL_GPL(pcm_set_add);
EXPORT_SYMBOL_GPL(pcm_set_remove);
EXPORT_SYMBOL_GPL(pcm_tier_of);
EXPORT_SYMBOL_GPL(pcm_candidate_remove);
EXPORT_SYMBOL_GPL(pcm_candidate_count);
EXPORT_SYMBOL_GPL(pcm_candidate_at);
EXPORT_SYMBOL_GPL(pcm_parity_fits);
EXPORT_SYMBOL_GPL(pcm_match);
EXPORT_SYMBOL_GPL(pcm_group_table_init);
EXPORT_SYMBOL_GPL(pcm_group_table_exit);
EXPORT_SYMBOL_GPL(pcm_member_add);
EXPORT_SYMBOL_GPL(pcm_member_probe);
EXPORT_SYMBOL_GPL(pcm_first_clash);
EXPORT_SYMBOL_GPL(pcm_page_group_is_sound);
EXPORT_SYMBOL_GPL(pcm_page_group_create);
EXPORT_SYMBOL_GPL(pcm_page_group_destroy);
EXPORT_SYMBOL_GPL(pcm_page_group_read);
EXPORT_SYMBOL_GPL(pcm_page_group_forget);
EXPORT_SYMBOL_GPL(pcm_page_group_store);
EXPORT_SYMBOL_GPL(pcm_page_group_is_consistent);
EXPORT_SYMBOL_GPL(pcm_lookup_init);
EXPORT_SYMBOL_GPL(pcm_lookup_mark_faulty);
EXPORT_SYMBOL_GPL(pcm_lookup_flush);
EXPORT_SYMBOL_GPL(pcm_lookup_normal);
EXPORT_SYMBOL_GPL(pcm_lookup_grouped);
EXPORT_SYMBOL_GPL(pcm_lookup_storage);
EXPORT_SYMBOL_GPL(pcm_raw_write);
EXPORT_SYMBOL_GPL(pcm_raw_probe);

/* Sparing of single lines. */
EXPORT_SYMBOL_GPL(pcm_remap_attach);
EXPORT_SYMBOL_GPL(pcm_remap_add_store);
EXPORT_SYMBOL_GPL(pcm_remap_read_lines);
EXPORT_SYMBOL_GPL(pcm_remap_write_lines);
EXPORT_SYMBOL_GPL(pcm_remap_write);
EXPORT_SYMBOL_GPL(pcm_remap_extend);
EXPORT_SYMBOL_GPL(pcm_remap_stream);
EXPORT_SYMBOL_GPL(pcm_remap_storage);
EXPORT_SYMBOL_GPL(pcm_remap_exit);
EXPORT_SYMBOL_GPL(pcm_remap_wear_line);
EXPORT_SYMBOL_GPL(pcm_remap_wear_cells);
EXPORT_SYMBOL_GPL(pcm_remap_wear_stand_in);
EXPORT_SYMBOL_GPL(pcm_remap_wear_table);
EXPORT_SYMBOL_GPL(pcm_remap_adopt);
EXPORT_SYMBOL_GPL(pcm_remap_age);
EXPORT_SYMBOL_GPL(pcm_line_mark);
EXPORT_SYMBOL_GPL(pcm_line_store);
EXPORT_SYMBOL_GPL(pcm_spares_init);
EXPORT_SYMBOL_GPL(pcm_spares_exit);
EXPORT_SYMBOL_GPL(pcm_spares_stream);
EXPORT_SYMBOL_GPL(pcm_spare_find);
EXPORT_SYMBOL_GPL(pcm_spare_replace);
EXPORT_SYMBOL_GPL(pcm_spare_return);
EXPORT_SYMBOL_GPL(pcm_spare_add);
EXPORT_SYMBOL_GPL(pcm_spare_starts_at);
EXPORT_SYMBOL_GPL(pcm_spare_borrower);
EXPORT_SYMBOL_GPL(pcm_page_lend);
EXPORT_SYMBOL_GPL(pcm_lenders_disturb);
EXPORT_SYMBOL_GPL(pcm_lenders_check);
EXPORT_SYMBOL_GPL(pcm_backups_init);
EXPORT_SYMBOL_GPL(pcm_backups_are_short);
EXPORT_SYMBOL_GPL(pcm_backups_read);
EXPORT_SYMBOL_GPL(pcm_backups_write);
EXPORT_SYMBOL_GPL(pcm_backups_extend);
EXPORT_SYMBOL_GPL(pcm_backups_wear);
EXPORT_SYMBOL_GPL(pcm_backups_borrower);
EXPORT_SYMBOL_GPL(pcm_backups_stream);
EXPORT_SYMBOL_GPL(pcm_backups_exit);
EXPORT_SYMBOL_GPL(pcm_ecp_become);

/* Schemes. */
EXPORT_SYMBOL_GPL(pcm_patterns_read);
EXPORT_SYMBOL_GPL(pcm_patterns_write);
EXPORT_SYMBOL_GPL(pcm_patterns_are_plain);
EXPORT_SYMBOL_GPL(pcm_patterns_write_buffer);
EXPORT_SYMBOL_GPL(pcm_forecast_load);
EXPORT_SYMBOL_GPL(pcm_forecast_load_run);
EXPORT_SYMBOL_GPL(pcm_line_faults);
EXPORT_SYMBOL_GPL(pcm_forecast_words);
EXPORT_SYMBOL_GPL(pcm_forecast_line);

/* The fail cache. */
EXPORT_SYMBOL_GPL(pcm_fail_cache_init);
EXPORT_SYMBOL_GPL(pcm_fail_cache_exit);
EXPORT_SYMBOL_GPL(pcm_fail_cache_stream);
EXPORT_SYMBOL_GPL(pcm_ideal_cache_lines);
EXPORT_SYMBOL_GPL(pcm_fail_cache_recall);
EXPORT_SYMBOL_GPL(pcm_fail_cache_peek);
EXPORT_SYMBOL_GPL(pcm_forecast_misses);
EXPORT_SYMBOL_GPL(pcm_forecast_retries);
EXPORT_SYMBOL_GPL(pcm_fail_cache_program);
EXPORT_SYMBOL_GPL(pcm_fail_cache_program_meta);

/* Schemes that point at faults. */
EXPORT_SYMBOL_GPL(pcm_ecp_coop_init);
EXPORT_SYMBOL_GPL(pcm_ecp_rotate_init);
EXPORT_SYMBOL_GPL(pcm_ecp_table_init);
EXPORT_SYMBOL_GPL(pcm_ecp_correct);
EXPORT_SYMBOL_GPL(pcm_ecp_set_replacements);
EXPORT_SYMBOL_GPL(pcm_ecp_cover);
EXPORT_SYMBOL_GPL(pcm_ecp_mark_replacements);
EXPORT_SYMBOL_GPL(pcm_ecp_load_replacements);
EXPORT_SYMBOL_GPL(pcm_ecp_repair);
EXPORT_SYMBOL_GPL(pcm_ecp_forecast_exposed);
EXPORT_SYMBOL_GPL(pcm_ecp_read);
EXPORT_SYMBOL_GPL(pcm_ecp_forecast);
EXPORT_SYMBOL_GPL(pcm_ecp_write);
EXPORT_SYMBOL_GPL(pcm_ecp_update);
EXPORT_SYMBOL_GPL(pcm_ecp_word_read_rows);
EXPORT_SYMBOL_GPL(pcm_ecp_word_mend_rows);
EXPORT_SYMBOL_GPL(pcm_ecp_word_write);
EXPORT_SYMBOL_GPL(pcm_ecp_word_forecast);
EXPORT_SYMBOL_GPL(pcm_rotor_init);
EXPORT_SYMBOL_GPL(pcm_ring_load);
EXPORT_SYMBOL_GPL(pcm_ring_store);
EXPORT_SYMBOL_GPL(pcm_ring_store_meta);
EXPORT_SYMBOL_GPL(pcm_rotor_write);
EXPORT_SYMBOL_GPL(pcm_rotor_forecast);
EXPORT_SYMBOL_GPL(pcm_coop_role);
EXPORT_SYMBOL_GPL(pcm_coop_group);
EXPORT_SYMBOL_GPL(pcm_coop_levels);
EXPORT_SYMBOL_GPL(pcm_coop_init);
EXPORT_SYMBOL_GPL(pcm_coop_write);
EXPORT_SYMBOL_GPL(pcm_coop_members);
EXPORT_SYMBOL_GPL(pcm_coop_has_candidate);

/* Schemes that invert groups of cells. */
EXPORT_SYMBOL_GPL(pcm_partition_init);
EXPORT_SYMBOL_GPL(pcm_partition_exit);
EXPORT_SYMBOL_GPL(pcm_partition_read);
EXPORT_SYMBOL_GPL(pcm_partition_write);
EXPORT_SYMBOL_GPL(pcm_partition_resume);
EXPORT_SYMBOL_GPL(pcm_plan_init);
EXPORT_SYMBOL_GPL(pcm_plan_try);
EXPORT_SYMBOL_GPL(pcm_plan_cells);
EXPORT_SYMBOL_GPL(pcm_partition_invert);
EXPORT_SYMBOL_GPL(pcm_partition_forecast_reserve);
EXPORT_SYMBOL_GPL(pcm_partition_forecast_size);
EXPORT_SYMBOL_GPL(pcm_partition_failure_size);
EXPORT_SYMBOL_GPL(pcm_partition_forecast_init);
EXPORT_SYMBOL_GPL(pcm_plan_separates);
EXPORT_SYMBOL_GPL(pcm_partition_failure);
EXPORT_SYMBOL_GPL(pcm_partition_forecast_inverted);
EXPORT_SYMBOL_GPL(pcm_forecast_inversions);
EXPORT_SYMBOL_GPL(pcm_partition_forecast_load_flags);
EXPORT_SYMBOL_GPL(pcm_partition_forecast_load);
EXPORT_SYMBOL_GPL(pcm_aegis_measure);
EXPORT_SYMBOL_GPL(pcm_aegis_add_coop);
EXPORT_SYMBOL_GPL(pcm_aegis_start);
EXPORT_SYMBOL_GPL(pcm_aegis_group_of);
EXPORT_SYMBOL_GPL(pcm_aegis_invert);
EXPORT_SYMBOL_GPL(pcm_aegis_choose);
EXPORT_SYMBOL_GPL(pcm_aegis_separable);
EXPORT_SYMBOL_GPL(pcm_aegis_failure);
EXPORT_SYMBOL_GPL(pcm_aegis_forecast_slope);
EXPORT_SYMBOL_GPL(pcm_aegis_reserve_rows);
EXPORT_SYMBOL_GPL(pcm_aegis_read_rows);
EXPORT_SYMBOL_GPL(pcm_aegis_write_rows);

/* Codes. */
EXPORT_SYMBOL_GPL(pcm_gf_init);
EXPORT_SYMBOL_GPL(pcm_bch_code_init);
EXPORT_SYMBOL_GPL(pcm_bch_advance);
EXPORT_SYMBOL_GPL(pcm_bch_parity);
EXPORT_SYMBOL_GPL(pcm_bch_work_size);
EXPORT_SYMBOL_GPL(pcm_bch_locate);
EXPORT_SYMBOL_GPL(pcm_symbol_field_init);
EXPORT_SYMBOL_GPL(pcm_symbols_scale);
EXPORT_SYMBOL_GPL(pcm_symbol_code_init);
EXPORT_SYMBOL_GPL(pcm_symbol_code_encode);
EXPORT_SYMBOL_GPL(pcm_symbol_code_correct);
EXPORT_SYMBOL_GPL(pcm_multilevel_ecp);
EXPORT_SYMBOL_GPL(pcm_multilevel_bch);
EXPORT_SYMBOL_GPL(pcm_multilevel_bch_forecast);
