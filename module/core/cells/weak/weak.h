/* SPDX-License-Identifier: GPL-2.0 */
/*
 * count=weak: real writes are counted only for a list of each page's weakest cells.
 *
 * Their resets are kept here, and not in the planes, which then hold only fast-forwarded wear.
 * Until a page's first reset every count is zero, so the list is not chosen until then.
 *
 * A cell that is not listed flips at most once in each write to its word, which bounds its count.
 * While no such bound reaches a lifetime, the page is sure: its faults are those of count=all.
 * After that it is unsure for good, and says so. The cells that are not listed are then taken to
 * wear at the mean rate of their tile.
 *
 * Multi-level cells keep their wear where two-level cells keep their resets.
 * Locking: the caller owns the page.
 */
#ifndef PCM_CELLS_WEAK_WEAK_H
#define PCM_CELLS_WEAK_WEAK_H

#include "core/cells/page.h"

/*
 * These planes of the counts share a block with the list, and the others come as they are needed.
 * Carries out of them wait in that block too, until a cell has a second, so most writes touch
 * no other.
 */
#define PCM_WEAK_LOW_PLANES 3

struct pcm_weak_tile {
	u64 writes; /* the bound that its rows have in common */
	u64 resets; /* of all its cells together */
	u16 first, end; /* its part of the list */
};

struct pcm_weak_row {
	u8 writes; /* the rest of its bound */
	u8 unspent; /* the words that may be written once more within that bound */
};

/* A plane has one bit for each place in the list. */
struct pcm_weak {
	u64 *low; /* the cells' values, the low planes, their carries, and the list; or NULL */
	u64 *high;
	u8 words; /* of a plane */
	u8 high_planes;
	bool unsure;
	struct pcm_weak_tile tiles[]; /* and then the rows */
};

static inline size_t pcm_weak_size(const struct pcm_medium *medium)
{
	return ALIGN(sizeof(struct pcm_weak) + medium->tiles * sizeof(struct pcm_weak_tile) +
			     medium->rows * sizeof(struct pcm_weak_row),
		     sizeof(u64));
}

static inline struct pcm_weak_row *pcm_weak_rows(const struct pcm_page *page)
{
	return (struct pcm_weak_row *)(page->weak->tiles + page->medium->tiles);
}

static inline size_t pcm_weak_list_offset(const struct pcm_weak *weak)
{
	return (2 + PCM_WEAK_LOW_PLANES) * weak->words * sizeof(u64);
}

/* Cells by their place in their tile, in order of row. */
static inline u16 *pcm_weak_list(const struct pcm_weak *weak)
{
	return (void *)weak->low + pcm_weak_list_offset(weak);
}

static inline size_t pcm_weak_low_size(const struct pcm_page *page)
{
	return pcm_weak_list_offset(page->weak) + page->medium->weak_cells * sizeof(u16);
}

static inline bool pcm_weak_is_counting(const struct pcm_page *page)
{
	return page->weak && page->weak->low;
}

/* So that it comes in from memory while the cells are being written. This covers the default. */
static inline void pcm_weak_prefetch(const struct pcm_page *page)
{
	pcm_prefetch(page->weak->low, 8 * PCM_ROW_SIZE);
}

/* Makes room for an empty list. */
void pcm_weak_alloc(struct pcm_io *io, struct pcm_page *page);
/* Chooses the list. It must come before the page's first reset. */
void pcm_weak_start(struct pcm_io *io, struct pcm_page *page);
void pcm_weak_free(struct pcm_env *env, struct pcm_page *page);

/* Notes the listed cells' present values, and counts nothing. */
void pcm_weak_read_values(struct pcm_page *page);
/* For snapshots: one @word of plane @k of the whole counts, and the planes that they need. */
u64 pcm_weak_export(const struct pcm_weak *weak, u32 k, u32 word);
u32 pcm_weak_depth(const struct pcm_weak *weak);
void pcm_weak_import(struct pcm_io *io, struct pcm_weak *weak, u32 k, u32 word, u64 bits);

/*
 * One of these must follow each change to two-level cells: to some @words of one @row of the page,
 * or to some @rows of one tile. The change held so many @resets.
 */
void pcm_weak_note_row(struct pcm_io *io, struct pcm_page *page, u32 row, u8 words, u64 resets);
void pcm_weak_note_rows(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 rows, u64 resets);
/* And this one each counted change to multi-level cells. The masks cover the @row. */
void pcm_weak_note_levels(struct pcm_io *io, struct pcm_page *page, u32 row, u8 words,
			  const u64 *changed, const u64 *lowered);

/* What real writes have done to one cell. If it is @known, the two counts are equal. */
struct pcm_weak_count {
	u64 likely, most;
	bool known;
};

/* These three need a page that is counting. */
struct pcm_weak_count pcm_weak_resets(const struct pcm_page *page, u32 cell);
/* No cell of the page's @row is judged by a higher count. */
u64 pcm_weak_row_resets(const struct pcm_page *page, u32 row);
/* No cell of the page has had more. */
u64 pcm_weak_most_resets(const struct pcm_page *page);

/* Makes the page unsure. The first time, it counts that and sends the event. */
void pcm_weak_lose_track(struct pcm_io *io, struct pcm_page *page, u32 cell);

#endif
