// SPDX-License-Identifier: GPL-2.0
/* Following the listed cells through each write, and bounding the others. */
#include "core/cells/weak/weak.h"

static size_t high_size(const struct pcm_weak *weak, u32 planes)
{
	return planes * weak->words * sizeof(u64);
}

static __always_inline u64 *plane_of(const struct pcm_weak *weak, u32 k)
{
	if (k < PCM_WEAK_LOW_PLANES)
		return weak->low + (1 + k) * weak->words;
	return weak->high + (k - PCM_WEAK_LOW_PLANES) * weak->words;
}

static u32 depth_of(const struct pcm_weak *weak)
{
	return PCM_WEAK_LOW_PLANES + weak->high_planes;
}

void pcm_weak_alloc(struct pcm_io *io, struct pcm_page *page)
{
	page->weak->words = pcm_words(page->medium->weak_cells);
	page->weak->low = pcm_io_alloc(io, pcm_weak_low_size(page));
}

void pcm_weak_free(struct pcm_env *env, struct pcm_page *page)
{
	pcm_free(env, page->weak->low, pcm_weak_low_size(page));
	pcm_free(env, page->weak->high, high_size(page->weak, page->weak->high_planes));
}

/* Adds the plane if it is missing. */
static u64 *need_plane(struct pcm_io *io, struct pcm_weak *weak, u32 k)
{
	while (unlikely(k >= depth_of(weak))) {
		weak->high = pcm_io_grow(io, weak->high, high_size(weak, weak->high_planes),
					 high_size(weak, weak->high_planes + 1));
		weak->high_planes++;
	}
	return plane_of(weak, k);
}

static u64 *carries_of(const struct pcm_weak *weak)
{
	return weak->low + (1 + PCM_WEAK_LOW_PLANES) * weak->words;
}

/* Adds @bits into one word of plane @k, and carries at once. */
static noinline void add(struct pcm_io *io, struct pcm_weak *weak, u32 k, u32 word, u64 bits)
{
	for (; bits; k++) {
		u64 *counts = need_plane(io, weak, k) + word, old = *counts;

		*counts = old ^ bits;
		bits &= old;
	}
}

static __always_inline void add_one(struct pcm_io *io, struct pcm_weak *weak, u32 word, u64 bits)
{
	const unsigned long words = weak->words;
	u64 *counts = plane_of(weak, 0) + word;

#pragma GCC unroll 4
	for (u32 k = 0; k < PCM_WEAK_LOW_PLANES; k++, counts += words) {
		u64 old = *counts;

		*counts = old ^ bits;
		bits &= old;
	}
	if (unlikely(*counts & bits)) {
		add(io, weak, PCM_WEAK_LOW_PLANES, word, *counts);
		*counts = 0;
	}
	*counts |= bits;
}

u64 pcm_weak_export(const struct pcm_weak *weak, u32 k, u32 word)
{
	u64 carry = k < PCM_WEAK_LOW_PLANES ? 0 : carries_of(weak)[word];

	if (k > depth_of(weak))
		return 0;
	for (u32 below = PCM_WEAK_LOW_PLANES; below < k; below++)
		carry &= plane_of(weak, below)[word];
	return carry ^ (k < depth_of(weak) ? plane_of(weak, k)[word] : 0);
}

u32 pcm_weak_depth(const struct pcm_weak *weak)
{
	for (u32 word = 0; word < weak->words; word++)
		if (pcm_weak_export(weak, depth_of(weak), word))
			return depth_of(weak) + 1;
	return depth_of(weak);
}

void pcm_weak_import(struct pcm_io *io, struct pcm_weak *weak, u32 k, u32 word, u64 bits)
{
	add(io, weak, k, word, bits);
}

/* The first place in the list for a cell of the tile's @row, or of a later one. */
static u32 place_of_row(const struct pcm_weak *weak, u32 tile, u32 row)
{
	u32 at = weak->tiles[tile].first, left = weak->tiles[tile].end - at;
	const u16 *list = pcm_weak_list(weak);

	while (left > 1) {
		u32 half = left / 2;

		at += list[at + half - 1] < row * PCM_ROW_BITS ? half : 0;
		left -= half;
	}
	return at + (left && list[at] < row * PCM_ROW_BITS);
}

struct places {
	u32 first, end;
};

static struct places places_in_row(const struct pcm_weak *weak, u32 row)
{
	const u32 tile = row / PCM_TILE_ROWS, end = weak->tiles[tile].end;
	const u16 *list = pcm_weak_list(weak);
	struct places places;

	places.first = place_of_row(weak, tile, row % PCM_TILE_ROWS);
	for (places.end = places.first; places.end < end; places.end++)
		if (list[places.end] / PCM_ROW_BITS != row % PCM_TILE_ROWS)
			break;
	return places;
}

/* Bit i of the result is that of the i-th of @count listed cells. */
static __always_inline u64 gather(const u64 *cells, const u16 *list, unsigned long count)
{
	u64 bits = 0;

	for (; count % 8; count--)
		bits = pcm_shift_in(bits, cells, list[count - 1]);
	for (; count; count -= 8) {
#pragma GCC unroll 8
		for (u32 i = 1; i <= 8; i++)
			bits = pcm_shift_in(bits, cells, list[count - i]);
	}
	return bits;
}

/* With no @io, nothing is counted. */
static void follow(struct pcm_io *io, struct pcm_page *page, u32 tile, struct places places)
{
	const u64 *cells = page->tiles[tile].wear.cells;
	struct pcm_weak *weak = page->weak;

	for (u32 at = places.first, count; at < places.end; at += count) {
		u64 *values = weak->low + at / 64, mask, now;

		count = min(places.end - at, 64 - at % 64);
		mask = pcm_mask(count) << at % 64;
		now = gather(cells, pcm_weak_list(weak) + at, count) << at % 64;
		if (io)
			add_one(io, weak, at / 64, *values & mask & ~now);
		*values = (*values & ~mask) | now;
	}
}

static struct places places_in_tile(const struct pcm_weak *weak, u32 tile)
{
	return (struct places){ weak->tiles[tile].first, weak->tiles[tile].end };
}

void pcm_weak_read_values(struct pcm_page *page)
{
	for (u32 tile = 0; tile < page->medium->tiles; tile++)
		follow(NULL, page, tile, places_in_tile(page->weak, tile));
}

static u64 bound_of(const struct pcm_page *page, u32 row)
{
	return page->weak->tiles[row / PCM_TILE_ROWS].writes + pcm_weak_rows(page)[row].writes;
}

/* When one row's own part is full, the whole tile takes that on, and they all start again. */
static __always_inline void raise_bound(struct pcm_page *page, u32 row)
{
	struct pcm_weak_row *rows = pcm_weak_rows(page);
	const u32 tile = row / PCM_TILE_ROWS;

	if (likely(++rows[row].writes < U8_MAX))
		return;
	page->weak->tiles[tile].writes += U8_MAX;
	for (u32 i = 0; i < page->tiles[tile].wear.rows; i++)
		rows[tile * PCM_TILE_ROWS + i].writes = 0;
}

static __always_inline void bound_write(struct pcm_page *page, u32 row, u8 words)
{
	struct pcm_weak_row *state = &pcm_weak_rows(page)[row];

	if (words & ~state->unspent) {
		raise_bound(page, row);
		state->unspent = U8_MAX;
	}
	state->unspent &= ~words;
}

/* A weightless write counts no reset, but may set a cell. An odd bound has room for that. */
static void bound_weightless_write(struct pcm_page *page, u32 row)
{
	pcm_weak_rows(page)[row].unspent = 0;
	if (bound_of(page, row) % 2 == 0)
		raise_bound(page, row);
}

void pcm_weak_note_row(struct pcm_io *io, struct pcm_page *page, u32 row, u8 words, u64 resets)
{
	const u32 tile = row / PCM_TILE_ROWS;

	follow(io->weightless ? NULL : io, page, tile, places_in_row(page->weak, row));
	if (io->weightless) {
		bound_weightless_write(page, row);
		return;
	}
	bound_write(page, row, words);
	page->weak->tiles[tile].resets += resets;
}

__hot __flatten void pcm_weak_note_rows(struct pcm_io *io, struct pcm_page *page, u32 tile,
					u64 rows, u64 resets)
{
	const bool whole = rows == pcm_mask(page->tiles[tile].wear.rows);
	struct places places = places_in_tile(page->weak, tile);
	u32 row;

	if (!whole) {
		places.first = place_of_row(page->weak, tile, __ffs64(rows));
		places.end = place_of_row(page->weak, tile, fls64(rows));
	}
	follow(io->weightless ? NULL : io, page, tile, places);
	if (io->weightless) {
		pcm_for_each_bit(row, rows)
			bound_weightless_write(page, tile * PCM_TILE_ROWS + row);
		return;
	}
	page->weak->tiles[tile].resets += resets;
	if (whole)
		page->weak->tiles[tile].writes++;
	else
		pcm_for_each_bit(row, rows)
			bound_write(page, tile * PCM_TILE_ROWS + row, U8_MAX);
}

void pcm_weak_note_levels(struct pcm_io *io, struct pcm_page *page, u32 row, u8 words,
			  const u64 *changed, const u64 *lowered)
{
	const u32 extra = io->env->config.reset_wear - 1;
	const struct places places = places_in_row(page->weak, row);
	struct pcm_weak *weak = page->weak;

	for (u32 at = places.first; at < places.end; at++) {
		u32 cell = pcm_weak_list(weak)[at] % PCM_ROW_BITS, k;

		pcm_for_each_bit(k, pcm_bit(changed, cell) + extra * pcm_bit(lowered, cell))
			add(io, weak, k, at / 64, BIT_ULL(at % 64));
	}
	bound_write(page, row, words);
	weak->tiles[row / PCM_TILE_ROWS].resets += pcm_words_weight(changed, PCM_ROW_WORDS) +
						   extra * pcm_words_weight(lowered, PCM_ROW_WORDS);
}

static u64 count_at(const struct pcm_weak *weak, u32 place)
{
	u64 count = 0;

	for (u32 k = 0; k < depth_of(weak); k++)
		count |= (u64)pcm_bit(plane_of(weak, k), place) << k;
	return count + (pcm_bit(carries_of(weak), place) << PCM_WEAK_LOW_PLANES);
}

/* A two-level cell's flips are twice its resets, plus its @value. */
static struct pcm_weak_count unlisted_resets(const struct pcm_page *page, u32 row, bool value)
{
	const struct pcm_medium *medium = page->medium;
	const u32 tile = row / PCM_TILE_ROWS;
	u64 bound = bound_of(page, row);
	u64 most = medium->levels > 2 ? bound * medium->env->config.reset_wear :
					(bound - value) / 2;

	return (struct pcm_weak_count){
		.likely = min(page->weak->tiles[tile].resets / medium->tile_cells[tile], most),
		.most = most,
		.known = !most,
	};
}

struct pcm_weak_count pcm_weak_resets(const struct pcm_page *page, u32 cell)
{
	const struct places places = places_in_row(page->weak, cell / PCM_ROW_BITS);

	for (u32 at = places.first; at < places.end; at++) {
		if (pcm_weak_list(page->weak)[at] == cell % PCM_TILE_BITS) {
			u64 count = count_at(page->weak, at);

			return (struct pcm_weak_count){ count, count, true };
		}
	}
	return unlisted_resets(page, cell / PCM_ROW_BITS, pcm_cell_value(page, cell));
}

u64 pcm_weak_row_resets(const struct pcm_page *page, u32 row)
{
	const struct pcm_weak_count unlisted = unlisted_resets(page, row, 0);
	u64 most = unlisted.likely;
	struct places places;

	if (!page->weak->unsure)
		return unlisted.most;
	places = places_in_row(page->weak, row);
	for (u32 at = places.first; at < places.end; at++)
		most = max(most, count_at(page->weak, at));
	return most;
}

u64 pcm_weak_most_resets(const struct pcm_page *page)
{
	u64 most = 0;

	for (u32 row = 0; row < page->medium->rows; row++)
		most = max(most, unlisted_resets(page, row, 0).most);
	return most;
}

void pcm_weak_lose_track(struct pcm_io *io, struct pcm_page *page, u32 cell)
{
	struct pcm_event event = pcm_event(PCM_EVENT_UNSURE);

	if (page->weak->unsure)
		return;
	page->weak->unsure = true;
	pcm_count(io, PCM_PAGES_UNSURE, 1);
	event.page = page->index;
	event.cell = pcm_cell_number(page->medium, cell);
	pcm_notify(io->env, &event);
}
