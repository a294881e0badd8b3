// SPDX-License-Identifier: GPL-2.0
#include "core/recover/raw.h"

/* Bit i tells whether byte i of @word is not zero. */
static u64 gather_bytes(u64 word)
{
	return pcm_nonzero_bytes(word) * 0x0102040810204080ULL >> 56;
}

u32 pcm_raw_write(struct pcm_scheme *scheme, struct pcm_io *io, u32 index, const u64 *data,
		  u64 *vector)
{
	struct pcm_page *page = pcm_medium_page(scheme->medium, io, index);
	u64 wrong_rows = pcm_cells_program_rows(io, page, PCM_DATA_TILE, U64_MAX, data);
	const u64 *cells = pcm_cells_at(page, 0);
	u32 row, found = 0;

	pcm_page_count_write(io, page);
	pcm_count_medium_bytes(io, PCM_PAGE_SIZE);
	pcm_count_line_reads(io, PCM_TILE_ROWS);
	/* A row is 64 bytes, and so one word of the vector. */
	pcm_for_each_bit(row, wrong_rows) {
		u32 first = row * PCM_ROW_WORDS;
		u64 wrong = 0;

		for (u32 i = 0; i < PCM_ROW_WORDS; i++)
			wrong |= gather_bytes(cells[first + i] ^ data[first + i]) << 8 * i;
		found += hweight64(wrong & ~vector[row]);
		vector[row] |= wrong;
	}
	return found;
}

u32 pcm_raw_probe(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u64 *buffer, u64 *vector)
{
	const u64 *cells = pcm_cells_at(pcm_medium_page(scheme->medium, io, page), 0);

	for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
		buffer[i] = ~cells[i];
	return pcm_raw_write(scheme, io, page, buffer, vector);
}
