// SPDX-License-Identifier: GPL-2.0
#include "core/common/table.h"

static u32 chunk_count(const struct pcm_table *table)
{
	return DIV_ROUND_UP(table->entries, 1U << table->chunk_shift);
}

/* Returns the size of the index. */
static size_t measure(struct pcm_table *table, u32 entries, size_t entry_size)
{
	table->entry_shift = order_base_2(entry_size);
	table->chunk_shift = ilog2(PCM_PAGE_SIZE) - table->entry_shift;
	table->entries = entries;
	return chunk_count(table) * sizeof(*table->chunks);
}

static int take_index(struct pcm_table *table, char **chunks)
{
	table->chunks = chunks;
	if (chunks)
		return 0;
	table->entries = 0;
	return -ENOMEM;
}

int pcm_table_init(struct pcm_table *table, struct pcm_env *env, u32 entries, size_t entry_size)
{
	return take_index(table, pcm_env_alloc(env, measure(table, entries, entry_size)));
}

int pcm_table_init_temporary(struct pcm_table *table, u32 entries, size_t entry_size)
{
	return take_index(table, kvzalloc(measure(table, entries, entry_size), GFP_KERNEL));
}

void pcm_table_exit(struct pcm_table *table, struct pcm_env *env)
{
	for (u32 i = 0; i < chunk_count(table); i++) {
		pcm_free(env, table->chunks[i], PCM_PAGE_SIZE);
		cond_resched();
	}
}

void pcm_table_exit_temporary(struct pcm_table *table, struct pcm_env *env)
{
	pcm_table_exit(table, env);
	kvfree(table->chunks);
}

void *pcm_table_populate(struct pcm_table *table, struct pcm_io *io, u32 index)
{
	char *chunk = pcm_io_alloc(io, PCM_PAGE_SIZE);

	if (cmpxchg(&table->chunks[index >> table->chunk_shift], NULL, chunk))
		pcm_free(io->env, chunk, PCM_PAGE_SIZE);
	return pcm_table_peek(table, index);
}

void *pcm_table_next(const struct pcm_table *table, u32 *index)
{
	for (; *index < table->entries; *index = (*index | (BIT(table->chunk_shift) - 1)) + 1) {
		void *entry = pcm_table_peek(table, *index);

		cond_resched();
		if (entry)
			return entry;
	}
	return NULL;
}
