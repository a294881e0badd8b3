/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Recovery schemes: pattern -> cells, hiding the stuck ones.
 *
 * Invariants: after a write returns 0 the line decodes to its pattern, and every other
 * line that decoded correctly still does. A scheme learns of faults only by reading back
 * what it wrote, through the pcm_line_* functions, and keeps its metadata in cells.
 * Locking: the caller owns the whole page. State shared between pages needs its own lock.
 *
 * A page's cells, each part of each line starting on a word, and each area on a row:
 *
 *	data of every line | flags of every line | metadata of every line, then the page's
 *
 * Under a remapper the lines' marks follow; see remap/remap.h.
 */
#ifndef PCM_RECOVER_RECOVER_H
#define PCM_RECOVER_RECOVER_H

#include "core/cells/cells.h"
#include "core/common/storage.h"

/* Limit on each of a line's flags and metadata, summed over the page. */
#define PCM_MAX_EXTRA_BITS (4 * PCM_PAGE_BITS)

struct pcm_area {
	u32 first; /* word of the page */
	u32 words; /* per line */
};

struct pcm_scheme;

struct pcm_line {
	const struct pcm_scheme *scheme;
	struct pcm_io *io;
	struct pcm_page *page;
	u32 index;
};

struct pcm_forecast;
struct pcm_remap;

/**
 * struct pcm_scheme_ops - a recovery scheme, which hides a line's stuck cells
 * @kind: Its name and options.
 * @init: Optional. Called once, before any I/O. Sets ``meta_bits``, which is otherwise 0,
 *	and ``tolerance``.
 *	May point ``ops`` at another table, for a variant that an option selects. Returns 0,
 *	-ENOMEM, or -EINVAL from pcm_refuse().
 * @exit: Optional. Called once, after all I/O, even if @init failed.
 * @read: Turns the line's raw cells, given in ``pattern``, into its pattern. Returns 0 or
 *	-EIO. A scheme with no metadata may leave it out: the cells are then the pattern.
 * @write: Stores and verifies the pattern. Returns 0 only if the line now reads back as it,
 *	and otherwise -EIO. The line may have had its plain try.
 * @read_rows: Optional shortcut for the usual page, in which line i is row i of the first
 *	tile and its metadata word i of the second. Does exactly what @read would to the
 *	``marked`` lines, whose metadata is not blank. Needs ``blank_reads_plain``.
 * @write_rows: The same for @write and the ``lines`` given, in which it keeps those that it
 *	leaves to @write. Returns 0 or -EIO.
 * @mend_rows: Optional shortcut in place of @write_rows, for a scheme whose @write starts by
 *	programming the pattern as it is. That has been done. It does the rest for the ``marked``
 *	lines and for those that read back ``wrong``, reads no other line's pattern, and returns the
 *	lines that it leaves to @write. The page has 64 lines, but may have flags or wide metadata:
 *	ask pcm_has_usual_layout().
 * @forecast: Tells fast-forward how fast a line wears and how likely a write is to fail; see
 *	forecast.h. It must change nothing. Without it, fast-forward refuses the scheme.
 * @stream: Optional. Saves or loads the state that changes after @init, with the disk
 *	exclusive; see &struct pcm_stream.
 * @storage: Optional. Adds what it stores besides its metadata cells and fail cache to a
 *	&struct pcm_storage, for ``pcmctl plan``. Called while no I/O is in flight.
 *
 * The ops for lines run for many pages at once. The caller owns the page, through a lane or its
 * group, so only state that pages share needs a lock of its own.
 */
struct pcm_scheme_ops {
	struct pcm_kind kind;
	int (*init)(struct pcm_scheme *scheme, struct pcm_text *err);
	void (*exit)(struct pcm_scheme *scheme);
	int (*read)(const struct pcm_line *line, u64 *pattern);
	int (*write)(const struct pcm_line *line, const u64 *pattern);
	void (*read_rows)(const struct pcm_line *line, u64 marked, u64 *patterns);
	int (*write_rows)(const struct pcm_line *line, u64 *lines, u64 marked, const u64 *patterns);
	u64 (*mend_rows)(const struct pcm_line *line, u64 marked, u64 wrong, const u64 *patterns);
	void (*forecast)(struct pcm_forecast *forecast);
	void (*stream)(struct pcm_scheme *scheme, struct pcm_stream *stream);
	void (*storage)(const struct pcm_scheme *scheme, struct pcm_storage *storage);
};

struct pcm_scheme {
	const struct pcm_scheme_ops *ops;
	void *state;
	struct pcm_env *env;
	struct pcm_medium *medium;
	u32 pages;
	u32 lines; /* per page */
	u32 levels; /* of a cell; see multilevel.h if more than two */
	u32 body_bits, flag_bits; /* the two parts of a pattern */
	u32 bits, words; /* of a pattern; the bits that pad its last word are zero */
	struct pcm_area data, flags, meta, page_meta;
	size_t buffers, flag_image;
	struct pcm_fail_cache *fail_cache; /* if it has one */
	bool line_by_line; /* takes no shortcut; the tests compare the two ways */

	/* Set by ops->init. */
	u32 meta_bits; /* per line */
	u32 page_meta_bits;
	/* The faults that a line is sure to take. Left at PCM_NONE, no margin is reported. */
	u32 tolerance;
	/* They may lie in its metadata. Otherwise one there leaves the line no margin. */
	bool tolerates_meta_faults;
	/* While its metadata is all zeros, a line's cells are its pattern... */
	bool blank_reads_plain;
	/* ...and a write that knows of no fault programs the pattern, and is done if that verifies. */
	bool blank_writes_plain;
	/* Writing the pattern that a line already holds flips no cell, so no need to look first. */
	bool idempotent;
	/* What a write does depends on the writes to other pages. */
	bool shares_state;
	/* A read finds cells that have changed since the write. */
	bool corrects_drift;
	/* The forecast holds for any data: nothing flips but a cell, or its stand-in at its rate. */
	bool wears_cell_by_cell;
	/* The forecast is as good with a finite fail cache as with an ideal one. */
	bool forecasts_misses;
	/* A write that fails may first rewrite its lines hundreds of times, unseen by the forecast. */
	bool fails_slowly;
	/* The forecast gives up on lines that real writes would still store. */
	bool forecast_only;
	/* A write to one line may read or change another line of its page. */
	bool couples_lines;

	/* Set by pcm_remap_attach(), if the scheme or the policy calls it. */
	struct pcm_remap *remap;
	struct pcm_area marks; /* a word for each cell of a mark, with a bit for each line */
	u32 store_bits; /* the remapper's own cells, per line */
};

/* For the layer above, which reads and writes through patterns.h. */

int pcm_scheme_init(struct pcm_scheme *scheme, struct pcm_env *env, struct pcm_medium *medium,
		    u32 pages, u32 flag_bits, struct pcm_text *err);
void pcm_scheme_exit(struct pcm_scheme *scheme);

/* Before any page is used. Returns 0 or -ENOMEM. */
int pcm_scheme_add_marks(struct pcm_scheme *scheme, u32 cells);

/* Flag, metadata and mark bits per line, with a share of those that lines have in common. */
u32 pcm_scheme_overhead(const struct pcm_scheme *scheme);

/* Fast-forward counts its own writes, and the real ones that it makes stand for some of those. */
static inline void pcm_page_count_write(struct pcm_io *io, struct pcm_page *page)
{
	page->writes += !io->weightless;
	pcm_count(io, PCM_PAGE_WRITES, !io->weightless);
}

static inline void pcm_count_medium_bytes(struct pcm_io *io, u32 bytes)
{
	pcm_count(io, PCM_MEDIUM_BYTES, io->weightless ? 0 : bytes);
}

static inline void pcm_count_line_reads(struct pcm_io *io, u32 lines)
{
	pcm_count(io, PCM_LINE_READS, io->weightless ? 0 : lines);
}

static __always_inline bool pcm_meta_is_blank(const struct pcm_scheme *scheme,
					      const struct pcm_page *page, u32 line)
{
	const struct pcm_area *meta = &scheme->meta;

	return pcm_cells_zero(page, meta->first + line * meta->words, meta->words);
}

#define PCM_DATA_TILE 0
#define PCM_META_TILE 1

/* Whether this is the usual page of ->read_rows. The next two helpers are for no other. */
static inline bool pcm_has_usual_layout(const struct pcm_scheme *scheme)
{
	return scheme->words == PCM_ROW_WORDS && scheme->lines == PCM_TILE_ROWS &&
	       scheme->meta.words <= 1;
}

static inline const u64 *pcm_tile_cells(const struct pcm_line *line, u32 tile)
{
	return pcm_cells_at(line->page, tile * PCM_TILE_WORDS);
}

/* Programs one word of metadata for each of @lines. Returns the lines that read back wrong. */
static inline u64 pcm_rows_program_meta(const struct pcm_line *line, u64 lines, const u64 *meta)
{
	return lines ? pcm_cells_program_words(line->io, line->page, PCM_META_TILE, lines, meta) :
		       0;
}

/* For schemes. Programming is differential, and returns whether the cells read back right. */

static inline struct pcm_line pcm_sibling(const struct pcm_line *line, u32 index)
{
	return (struct pcm_line){ line->scheme, line->io, line->page, index };
}

static inline void pcm_area_read(const struct pcm_line *line, const struct pcm_area *area,
				 u64 *bits)
{
	pcm_cells_read(line->page, area->first + line->index * area->words, area->words, bits);
}

static __always_inline bool pcm_area_program(const struct pcm_line *line,
					     const struct pcm_area *area, const u64 *bits)
{
	u32 words = area->words, word = area->first + line->index * words;

	if (line->scheme->levels > 2 || word % PCM_ROW_WORDS + words > PCM_ROW_WORDS || !words)
		return pcm_cells_program(line->io, line->page, word, words, bits);
	if (words == PCM_ROW_WORDS)
		return pcm_cells_program_row(line->io, line->page, word / PCM_ROW_WORDS, bits);
	if (words == 1)
		return pcm_cells_program_word(line->io, line->page, word, bits);
	return pcm_cells_program_part(line->io, line->page, word, words, bits);
}

static inline void pcm_line_read(const struct pcm_line *line, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;

	pcm_area_read(line, &scheme->data, cells);
	if (scheme->flags.words)
		pcm_cells_read_long(line->page,
				    scheme->flags.first + line->index * scheme->flags.words,
				    scheme->flags.words, cells + scheme->data.words);
}

/* One word of the line's pattern or, counting on past that, of its metadata. */
static inline u64 pcm_line_word(const struct pcm_line *line, u32 word)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct pcm_area *area = &scheme->data;

	if (word >= scheme->words) {
		word -= scheme->words;
		area = &scheme->meta;
	} else if (word >= area->words) {
		word -= area->words;
		area = &scheme->flags;
	}
	return *pcm_cells_at(line->page, area->first + line->index * area->words + word);
}

static inline bool pcm_line_program(const struct pcm_line *line, const u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;
	bool verified = pcm_area_program(line, &scheme->data, cells);

	if (scheme->flags.words)
		verified &= pcm_area_program(line, &scheme->flags, cells + scheme->data.words);
	return verified;
}

/* The line's pattern, as a read would return it. */
static inline int pcm_line_decode(const struct pcm_line *line, u64 *pattern)
{
	pcm_line_read(line, pattern);
	return line->scheme->ops->read(line, pattern);
}

static inline void pcm_line_read_meta(const struct pcm_line *line, u64 *meta)
{
	pcm_area_read(line, &line->scheme->meta, meta);
}

static inline bool pcm_line_program_meta(const struct pcm_line *line, const u64 *meta)
{
	return pcm_area_program(line, &line->scheme->meta, meta);
}

/* Programs @meta, and leaves in it what the cells really hold. */
static inline void pcm_line_store_meta(const struct pcm_line *line, u64 *meta)
{
	if (!pcm_line_program_meta(line, meta))
		pcm_line_read_meta(line, meta);
}

static inline void pcm_line_read_page_meta(const struct pcm_line *line, u64 *meta)
{
	const struct pcm_line first = pcm_sibling(line, 0);

	pcm_area_read(&first, &line->scheme->page_meta, meta);
}

static inline bool pcm_line_program_page_meta(const struct pcm_line *line, const u64 *meta)
{
	const struct pcm_line first = pcm_sibling(line, 0);

	return pcm_area_program(&first, &line->scheme->page_meta, meta);
}

#endif
