/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The time and energy that the modelled chip would spend; see Documentation/reference/timing.rst.
 *
 * The layers count reads and writes of lines, and the cells that change. Those of
 * one request are priced together, at the settings of that moment.
 */
#ifndef PCM_COMMON_TIMING_H
#define PCM_COMMON_TIMING_H

#include "core/base/bits.h"
#include "core/common/env.h"

struct pcm_meter {
	u64 reads, writes, sets, resets, lookup_ns;
};

static inline struct pcm_meter pcm_meter_start(const struct pcm_io *io)
{
	return (struct pcm_meter){ io->count[PCM_LINE_READS], io->count[PCM_LINE_WRITES],
				   io->count[PCM_CELL_SETS], io->count[PCM_CELL_RESETS],
				   io->count[PCM_LOOKUP_TIME] };
}

/* Counts the cost of what @io has done since @start. Returns the time that the banks were busy. */
static inline u64 pcm_meter_stop(struct pcm_io *io, const struct pcm_meter *start)
{
	const struct pcm_config *config = &io->env->config;
	const struct pcm_meter now = pcm_meter_start(io);
	u64 reads = now.reads - start->reads, writes = now.writes - start->writes;
	u64 read_ns = READ_ONCE(config->read_ns), write_ns = READ_ONCE(config->write_ns);
	u32 banks = __ffs64(READ_ONCE(config->banks));
	u64 busy = ((reads + pcm_mask(banks)) >> banks) * read_ns +
		   ((writes + pcm_mask(banks)) >> banks) * write_ns + now.lookup_ns -
		   start->lookup_ns;

	pcm_count(io, PCM_READ_TIME, reads * read_ns);
	pcm_count(io, PCM_WRITE_TIME, writes * write_ns);
	pcm_count(io, PCM_BUSY_TIME, busy);
	pcm_count(io, PCM_ENERGY,
		  reads * PCM_ROW_BITS * READ_ONCE(config->read_fj) +
			  (now.sets - start->sets) * READ_ONCE(config->set_fj) +
			  (now.resets - start->resets) * READ_ONCE(config->reset_fj));
	return busy;
}

#endif
