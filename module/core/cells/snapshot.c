// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/cells/observer.h"
#include "core/cells/snapshot.h"
#include "core/cells/weak/snapshot.h"

/* Far more than any lifetime needs, and few enough that a count cannot overflow. */
#define MAX_PLANES 58
#define MAX_COUNT BIT_ULL(60)

/* Pending bits are added in on the way, so the format knows nothing of them. */
static void stream_counters(struct pcm_stream *stream, struct pcm_wear *wear)
{
	for (u32 row = 0; row < wear->rows && !stream->error; row++) {
		u64 carry[PCM_ROW_WORDS] = {}, bits[PCM_ROW_WORDS];
		u32 planes = stream->loading ? 0 : pcm_wear_row_depth(wear, row);

		pcm_stream_u32(stream, &planes, MAX_PLANES);
		for (u32 k = 0; k < planes; k++) {
			if (!stream->loading)
				pcm_wear_export(wear, row, k, carry, bits);
			pcm_stream_bytes(stream, bits, sizeof(bits));
			if (stream->loading && !stream->error)
				pcm_wear_import(wear, stream->io, row, k, bits);
		}
	}
}

static void stream_tile(struct pcm_stream *stream, struct pcm_page *page, u32 index)
{
	const u64 *mortal = page->medium->mortal + index * PCM_TILE_WORDS;
	struct pcm_tile *tile = &page->tiles[index];
	bool has_deadlines = tile->deadlines;
	u64 stuck_rows = tile->stuck_rows;
	u32 rows = tile->wear.rows;

	pcm_stream_bytes(stream, tile->wear.cells, rows * PCM_ROW_SIZE);
	stream_counters(stream, &tile->wear);

	pcm_stream_u64(stream, &stuck_rows, pcm_mask(rows));
	if (stream->loading)
		pcm_stuck_grow(stream->io, page, tile, stuck_rows);
	if (stuck_rows)
		pcm_stream_bytes(stream, tile->stuck, pcm_stuck_size(tile));

	if (page->weak)
		pcm_stream_bool(stream, &has_deadlines);
	if (has_deadlines && !tile->deadlines)
		pcm_margins_split(stream->io, tile);
	for (u32 row = 0; row < rows; row++) {
		const u64 *stuck = pcm_stuck_mask(tile, row);
		u32 margin = pcm_margin(tile, row);

		for (u32 i = 0; stuck && i < PCM_ROW_WORDS; i++)
			pcm_stream_require(stream, !(stuck[i] & ~mortal[row * PCM_ROW_WORDS + i]),
					   "a cell that cannot fail is stuck");
		pcm_stream_u32(stream, &margin, U32_MAX);
		pcm_stream_require(stream, margin, "a row has no margin");
		pcm_margin_set(tile, row, margin);
		if (!pcm_words_zero(tile->wear.cells + row * PCM_ROW_WORDS, PCM_ROW_WORDS))
			tile->used_rows |= BIT_ULL(row);
	}
}

/* Schemes use what they read as indices, and count on both of these. */
static void check_cells(struct pcm_stream *stream, const struct pcm_page *page)
{
	const struct pcm_medium *medium = page->medium;
	u64 padding = 0, top_level = 0;

	for (u32 word = 0; word < medium->rows * PCM_ROW_WORDS; word++) {
		u64 cells = *pcm_cells_at(page, word);

		padding |= cells & ~medium->existing[word];
		top_level |= cells & (cells >> 1) & PCM_EVEN_BITS;
	}
	pcm_stream_require(stream, !padding, "a cell that does not exist has a value");
	pcm_stream_require(stream, medium->levels != 3 || !top_level, "a cell has a fourth level");
}

/* Writes skip work on the strength of these. */
static void check_fault_counts(struct pcm_stream *stream, const struct pcm_page *page)
{
	u32 all = 0, in_data = 0;

	for (u32 row = 0; row < page->medium->rows; row++) {
		u64 stuck[PCM_ROW_WORDS];

		all += pcm_cells_stuck(page, row * PCM_ROW_WORDS, PCM_ROW_WORDS, stuck);
		in_data = row < page->medium->data_rows ? all : in_data;
	}
	pcm_stream_require(stream, all == page->stuck_cells && in_data == page->stuck_data_cells,
			   "a page's count of stuck cells is wrong");
}

/* The cells in rising order, and then PCM_NONE. In format 1 every fault counts as found. */
static void save_unfound(struct pcm_stream *stream, const struct pcm_page *page)
{
	u32 cells = page->medium->rows * PCM_ROW_BITS, cell, bit;

	for (u32 word = 0; page->unfound_cells && word < cells / 64; word++) {
		u64 stuck;

		pcm_cells_stuck(page, word, 1, &stuck);
		pcm_for_each_bit(bit, stuck & ~pcm_found_in_word(page, word)) {
			cell = word * 64 + bit;
			pcm_stream_index(stream, &cell, cells);
		}
	}
	cell = PCM_NONE;
	pcm_stream_index(stream, &cell, cells);
}

static void load_unfound(struct pcm_stream *stream, struct pcm_page *page)
{
	while (stream->version > 1) {
		u32 cell = PCM_NONE;

		pcm_stream_index(stream, &cell, page->medium->rows * PCM_ROW_BITS);
		if (cell == PCM_NONE ||
		    !pcm_stream_require(stream,
					pcm_found_in_word(page, cell / 64) >> cell % 64 & 1 &&
						page->unfound_cells < page->stuck_cells,
					"a fault that is yet to be found does not exist"))
			return;
		pcm_cell_hide(stream->io, page, cell);
	}
}

static void stream_page(struct pcm_stream *stream, u32 index, void *entry, void *context)
{
	struct pcm_medium *medium = context;
	struct pcm_page *page = stream->loading ? pcm_page_alloc(medium, stream->io, index, entry) :
						  pcm_medium_peek(medium, index);

	pcm_stream_u64(stream, &page->writes, MAX_COUNT);
	pcm_stream_u64(stream, &page->aged_flips, MAX_COUNT);
	pcm_stream_u32(stream, &page->stuck_cells, medium->rows * PCM_ROW_BITS);
	pcm_stream_u32(stream, &page->stuck_data_cells, medium->data_cells);
	pcm_stream_u32(stream, &page->met_faults, page->stuck_cells);
	for (u32 i = 0; i < medium->tiles; i++)
		stream_tile(stream, page, i);
	if (page->weak)
		pcm_weak_stream(page, stream);
	if (stream->loading) {
		check_cells(stream, page);
		check_fault_counts(stream, page);
	}
	if (medium->env->config.drift.guard) {
		pcm_stream_u64(stream, &page->drifted_at, PCM_MAX_CLOCK);
		pcm_stream_u64(stream, &page->written_at, page->drifted_at);
	}
	if (stream->loading)
		load_unfound(stream, page);
	else
		save_unfound(stream, page);
}

void pcm_medium_stream(struct pcm_medium *medium, struct pcm_stream *stream)
{
	u32 rows = medium->rows;

	pcm_stream_u32(stream, &rows, U32_MAX);
	pcm_stream_require(stream, rows == medium->rows, "its pages do not fit its settings");
	pcm_stream_table(stream, &medium->pages, stream_page, medium);
}
