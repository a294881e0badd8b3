/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Forecasts for the schemes of partition.h. Each rests on a plan that knows every fault, and
 * is never carried out. Its faults are all stuck at 0, so its pattern marks the wrong ones.
 *
 * A partition is steady if it fits any data. Writes move a line on from any other, so it
 * comes to rest in a steady one if there is one, and otherwise wanders until a write fails.
 */
#ifndef PCM_RECOVER_PARTITION_PARTITION_FORECAST_H
#define PCM_RECOVER_PARTITION_PARTITION_FORECAST_H

#include "core/recover/forecast.h"
#include "core/recover/partition/partition.h"

struct pcm_partition_forecast {
	struct pcm_plan plan;
	const struct pcm_line *line;
	u64 *pattern;
	u64 partition; /* that the line has now */
	u64 random;
};

/* For ops->init. @partitions is the most that pcm_partition_failure() will be given. */
void pcm_partition_forecast_reserve(struct pcm_cell_groups *groups, struct pcm_env *env,
				    u32 partitions);
/* The two parts of the scratch space that it reserves. */
size_t pcm_partition_forecast_size(const struct pcm_cell_groups *groups);
size_t pcm_partition_failure_size(const struct pcm_cell_groups *groups, u32 partitions);

/* @stuck is a mask over the pattern. There is room for one forecast at a time. */
void pcm_partition_forecast_init(struct pcm_partition_forecast *pf, const struct pcm_line *line,
				 const u64 *stuck);

/* Whether each known fault has a group to itself, and no flag of those groups is stuck. */
bool pcm_plan_separates(struct pcm_plan *plan, u64 partition);

/*
 * The chance that random data fits none of @count partitions from @first. @set_may_not_fit
 * says that ops->store_set may refuse a partition whose groups are all in order.
 */
u64 pcm_partition_failure(struct pcm_partition_forecast *pf, u64 first, u32 count,
			  bool set_may_not_fit);

/*
 * Adds to @faulty the cells that are inverted for a fault in their group, and to @forced
 * those that a stuck flag inverts at every write.
 */
void pcm_partition_forecast_inverted(struct pcm_partition_forecast *pf, u64 *faulty, u64 *forced);
/* Adds two loads for pcm_partition_forecast_inverted() to fill; the second counts if @any_forced. */
void pcm_forecast_inversions(struct pcm_forecast *forecast, bool any_forced, u64 **faulty,
			     u64 **forced);
/* The wear of the metadata, where the partition stays and has one flag a group. */
void pcm_partition_forecast_load_flags(struct pcm_partition_forecast *pf,
				       struct pcm_forecast *forecast);

/* All of a line's loads. @at_rest says that pcm_partition_forecast_load_flags() applies. */
void pcm_partition_forecast_load(struct pcm_partition_forecast *pf, struct pcm_forecast *forecast,
				 bool at_rest);

#endif
