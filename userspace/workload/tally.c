// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "workload/builder.h"
#include "workload/memory.h"
#include "workload/tally.h"

#define CHUNK_PAGES 16
#define BATCH 32
/* Following each bit takes 20 KiB a page. Hot pages, where it tells, tend to come early. */
#define MOST_PAGES_BY_BIT 2048
#define SECTOR_ROWS 8
#define SECTOR_BYTES (SECTOR_ROWS * PCM_ROW_SIZE)
#define SECTORS (PROFILE_ROWS / SECTOR_ROWS)

/* A row whose data the trace gives. The next pass starts from what this one leaves. */
struct known_row {
	u64 first[PCM_ROW_WORDS], now[PCM_ROW_WORDS];
	u64 seen[PCM_ROW_WORDS]; /* the bits that have been written */
	u64 changes;
	u32 depth;
	u64 planes[]; /* as in struct row_flips */
};

/* A page whose digests are followed, but not its bits. A new digest counts as random data. */
struct known_sectors {
	u64 first[SECTORS], now[SECTORS]; /* seeds; 0 for a sector that has not been written */
};

/* Writes of zeros, which go to the medium though they are none of the host's bytes. */
struct zeros {
	u64 writes, bytes;
};

struct discard_tally {
	struct zeros certain;
	/* Before the page's first write. They count if the pass leaves it with data. */
	struct zeros early;
};

struct page_tally {
	u64 writes, bytes;
	u64 *parts; /* random writes to each sector or, if @by_row, each row; of less than a page */
	struct known_row **rows;
	struct known_sectors *sectors;
	struct discard_tally *discards; /* NULL until one has had the disk write zeros */
	u64 partial_writes; /* those in @parts or @rows */
	u8 flags;
	u8 filled; /* sectors that are not zeros in the cells, which a discard leaves alone */
	u8 settled; /* the other sectors still hold what the last pass left */
	u8 zeroed_first; /* by a discard, before they were settled */
	u8 first_sectors; /* of the first write */
	bool by_row : 1, opens_with_discard : 1;
};

struct chunk {
	/*
	 * Once a page is full, a write of all of it with random data only needs counting. That is
	 * done here, which spares a cache miss: 1 more than such writes, or 0 if it is not full.
	 */
	u8 rewrites[CHUNK_PAGES];
	u32 arrivals[CHUNK_PAGES];
};

struct tally {
	/* A page's arrival is 1 for the first that was touched, and so on; 0 if it has not been. */
	u32 *chunk_of; /* for each CHUNK_PAGES of the largest disk: its place in @chunks, or 0 */
	struct chunk *chunks;
	struct page_tally *pages; /* by arrival */
	u32 chunk_count, pages_by_bit;
	u64 end; /* of the highest access, in bytes */
	u64 ragged_writes;
	u32 held, arrivals;
	u32 *peaks; /* the most pages held from each arrival until the next */
	struct access batch[BATCH]; /* yet to be counted */
	u32 batched;
};

struct tally *tally_new(void)
{
	struct tally *tally = new_array(struct tally, 1);

	tally->chunk_of = new_array(u32, PCM_MAX_SIZE / PCM_PAGE_SIZE / CHUNK_PAGES);
	append_to(tally->chunks, tally->chunk_count, (struct chunk){});
	return tally;
}

static struct chunk *touch_chunk(struct tally *tally, u32 index)
{
	u32 *chunk = &tally->chunk_of[index / CHUNK_PAGES];

	if (!*chunk) {
		*chunk = tally->chunk_count;
		append_to(tally->chunks, tally->chunk_count, (struct chunk){});
	}
	return &tally->chunks[*chunk];
}

/* Returns page @i of @chunk, with all its writes. */
static struct page_tally *touch(struct tally *tally, struct chunk *chunk, u32 i)
{
	u32 rewrites = chunk->rewrites[i] - !!chunk->rewrites[i];
	struct page_tally *page;

	if (!chunk->arrivals[i]) {
		tally->pages = grown(tally->pages, tally->arrivals, sizeof(*tally->pages));
		tally->pages[tally->arrivals] = (struct page_tally){};
		append_to(tally->peaks, tally->arrivals, tally->held);
		chunk->arrivals[i] = tally->arrivals;
	}
	page = &tally->pages[chunk->arrivals[i] - 1];
	page->writes += rewrites;
	page->bytes += rewrites * PCM_PAGE_SIZE;
	chunk->rewrites[i] = 0;
	return page;
}

static void count_by_row(struct page_tally *page)
{
	u64 *rows = new_array(u64, PROFILE_ROWS);

	for (u32 row = 0; page->parts && row < PROFILE_ROWS; row++)
		rows[row] = page->parts[row / SECTOR_ROWS];
	free(page->parts);
	page->parts = rows;
	page->by_row = true;
}

static void add_random_part(struct tally *tally, struct page_tally *page, u32 start, u32 end)
{
	u32 unit = SECTOR_BYTES;

	if ((start | end) % unit && !page->by_row)
		count_by_row(page);
	if (!page->parts)
		page->parts = must_have(calloc(SECTORS, sizeof(u64)));
	if (page->by_row)
		unit = PCM_ROW_SIZE;
	for (u32 i = start / unit; i * unit < end; i++)
		page->parts[i]++;
	tally->ragged_writes += (start | end) % PCM_ROW_SIZE != 0;
}

static struct known_row *add_flips(struct known_row *row, u64 *flips)
{
	row->changes += !pcm_words_zero(flips, PCM_ROW_WORDS);
	for (u32 k = 0; !pcm_words_zero(flips, PCM_ROW_WORDS); k++) {
		if (k == row->depth) {
			row->depth++;
			row = must_have(realloc(row, sizeof(*row) + row->depth * PCM_ROW_SIZE));
			memset(row->planes + k * PCM_ROW_WORDS, 0, PCM_ROW_SIZE);
		}
		for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
			row->planes[k * PCM_ROW_WORDS + i] ^= flips[i];
			flips[i] &= ~row->planes[k * PCM_ROW_WORDS + i];
		}
	}
	return row;
}

static struct known_row *add_row_data(struct known_row *row, u32 at, u32 len, const u8 *data)
{
	u64 bits[PCM_ROW_WORDS] = {}, covered[PCM_ROW_WORDS] = {}, flips[PCM_ROW_WORDS];

	row = row ?: must_have(calloc(1, sizeof(*row)));
	memcpy((u8 *)bits + at, data, len);
	memset((u8 *)covered + at, 0xff, len);
	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		flips[i] = (bits[i] ^ row->now[i]) & covered[i] & row->seen[i];
		row->first[i] |= bits[i] & ~row->seen[i];
		row->now[i] = (row->now[i] & ~covered[i]) | bits[i];
		row->seen[i] |= covered[i];
	}
	return add_flips(row, flips);
}

static void add_data(struct page_tally *page, u32 start, u32 end, const u8 *data)
{
	if (!page->rows)
		page->rows = new_array(struct known_row *, PROFILE_ROWS);
	while (start < end) {
		u32 row = start / PCM_ROW_SIZE, at = start % PCM_ROW_SIZE;
		u32 len = min_t(u32, end - start, PCM_ROW_SIZE - at);

		page->rows[row] = add_row_data(page->rows[row], at, len, data);
		start += len;
		data += len;
	}
}

static void change_sector(struct tally *tally, struct page_tally *page, u32 sector, u64 seed)
{
	struct known_sectors *known = page->sectors;

	if (known->now[sector] && known->now[sector] != seed)
		add_random_part(tally, page, sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
	known->first[sector] = known->first[sector] ?: seed;
	known->now[sector] = seed;
}

/* @start is @done bytes into the access. */
static void add_contents(struct tally *tally, struct page_tally *page, u32 start, u32 end,
			 const struct access *access, u64 done)
{
	u64 buffer[PCM_PAGE_WORDS];

	if (!access->digest_sectors || page->rows || tally->pages_by_bit < MOST_PAGES_BY_BIT) {
		tally->pages_by_bit += !page->rows;
		add_data(page, start, end, access_data(access, done, end - start, buffer));
		return;
	}
	page->sectors = page->sectors ?: must_have(calloc(1, sizeof(*page->sectors)));
	for (u32 at = start; at < end; at += SECTOR_BYTES)
		change_sector(tally, page, at / SECTOR_BYTES,
			      access_sector_seed(access, done + at - start) | 1);
}

/* The first write after a discard stores a whole page, with zeros over what was there. */
static void add_zeroing(struct tally *tally, struct page_tally *page, u8 sectors)
{
	u32 sector;

	pcm_for_each_bit(sector, (u64)sectors)
		add_random_part(tally, page, sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
}

static u8 sectors_reached(u32 start, u32 end)
{
	return pcm_mask(DIV_ROUND_UP(end, SECTOR_BYTES)) & ~pcm_mask(start / SECTOR_BYTES);
}

static struct discard_tally *discards_of(struct page_tally *page)
{
	page->discards = page->discards ?: must_have(calloc(1, sizeof(*page->discards)));
	return page->discards;
}

/* For a write of @len bytes that stores a whole page. */
static void add_padding(struct page_tally *page, u32 len)
{
	if (len < PCM_PAGE_SIZE)
		discards_of(page)->certain.bytes += PCM_PAGE_SIZE - len;
}

static void add_write(struct tally *tally, struct page_tally *page, u32 start, u32 end,
		      const struct access *access, u64 done)
{
	u8 sectors = sectors_reached(start, end);

	if (!(page->flags & PCM_RECORDED_HELD)) {
		u32 *peak = &tally->peaks[tally->arrivals - 1];

		if (!page->writes) {
			page->first_sectors = sectors;
			page->opens_with_discard = page->flags & PCM_RECORDED_DISCARDED;
		}
		if (page->flags & PCM_RECORDED_DISCARDED) {
			add_padding(page, end - start);
			page->settled = U8_MAX;
		}
		add_zeroing(tally, page, page->filled & ~sectors);
		page->filled = 0;
		page->flags |= PCM_RECORDED_HELD;
		tally->held++;
		*peak = max(*peak, tally->held);
	}
	page->filled |= sectors;
	page->settled |= sectors;
	page->writes++;
	page->bytes += end - start;
	page->partial_writes += access->has_data || end - start < PCM_PAGE_SIZE;
	if (access->has_data)
		add_contents(tally, page, start, end, access, done);
	else if (end - start < PCM_PAGE_SIZE)
		add_random_part(tally, page, start, end);
}

/* Zeros over data flip as much as random data would, and zeros over zeros flip nothing. */
static void zero_part(struct tally *tally, struct page_tally *page, u32 start, u32 end)
{
	u8 sectors = sectors_reached(start, end);
	u32 sector;

	page->zeroed_first |= sectors & ~page->settled;
	page->settled |= sectors;
	pcm_for_each_bit(sector, (u64)(sectors & page->filled)) {
		u32 from = max_t(u32, start, sector * SECTOR_BYTES);
		u32 to = min_t(u32, end, (sector + 1) * SECTOR_BYTES);

		add_random_part(tally, page, from, to);
		page->filled &= ~((to - from == SECTOR_BYTES) << sector);
	}
}

/* Discarding a part of a page writes zeros there. */
static void add_discard(struct tally *tally, struct page_tally *page, u32 start, u32 end)
{
	bool held = page->flags & PCM_RECORDED_HELD;

	if (end - start == PCM_PAGE_SIZE) {
		tally->held -= held;
		page->flags = PCM_RECORDED_DISCARDED;
	} else if (held || !(page->flags & PCM_RECORDED_DISCARDED)) {
		struct zeros *zeros = held ? &discards_of(page)->certain :
					     &discards_of(page)->early;

		zeros->writes++;
		zeros->bytes += end - start;
		zero_part(tally, page, start, end);
	}
}

/* @len bytes of the access, from @done, all in one page. */
static void count_piece(struct tally *tally, const struct access *access, u64 done, u32 len)
{
	u32 index = (access->offset + done) / PCM_PAGE_SIZE, i = index % CHUNK_PAGES;
	u32 start = (access->offset + done) % PCM_PAGE_SIZE;
	struct chunk *chunk = touch_chunk(tally, index);
	struct page_tally *page;

	if (len == PCM_PAGE_SIZE && access->kind == ACCESS_WRITE && !access->has_data &&
	    chunk->rewrites[i] && chunk->rewrites[i] < U8_MAX) {
		chunk->rewrites[i]++;
		return;
	}
	page = touch(tally, chunk, i);
	if (access->kind == ACCESS_DISCARD)
		add_discard(tally, page, start, start + len);
	else
		add_write(tally, page, start, start + len, access, done);
	chunk->rewrites[i] = page->flags & PCM_RECORDED_HELD && page->filled == U8_MAX;
}

static void count(struct tally *tally, const struct access *access)
{
	u32 len;

	for (u64 done = 0; done < access->len; done += len) {
		len = min(access->len - done,
			  PCM_PAGE_SIZE - (access->offset + done) % PCM_PAGE_SIZE);
		count_piece(tally, access, done, len);
	}
}

static const struct chunk *chunk_at(const struct tally *tally, u64 offset)
{
	return &tally->chunks[tally->chunk_of[offset / PCM_PAGE_SIZE / CHUNK_PAGES]];
}

/* The page that a request which starts or ends at @offset covers in part, or NULL. */
static const struct page_tally *page_cut_at(const struct tally *tally, u64 offset)
{
	u32 arrival;

	if (!(offset % PCM_PAGE_SIZE))
		return NULL;
	arrival = chunk_at(tally, offset)->arrivals[offset / PCM_PAGE_SIZE % CHUNK_PAGES];
	return arrival ? &tally->pages[arrival - 1] : NULL;
}

/* Finding a page misses the cache at every step. Over a whole batch, a step's misses overlap. */
static void count_batch(struct tally *tally)
{
	const struct access *end = tally->batch + tally->batched, *access;
	const struct page_tally *cut[2 * BATCH];
	u32 cuts = 0;

	for (access = tally->batch; access < end; access++)
		__builtin_prefetch(&tally->chunk_of[access->offset / PCM_PAGE_SIZE / CHUNK_PAGES]);
	for (access = tally->batch; access < end; access++) {
		__builtin_prefetch(chunk_at(tally, access->offset));
		__builtin_prefetch(chunk_at(tally, access->offset + access->len - 1));
	}
	for (access = tally->batch; access < end; access++) {
		cut[cuts] = page_cut_at(tally, access->offset);
		cuts += !!cut[cuts];
		cut[cuts] = page_cut_at(tally, access->offset + access->len);
		cuts += !!cut[cuts];
	}
	for (u32 i = 0; i < cuts; i++) {
		__builtin_prefetch(&cut[i]->flags);
		__builtin_prefetch(cut[i]->parts);
	}
	for (access = tally->batch; access < end; access++)
		count(tally, access);
	tally->batched = 0;
}

void tally_add(struct tally *tally, const struct access *access)
{
	tally->end = max(tally->end, access->offset + access->len);
	if (access->kind != ACCESS_READ && access->len)
		tally->batch[tally->batched++] = *access;
	if (tally->batched == BATCH)
		count_batch(tally);
}

u64 tally_ragged_writes(struct tally *tally)
{
	count_batch(tally);
	return tally->ragged_writes;
}

/* The first write of the next pass flips what differs from the last write of this one. */
static struct known_row *close_the_loop(struct known_row *row)
{
	u64 flips[PCM_ROW_WORDS];

	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		flips[i] = row->first[i] ^ row->now[i];
	return add_flips(row, flips);
}

/* Counts the discards that write zeros among the page's writes. Returns its @stored. */
static u16 count_zeros(struct page_tally *page)
{
	const struct discard_tally *discards = page->discards;
	struct zeros zeros = discards->certain;
	u64 counted;

	if (page->flags & PCM_RECORDED_HELD || !page->writes) {
		zeros.writes += discards->early.writes;
		zeros.bytes += discards->early.bytes;
	}
	/* The host's bytes are the clock, so a page cannot have more writes than bytes. */
	counted = min(zeros.writes, page->bytes - page->writes);
	page->writes += counted;
	page->partial_writes += counted;
	page->flags |= counted < zeros.writes ? PROFILE_UNCOUNTED_DISCARDS : 0;
	if (!page->writes)
		return 0;
	return round(PROFILE_STORED_STEPS *
		     fmin((double)(page->bytes + zeros.bytes) / page->writes, PCM_PAGE_SIZE));
}

static void finish_page(struct builder *builder, u32 index, struct page_tally *page)
{
	u16 stored = page->discards ? count_zeros(page) : 0;
	struct pcm_recorded_page counts = { index, page->flags, page->writes, page->bytes };
	struct row_flips flips[PROFILE_ROWS] = {};

	for (u32 i = 0; i < PROFILE_ROWS; i++) {
		struct known_row *row = page->rows ? page->rows[i] : NULL;
		u64 random = page->writes - page->partial_writes;

		if (page->parts)
			random += page->parts[page->by_row ? i : i / SECTOR_ROWS];
		if (row)
			page->rows[i] = row = close_the_loop(row);
		counts.changes[i] = min(random + (row ? row->changes : 0), page->writes);
		if (random || (page->sectors && page->sectors->now[i / SECTOR_ROWS]))
			counts.ones[i] = PCM_ROW_BITS / 2;
		if (row && !random) {
			flips[i] = (struct row_flips){ row->planes, row->depth, PCM_ROW_WORDS };
			counts.ones[i] = pcm_words_weight(row->now, PCM_ROW_WORDS);
		}
	}
	builder_add(builder, &counts, flips)->stored = stored;
	for (u32 i = 0; page->rows && i < PROFILE_ROWS; i++)
		free(page->rows[i]);
	free(page->rows);
	free(page->sectors);
	free(page->discards);
	free(page->parts);
}

/* What the next pass's first requests to the page do, besides what this one's did. */
static void add_return(struct tally *tally, struct page_tally *page)
{
	bool held = page->flags & PCM_RECORDED_HELD;
	u8 zeroed = held ? page->zeroed_first : 0;

	if (page->opens_with_discard || !held)
		zeroed |= ~page->first_sectors;
	add_zeroing(tally, page, page->filled & zeroed);
	if (page->writes && !page->opens_with_discard && !held)
		add_padding(page, __builtin_popcount(page->first_sectors) * SECTOR_BYTES);
	for (u32 i = 0; page->sectors && i < SECTORS; i++)
		change_sector(tally, page, i, page->sectors->first[i]);
}

/* In every later pass, a page that this one left with data holds it until its turn comes. */
static u32 most_held(const struct tally *tally)
{
	u32 waiting = tally->held, most = tally->held;

	for (u32 i = 0; i < tally->arrivals; i++) {
		waiting -= !!(tally->pages[i].flags & PCM_RECORDED_HELD);
		most = max(most, tally->peaks[i] + waiting);
	}
	return most;
}

void tally_finish(struct tally *tally, struct profile *profile)
{
	struct builder builder = { profile };
	u32 pages = DIV_ROUND_UP(tally->end, PCM_PAGE_SIZE);

	count_batch(tally);
	*profile = (struct profile){ .head.size = (u64)pages * PCM_PAGE_SIZE };
	for (u32 first = 0; first < pages; first += CHUNK_PAGES) {
		u32 place = tally->chunk_of[first / CHUNK_PAGES];
		struct chunk *chunk = &tally->chunks[place];

		for (u32 i = 0; place && i < CHUNK_PAGES; i++) {
			struct page_tally *page = chunk->arrivals[i] ? touch(tally, chunk, i) :
								       NULL;

			if (!page)
				continue;
			add_return(tally, page);
			finish_page(&builder, first + i, page);
		}
	}
	profile->head.most_held = most_held(tally);
	builder_finish(&builder);
	free(tally->pages);
	free(tally->chunk_of);
	free(tally->peaks);
	free(tally->chunks);
	free(tally);
}
