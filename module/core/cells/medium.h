/* SPDX-License-Identifier: GPL-2.0 */
/* The pages of the medium, made as they are first used. */
#ifndef PCM_CELLS_MEDIUM_H
#define PCM_CELLS_MEDIUM_H

#include "core/cells/page.h"

int pcm_medium_init(struct pcm_medium *medium, struct pcm_env *env, u32 pages, u32 data_rows,
		    u32 rows);
/* Before any page is used. */
void pcm_medium_count_weak(struct pcm_medium *medium, u32 weak_cells);
void pcm_medium_add_cells(struct pcm_medium *medium, u32 first_cell, u32 cells, bool mortal);
void pcm_medium_exit(struct pcm_medium *medium);
/* Frees a page's RAM, and makes it new again. */
void pcm_medium_forget_page(struct pcm_medium *medium, u32 index);

/* NULL if the page has never been used. */
static inline struct pcm_page *pcm_medium_peek(const struct pcm_medium *medium, u32 index)
{
	const struct pcm_page_entry *entry = pcm_table_peek(&medium->pages, index);

	return entry ? entry->page : NULL;
}

/* The same, for a request that would otherwise meet the page's parts one cache miss at a time. */
static __always_inline struct pcm_page *pcm_medium_fetch(const struct pcm_medium *medium, u32 index)
{
	const struct pcm_page_entry *entry = pcm_table_peek(&medium->pages, index);
	struct pcm_page *page = entry ? entry->page : NULL;

	if (!page)
		return NULL;
	/* The sizes are those of the usual page, so that these need no loops. */
	pcm_prefetch(page, sizeof(*page) + 2 * sizeof(struct pcm_tile) + PCM_ROW_SIZE);
	pcm_prefetch((void *)page + medium->inline_offset, 8 * PCM_ROW_SIZE);
	pcm_prefetch(entry->data, 16 * PCM_ROW_SIZE);
	return page;
}

struct pcm_page *pcm_medium_add_page(struct pcm_medium *medium, struct pcm_io *io, u32 index);

static inline struct pcm_page *pcm_medium_page(struct pcm_medium *medium, struct pcm_io *io,
					       u32 index)
{
	return pcm_medium_peek(medium, index) ?: pcm_medium_add_page(medium, io, index);
}

/* Fills in its @entry with a page of zeros, whose rows have not been examined. */
struct pcm_page *pcm_page_alloc(const struct pcm_medium *medium, struct pcm_io *io, u32 index,
				struct pcm_page_entry *entry);

#endif
