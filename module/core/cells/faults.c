// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/cells/ageing/notes.h"
#include "core/common/small_array.h"

void pcm_stuck_grow(struct pcm_io *io, const struct pcm_page *page, struct pcm_tile *tile,
		    u64 stuck_rows)
{
	size_t old_size = pcm_stuck_size(tile);

	tile->stuck_rows = stuck_rows;
	tile->used_rows |= stuck_rows;
	tile->stuck = pcm_small_array_grow(io, tile->stuck, pcm_room_for(page, stuck), old_size,
					   pcm_stuck_size(tile));
}

/* Gives @row an empty mask. @rows include it, and @masks have room for it at their end. */
static u64 *insert_mask(u64 *masks, u64 rows, u32 row)
{
	u64 *mask = pcm_row_mask(masks, rows, row);

	memmove(mask + PCM_ROW_WORDS, mask, hweight64(rows >> row >> 1) * PCM_ROW_SIZE);
	return memset(mask, 0, PCM_ROW_SIZE);
}

static u64 *add_stuck_mask(struct pcm_io *io, const struct pcm_page *page, struct pcm_tile *tile,
			   u32 row)
{
	pcm_stuck_grow(io, page, tile, tile->stuck_rows | BIT_ULL(row));
	return insert_mask(tile->stuck, tile->stuck_rows, row);
}

void pcm_cell_hide(struct pcm_io *io, struct pcm_page *page, u32 cell)
{
	struct pcm_tile *tile = &page->tiles[cell / PCM_TILE_BITS];
	u32 row = cell % PCM_TILE_BITS / PCM_ROW_BITS;
	u64 *mask = pcm_row_mask(tile->unfound, tile->unfound_rows, row);

	if (!mask) {
		size_t size = pcm_unfound_size(tile);

		tile->unfound = pcm_small_array_grow(io, tile->unfound, pcm_room_for(page, unfound),
						     size, size + PCM_ROW_SIZE);
		tile->unfound_rows |= BIT_ULL(row);
		mask = insert_mask(tile->unfound, tile->unfound_rows, row);
	}
	pcm_bit_assign(mask, cell % PCM_ROW_BITS, true);
	page->unfound_cells++;
}

void pcm_unfound_free(struct pcm_env *env, struct pcm_page *page)
{
	for (u32 i = 0; i < page->medium->tiles; i++) {
		struct pcm_tile *tile = &page->tiles[i];

		pcm_small_array_free(env, tile->unfound, pcm_room_for(page, unfound),
				     pcm_unfound_size(tile));
		tile->unfound = page->weak ? NULL : pcm_tile_room(page, i)->unfound;
		tile->unfound_rows = 0;
	}
}

static void add_news(struct pcm_io *io, const struct pcm_page *page, u32 word, u32 cells)
{
	struct pcm_news *news = pcm_news_of(io, page);

	if (news->page != page->index || !news->cells)
		memset(news, 0, sizeof(*news) + page->medium->rows);
	news->page = page->index;
	news->cells += cells;
	news->words[word / PCM_ROW_WORDS] |= BIT(word % PCM_ROW_WORDS);
}

void pcm_cells_find(struct pcm_io *io, struct pcm_page *page, u32 word, u64 cells)
{
	struct pcm_tile *tile = &page->tiles[word / PCM_TILE_WORDS];
	u64 *mask = pcm_row_mask(tile->unfound, tile->unfound_rows,
				 word % PCM_TILE_WORDS / PCM_ROW_WORDS);

	cells &= mask ? mask[word % PCM_ROW_WORDS] : 0;
	if (!cells)
		return;
	mask[word % PCM_ROW_WORDS] ^= cells;
	page->unfound_cells -= hweight64(cells);
	if (!page->unfound_cells)
		pcm_unfound_free(io->env, page);
	add_news(io, page, word, hweight64(cells));
}

void pcm_cells_find_wrong(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			  const u64 *src)
{
	u32 row = word % PCM_TILE_WORDS / PCM_ROW_WORDS;

	if (!(page->tiles[word / PCM_TILE_WORDS].unfound_rows & BIT_ULL(row)))
		return;
	for (u32 i = 0; i < count; i++) {
		u64 wrong = pcm_symbols_differ(page->medium->levels, *pcm_cells_at(page, word + i),
					       src[i]);

		if (wrong)
			pcm_cells_find(io, page, word + i, wrong);
	}
}

static __always_inline void mark_stuck(struct pcm_io *io, struct pcm_page *page, u32 cell,
				       enum pcm_fault_cause cause, bool found)
{
	struct pcm_tile *tile = &page->tiles[cell / PCM_TILE_BITS];
	struct pcm_event event = pcm_event(PCM_EVENT_FAULT);
	u32 row = cell % PCM_TILE_BITS / PCM_ROW_BITS;
	u64 *mask = pcm_stuck_mask(tile, row) ?: add_stuck_mask(io, page, tile, row);

	if (cause == PCM_FAULT_WORN && pcm_weak_is_counting(page) &&
	    !pcm_weak_resets(page, cell).known)
		pcm_weak_lose_track(io, page, cell);
	pcm_bit_assign(mask, cell % PCM_ROW_BITS, true);
	page->stuck_cells++;
	page->stuck_data_cells += cell < page->medium->data_rows * PCM_ROW_BITS;
	pcm_count(io, PCM_STUCK_CELLS, 1);
	if (found)
		add_news(io, page, cell / 64, 1);
	else
		pcm_cell_hide(io, page, cell);

	event.page = page->index;
	event.cell = pcm_cell_number(page->medium, cell);
	event.value = pcm_cell_level(page, cell);
	event.cause = cause;
	pcm_notify(io->env, &event);
}

void pcm_cell_mark_stuck(struct pcm_io *io, struct pcm_page *page, u32 cell,
			 enum pcm_fault_cause cause)
{
	mark_stuck(io, page, cell, cause, false);
}

__flatten void pcm_cell_mark_worn_and_found(struct pcm_io *io, struct pcm_page *page, u32 cell)
{
	mark_stuck(io, page, cell, PCM_FAULT_WORN, true);
}

/* While the page is sure, a cell whose count is not known is judged by the most that it can be. */
static __always_inline u64 flips_to_judge(struct pcm_io *io, struct pcm_page *page, u32 cell,
					  u64 life)
{
	struct pcm_weak_count resets;

	if (!pcm_weak_is_counting(page))
		return pcm_cell_flips_with(page, cell, 0);
	resets = pcm_weak_resets(page, cell);
	if (!resets.known && !page->weak->unsure) {
		u64 most = pcm_cell_flips_with(page, cell, resets.most);

		if (most < life)
			return most;
		pcm_weak_lose_track(io, page, cell);
	}
	return pcm_cell_flips_with(page, cell, resets.likely);
}

static noinline void examine_cells(struct pcm_io *io, struct pcm_page *page, u32 row,
				   struct pcm_row_notes *notes)
{
	const struct pcm_medium *medium = page->medium;
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];
	const u32 tile_row = row % PCM_TILE_ROWS;
	u64 alive[PCM_ROW_WORDS], most_flips, margin = U32_MAX;
	struct pcm_draw draw;
	struct pcm_walk walk;

	pcm_row_alive(page, row, alive);
	if (pcm_words_zero(alive, PCM_ROW_WORDS)) {
		pcm_margin_set(tile, tile_row, margin);
		return;
	}

	most_flips = pcm_row_wear_bound(page, row, alive);
	walk = pcm_row_walk(notes, page, row, &draw);
	while (pcm_walk_next_below(&walk, &medium->lifetimes, most_flips + margin)) {
		const u64 life = walk.at.life;
		u32 in_tile = tile_row * PCM_ROW_BITS + walk.at.cell;
		u32 cell = row * PCM_ROW_BITS + walk.at.cell;
		u64 flips;

		if (!pcm_bit(alive, walk.at.cell))
			continue;
		flips = flips_to_judge(io, page, cell, life);
		if (flips < life) {
			margin = min(margin, life - flips);
		} else if (life) {
			pcm_cell_mark_stuck(io, page, cell, PCM_FAULT_WORN);
		} else {
			if (medium->levels > 2)
				pcm_field_assign(tile->wear.cells, in_tile, 2,
						 pcm_seeded_level(page, cell));
			else
				pcm_bit_assign(tile->wear.cells, in_tile, walk.at.stuck_value);
			pcm_cell_mark_stuck(io, page, cell, PCM_FAULT_MANUFACTURE);
		}
	}
	pcm_margin_set(tile, tile_row, margin);
}

/* Where all cells have worn alike, the weakest live one sets the margin. Returns that, or 0. */
static __always_inline u64 margin_of_weakest(const struct pcm_page *page, u32 row,
					     struct pcm_row_notes *notes)
{
	const u64 *stuck = pcm_stuck_mask(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS);
	const u64 *mortal = page->medium->mortal + row * PCM_ROW_WORDS;
	struct pcm_draw draw;
	struct pcm_walk walk = pcm_row_walk(notes, page, row, &draw);

	do {
		if (!pcm_walk_next_below(&walk, &page->medium->lifetimes, U64_MAX))
			return 0;
	} while (stuck && pcm_bit(stuck, walk.at.cell));
	if (!pcm_bit(mortal, walk.at.cell))
		return 0;
	return walk.at.life - min_t(u64, walk.at.life, pcm_row_aged_flips(page, row) + 1);
}

void pcm_row_examine(struct pcm_io *io, struct pcm_page *page, u32 row)
{
	struct pcm_row_notes *notes = pcm_notes_on(io->notes, page, row);
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];
	u64 margin = 0;

	if (notes) {
		pcm_notes_clear_wear(notes);
		if (pcm_tile_wears_alike(page, tile))
			margin = margin_of_weakest(page, row, notes);
	}
	if (margin)
		pcm_margin_set(tile, row % PCM_TILE_ROWS, min_t(u64, margin, U32_MAX));
	else
		examine_cells(io, page, row, notes);
}
