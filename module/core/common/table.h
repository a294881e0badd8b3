/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A sparse array of zeroed entries, with RAM only behind the parts in use.
 * Lookups take no lock, and entries never move. Each entry's owner locks its contents.
 */
#ifndef PCM_COMMON_TABLE_H
#define PCM_COMMON_TABLE_H

#include "core/common/env.h"

struct pcm_table {
	char **chunks;
	u32 entries;
	u8 entry_shift;
	u8 chunk_shift;
};

/* Entries are padded to a power of two, which must not exceed a page. */
int pcm_table_init(struct pcm_table *table, struct pcm_env *env, u32 entries, size_t entry_size);
void pcm_table_exit(struct pcm_table *table, struct pcm_env *env);

/* The same for a table that is made after its disk, and goes before it. */
int pcm_table_init_temporary(struct pcm_table *table, u32 entries, size_t entry_size);
void pcm_table_exit_temporary(struct pcm_table *table, struct pcm_env *env);

/* NULL stands for an entry that is still all zeros. */
static inline void *pcm_table_peek(const struct pcm_table *table, u32 index)
{
	char *chunk = READ_ONCE(table->chunks[index >> table->chunk_shift]);

	return chunk ? chunk + (index << table->entry_shift) % PCM_PAGE_SIZE : NULL;
}

void *pcm_table_populate(struct pcm_table *table, struct pcm_io *io, u32 index);

static inline void *pcm_table_get(struct pcm_table *table, struct pcm_io *io, u32 index)
{
	return pcm_table_peek(table, index) ?: pcm_table_populate(table, io, index);
}

/* The first entry with RAM behind it at or after *@index, which it updates; or NULL. */
void *pcm_table_next(const struct pcm_table *table, u32 *index);

#define pcm_table_for_each(table, index, entry) \
	for (index = 0; (entry = pcm_table_next(table, &(index))); index++)

#endif
