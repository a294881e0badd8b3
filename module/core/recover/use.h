/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a workload writes a page, as fast-forward needs to know it. Each line has a clock of its
 * own, which counts those of the page's writes that change it.
 */
#ifndef PCM_RECOVER_USE_H
#define PCM_RECOVER_USE_H

#include "core/cells/ageing.h"
#include "core/recover/recover.h"

struct pcm_page_use {
	const struct pcm_line_use *lines;
	const u16 *cell_rates; /* for each bit of the page; read only where a line says so */
};

static inline u64 pcm_line_writes(u64 page_writes, u32 frequency)
{
	return mul_u64_u64_shr(page_writes, frequency, ilog2(PCM_EVERY_WRITE));
}

/* The page's writes that give a line @line_writes, or @most if that is fewer. */
static inline u64 pcm_page_writes(u64 line_writes, u32 frequency, u64 most)
{
	u64 writes;

	if (frequency == PCM_EVERY_WRITE)
		return min(line_writes, most);
	if (!frequency || line_writes > pcm_line_writes(most, frequency))
		return most;
	writes = mul_u64_u64_div_u64(line_writes, PCM_EVERY_WRITE, frequency);
	return writes + (pcm_line_writes(writes, frequency) < line_writes);
}

/* A line's @doubt is in its own writes from @now; the page's @first is in the page's. */
static inline void pcm_keep_sooner_doubt(struct pcm_failure *first, struct pcm_failure doubt,
					 u64 now, u32 frequency, u64 most)
{
	if (likely(doubt.writes == PCM_NEVER))
		return;
	doubt.writes = now + pcm_page_writes(doubt.writes, frequency, most);
	if (doubt.writes < first->writes)
		*first = doubt;
}

static inline void pcm_page_count_aged(struct pcm_io *io, struct pcm_page *page, u64 writes)
{
	page->writes += writes;
	pcm_count(io, PCM_PAGE_WRITES, writes);
	pcm_count(io, PCM_AGED_WRITES, writes);
}

/* Whether every data cell wears alike. The page can then keep one count for them all. */
bool pcm_use_is_even(const struct pcm_scheme *scheme, const struct pcm_page_use *use);

/* The data cells of a line, at their rates. */
struct pcm_strain pcm_use_strain(const struct pcm_scheme *scheme, const struct pcm_page_use *use,
				 u32 line);

/* For one that comes from outside. Returns -EINVAL, with the reason in @err. */
int pcm_use_check(const struct pcm_scheme *scheme, const struct pcm_page_use *use,
		  struct pcm_text *err);

#endif
