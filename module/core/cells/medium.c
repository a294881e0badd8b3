// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/cells/medium.h"
#include "core/common/small_array.h"

#define INLINE_ROWS 8

/* Of the changes that random data makes, half are steps down. */
static u32 random_rate(const struct pcm_config *config)
{
	u32 levels = pcm_config_levels(config);

	if (levels == 2)
		return PCM_RATE_ONE / 2;
	return PCM_RATE_ONE * (levels - 1) * (1 + config->reset_wear) / (2 * levels);
}

static u32 rows_in(const struct pcm_medium *medium, u32 tile)
{
	return min_t(u32, medium->rows - tile * PCM_TILE_ROWS, PCM_TILE_ROWS);
}

/* The cells of a last tile this short, as most metadata is, end the page's own block. */
static bool is_inline(const struct pcm_medium *medium, u32 tile)
{
	return rows_in(medium, tile) <= INLINE_ROWS;
}

/* After the tiles comes a struct pcm_weak, or else the tiles' rooms and the rows' deadlines. */
static void size_block(struct pcm_medium *medium)
{
	size_t rooms = medium->tiles * sizeof(struct pcm_tile_room) + medium->rows * sizeof(u32);
	u32 last = medium->tiles - 1;

	medium->inline_offset = ALIGN(sizeof(struct pcm_page) +
					      medium->tiles * sizeof(struct pcm_tile) +
					      (medium->weak_cells ? pcm_weak_size(medium) : rooms),
				      PCM_ROW_SIZE);
	medium->block_size = medium->inline_offset +
			     is_inline(medium, last) * rows_in(medium, last) * PCM_ROW_SIZE;
}

int pcm_medium_init(struct pcm_medium *medium, struct pcm_env *env, u32 pages, u32 data_rows,
		    u32 rows)
{
	medium->env = env;
	medium->rows = rows;
	medium->data_rows = data_rows;
	medium->levels = pcm_config_levels(&env->config);
	medium->data_cells = PCM_PAGE_BITS / env->config.line * pcm_config_line_cells(&env->config);
	medium->random_rate = random_rate(&env->config);
	medium->tiles = DIV_ROUND_UP(rows, PCM_TILE_ROWS);
	size_block(medium);
	pcm_lifetimes_init(&medium->lifetimes, &env->config);
	medium->news = pcm_scratch_reserve(env, sizeof(struct pcm_news) + rows);
	medium->mortal = pcm_env_alloc(env, rows * PCM_ROW_SIZE);
	medium->existing = pcm_env_alloc(env, rows * PCM_ROW_SIZE);
	medium->tile_cells = pcm_env_alloc(env, medium->tiles * sizeof(u32));
	medium->mortal_cells = 0;
	if (!medium->mortal || !medium->existing || !medium->tile_cells)
		return -ENOMEM;
	return pcm_table_init(&medium->pages, env, pages, sizeof(struct pcm_page_entry));
}

void pcm_medium_count_weak(struct pcm_medium *medium, u32 weak_cells)
{
	medium->weak_cells = weak_cells;
	size_block(medium);
}

void pcm_medium_add_cells(struct pcm_medium *medium, u32 first_cell, u32 cells, bool mortal)
{
	const u32 width = pcm_symbol_width(medium->levels);

	pcm_bits_set(medium->existing, first_cell, cells);
	for (u32 bit = first_cell, end = first_cell + cells, run; bit < end; bit += run) {
		run = min(end - bit, PCM_TILE_BITS - bit % PCM_TILE_BITS);
		medium->tile_cells[bit / PCM_TILE_BITS] += DIV_ROUND_UP(run, width);
	}
	if (!mortal)
		return;
	medium->mortal_cells += cells / width;
	pcm_bits_set(medium->mortal, first_cell, cells);
	for (u32 word = first_cell / 64; word < pcm_words(first_cell + cells); word++)
		medium->mortal[word] &= pcm_symbols_all(medium->levels, 1);
}

struct pcm_page *pcm_page_alloc(const struct pcm_medium *medium, struct pcm_io *io, u32 index,
				struct pcm_page_entry *entry)
{
	struct pcm_page *page = pcm_io_alloc(io, medium->block_size);

	page->medium = medium;
	page->index = index;
	if (medium->weak_cells)
		page->weak = (struct pcm_weak *)(page->tiles + medium->tiles);
	for (u32 i = 0; i < medium->tiles; i++) {
		struct pcm_tile_room *room = page->weak ? NULL : pcm_tile_room(page, i);
		struct pcm_tile *tile = &page->tiles[i];
		u32 rows = rows_in(medium, i);

		pcm_wear_init(&tile->wear,
			      is_inline(medium, i) ? (void *)page + medium->inline_offset :
						     pcm_io_alloc(io, rows * PCM_ROW_SIZE),
			      rows, room ? room->planes : NULL);
		tile->least_margin = U32_MAX;
		if (!room)
			continue;
		tile->stuck = room->stuck;
		tile->unfound = room->unfound;
		tile->deadlines = (u32 *)pcm_tile_room(page, medium->tiles) + i * PCM_TILE_ROWS;
	}
	*entry = (struct pcm_page_entry){ page, page->tiles[0].wear.cells };
	return page;
}

struct pcm_page *pcm_medium_add_page(struct pcm_medium *medium, struct pcm_io *io, u32 index)
{
	struct pcm_page *page = pcm_page_alloc(medium, io, index,
					       pcm_table_get(&medium->pages, io, index));

	for (u32 row = 0; row < medium->rows; row++)
		pcm_row_examine(io, page, row);
	return page;
}

static void free_page_cells(struct pcm_medium *medium, struct pcm_page *page)
{
	for (u32 i = 0; i < medium->tiles; i++) {
		struct pcm_tile *tile = &page->tiles[i];

		pcm_wear_exit(&tile->wear, medium->env);
		if (!is_inline(medium, i))
			pcm_free(medium->env, tile->wear.cells, tile->wear.rows * PCM_ROW_SIZE);
		pcm_small_array_free(medium->env, tile->stuck, pcm_room_for(page, stuck),
				     pcm_stuck_size(tile));
		if (page->weak)
			pcm_free(medium->env, tile->deadlines, pcm_deadlines_size(tile));
	}
	if (page->weak)
		pcm_weak_free(medium->env, page);
	pcm_unfound_free(medium->env, page);
	pcm_free(medium->env, page, medium->block_size);
}

void pcm_medium_forget_page(struct pcm_medium *medium, u32 index)
{
	struct pcm_page_entry *entry = pcm_table_peek(&medium->pages, index);

	if (!entry || !entry->page)
		return;
	free_page_cells(medium, entry->page);
	*entry = (struct pcm_page_entry){};
}

void pcm_medium_exit(struct pcm_medium *medium)
{
	struct pcm_page_entry *entry;
	u32 index;

	pcm_table_for_each(&medium->pages, index, entry)
		if (entry->page)
			free_page_cells(medium, entry->page);
	pcm_table_exit(&medium->pages, medium->env);
}
