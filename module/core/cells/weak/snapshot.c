// SPDX-License-Identifier: GPL-2.0
#include "core/cells/weak/snapshot.h"
#include "core/cells/weak/weak.h"

/* Of counts, in every snapshot. */
#define FEWEST_PLANES 4
/* Far more than any run needs, and few enough that a count cannot overflow. */
#define MAX_MORE_PLANES 48
#define MAX_WRITES BIT_ULL(48)
#define MAX_RESETS BIT_ULL(62)

static void stream_list(struct pcm_stream *stream, struct pcm_page *page, u32 index)
{
	struct pcm_weak_tile *tile = &page->weak->tiles[index];
	const u32 first = index ? tile[-1].end : 0;
	u16 *list = pcm_weak_list(page->weak);
	u32 count = tile->end - tile->first;

	pcm_stream_u32(stream, &count, page->medium->weak_cells - first);
	tile->first = first;
	tile->end = first + count;
	for (u32 at = first; at < tile->end; at++) {
		u32 cell = list[at];

		pcm_stream_u32(stream, &cell, page->tiles[index].wear.rows * PCM_ROW_BITS - 1);
		list[at] = cell;
		pcm_stream_require(stream,
				   at == first ||
					   list[at - 1] / PCM_ROW_BITS <= cell / PCM_ROW_BITS,
				   "its weak cells are out of order");
	}
}

static void stream_bounds(struct pcm_stream *stream, struct pcm_page *page)
{
	const struct pcm_medium *medium = page->medium;
	struct pcm_weak_row *rows = pcm_weak_rows(page);

	for (u32 i = 0; i < medium->tiles; i++) {
		struct pcm_weak_tile *tile = &page->weak->tiles[i];

		pcm_stream_u64(stream, &tile->writes, MAX_WRITES);
		pcm_stream_require(stream, tile->writes || medium->levels > 2,
				   "a tile's cells have no bound");
		pcm_stream_u64(stream, &tile->resets, MAX_RESETS);
	}
	pcm_stream_bytes(stream, rows, medium->rows * sizeof(*rows));
	for (u32 row = 0; row < medium->rows; row++)
		pcm_stream_require(stream, rows[row].writes < U8_MAX, "a row's bound is too high");
}

static void stream_counts(struct pcm_stream *stream, struct pcm_weak *weak)
{
	u32 more_planes = max_t(u32, pcm_weak_depth(weak), FEWEST_PLANES) - FEWEST_PLANES;

	pcm_stream_u32(stream, &more_planes, MAX_MORE_PLANES);
	for (u32 k = 0; k < FEWEST_PLANES + more_planes; k++) {
		for (u32 word = 0; word < weak->words; word++) {
			u64 bits = pcm_weak_export(weak, k, word);

			pcm_stream_u64(stream, &bits, U64_MAX);
			if (stream->loading)
				pcm_weak_import(stream->io, weak, k, word, bits);
		}
	}
}

void pcm_weak_stream(struct pcm_page *page, struct pcm_stream *stream)
{
	struct pcm_weak *weak = page->weak;
	bool counting = pcm_weak_is_counting(page);

	pcm_stream_bool(stream, &counting);
	if (!counting)
		return;
	if (stream->loading)
		pcm_weak_alloc(stream->io, page);
	pcm_stream_bool(stream, &weak->unsure);
	for (u32 i = 0; i < page->medium->tiles; i++)
		stream_list(stream, page, i);
	stream_bounds(stream, page);
	stream_counts(stream, weak);
	if (stream->loading)
		pcm_weak_read_values(page);
}
