/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Line remapping: a line that its scheme cannot hold gets help from cells elsewhere on the chip.
 *
 * A scheme or a policy attaches a remapper when it starts. Every line then has a mark, which is a
 * few more cells. When a write to a line fails, the line is marked for good, and from then on its
 * reads and writes go to the remapper. Its page fails only if the remapper does.
 *
 * Invariants: a cell that one line has borrowed serves no other; a page that lends cells is
 * retired, and is touched only through the remapper.
 * Locking: the caller owns the marked line's page. One mutex guards all borrowed cells and the
 * remapper's state; it is taken after the lane, and before a fail cache's lock.
 */
#ifndef PCM_RECOVER_REMAP_REMAP_H
#define PCM_RECOVER_REMAP_REMAP_H

#include "core/recover/remap/spares.h"

struct pcm_remap_wear;

/**
 * struct pcm_remap_ops - a remapper, which serves the lines that have outgrown their scheme
 * @mark_cells: Cells in each line's mark, from 1 to 3. It is set if at least half of them are.
 * @read: Decodes a marked line into ``pattern``, which holds its raw cells. Returns 0 or -EIO.
 * @write: Stores and verifies the pattern, with the help that the line has now. Returns 0, or
 *	-EIO if that is not enough. A line may be marked and have no help yet.
 * @extend: Gives the line more help, or other help, after which @write is tried again. It must
 *	use something up, so that the tries end, and must keep every other line's data. Returns 0,
 *	-ENOSPC if there is nothing left to give, or -EIO if the line is beyond help.
 * @wear: For fast-forward. Names the cells that writes to the line wear, with the functions of
 *	remap/wear.h. It may look at which cells are stuck. Without it, fast-forward refuses the
 *	disk.
 * @make_room: Optional. For fast-forward, after -ENOSPC, with the disk exclusive and without the
 *	mutex. Returns whether the line should try again; if not, its page is given up.
 * @borrower: Optional. Returns the page that has borrowed a line of a retired page, or
 *	%PCM_NONE. Needed if lines are lent by other means than ``spares``. The disk is exclusive.
 * @stream: Optional. Saves or loads what changes, other than ``spares`` and ``store``.
 * @storage: Optional. Adds what it stores, other than marks, ``spares`` and ``store``, to a
 *	&struct pcm_storage.
 * @exit: Optional. Called once, after all I/O.
 *
 * The first four run under the mutex. Each access to cells outside the line must be counted with
 * pcm_remap_count_access().
 */
struct pcm_remap_ops {
	u32 mark_cells;
	int (*read)(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern);
	int (*write)(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern);
	int (*extend)(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern);
	void (*wear)(struct pcm_remap *remap, const struct pcm_line *home,
		     struct pcm_remap_wear *wear);
	bool (*make_room)(struct pcm_remap *remap, const struct pcm_line *home);
	u32 (*borrower)(const struct pcm_remap *remap, u32 page, u32 line);
	void (*stream)(struct pcm_remap *remap, struct pcm_stream *stream);
	void (*storage)(const struct pcm_remap *remap, struct pcm_storage *storage);
	void (*exit)(struct pcm_remap *remap);
};

struct pcm_remap {
	const struct pcm_remap_ops *ops;
	void *state;
	struct pcm_scheme *scheme;
	struct mutex lock; /* see above */
	size_t buffers;
	/* Of fast-forward, in a cell's mean life. A design whose help lasts long may lower it. */
	u32 steps_per_life;
	struct pcm_spares spares; /* for a design that calls pcm_spares_init() */
	struct pcm_medium store; /* for one that calls pcm_remap_add_store() */
};

/* For designs. */

/* Sets ``scheme->remap``, from a scheme's or a policy's init. Returns as those do. */
int pcm_remap_attach(struct pcm_scheme *scheme, const struct pcm_remap_ops *ops, void *state,
		     struct pcm_text *err);

/* Gives the remapper @rows rows of cells of its own, and charges the lines for them. */
int pcm_remap_add_store(struct pcm_remap *remap, u32 rows);

/* The store's pages are numbered after the chip's, so that their cells have lives of their own. */
static inline struct pcm_page *pcm_store_page(struct pcm_remap *remap, struct pcm_io *io, u32 row)
{
	return pcm_medium_page(&remap->store, io, remap->scheme->pages + row / PCM_TILE_ROWS);
}

static inline u32 pcm_store_word(u32 row)
{
	return row % PCM_TILE_ROWS * PCM_ROW_WORDS;
}

/* Room for a pattern; @which is 0 or 1. */
static inline u64 *pcm_remap_buffer(const struct pcm_remap *remap, struct pcm_io *io, u32 which)
{
	return (u64 *)pcm_scratch(io, remap->buffers) + which * remap->scheme->words;
}

/* Each starts with a read. Cells that it goes on to program are counted by the medium. */
static inline void pcm_remap_count_access(const struct pcm_line *home)
{
	pcm_count(home->io, PCM_EXTRA_ACCESSES, !home->io->weightless);
	pcm_count_line_reads(home->io, DIV_ROUND_UP(home->scheme->data.words, PCM_ROW_WORDS));
}

/* Bit i is set if line i is marked. */
static inline u64 pcm_page_marks(const struct pcm_scheme *scheme, const struct pcm_page *page)
{
	u64 copy[3] = {};

	if (likely(!scheme->marks.words))
		return 0;
	for (u32 i = 0; i < scheme->marks.words; i++)
		copy[i] = *pcm_cells_at(page, scheme->marks.first + i);
	if (scheme->marks.words < 3)
		return copy[0] | copy[1];
	return (copy[0] & copy[1]) | (copy[2] & (copy[0] | copy[1]));
}

static inline bool pcm_line_is_marked(const struct pcm_line *line)
{
	return pcm_page_marks(line->scheme, line->page) >> line->index & 1;
}

/* Returns whether the line now reads as marked. */
bool pcm_line_mark(const struct pcm_line *line);

/* For the controller. These take the mutex, and @patterns is the whole page's. */

int pcm_remap_read_lines(const struct pcm_line *any, u64 lines, u64 *patterns);
int pcm_remap_write_lines(const struct pcm_line *any, u64 lines, const u64 *patterns);
/* Marks a line if need be, and stores its pattern. Returns 0, or the error of ->extend. */
int pcm_remap_write(const struct pcm_line *home, const u64 *pattern);
/* The same for a line that has failed in a way that this pattern need not show. */
int pcm_remap_extend(const struct pcm_line *home, const u64 *pattern);

void pcm_remap_stream(struct pcm_remap *remap, struct pcm_stream *stream);
void pcm_remap_storage(const struct pcm_remap *remap, struct pcm_storage *storage);
void pcm_remap_exit(struct pcm_remap *remap);

#endif
