/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fail cache (Seong et al., MICRO 2010): controller RAM that remembers stuck cells, so
 * that a scheme can plan a write around them. It learns only from verification.
 *
 * Invariants: a cell that it names is stuck, but it need not name them all. It holds
 * positions only, as the read that precedes a differential write gives the values.
 * Locking: an ideal cache's entries belong to their page's owner. A direct-mapped cache is
 * shared by all pages; each entry is one word, read and replaced atomically.
 */
#ifndef PCM_RECOVER_FAIL_CACHE_H
#define PCM_RECOVER_FAIL_CACHE_H

#include "core/recover/recover.h"

#define PCM_CACHE_IDEAL PCM_KEYWORD(0)
#define PCM_CACHE_MAX_ENTRIES (1 << 24)

struct pcm_fail_cache {
	u64 entries; /* the option: a count, PCM_CACHE_IDEAL, or 0 for no cache */
	u64 chip_entries; /* as given, where @entries has become a sample's share of them */
	u32 span; /* words of a line's pattern and metadata */
	u32 blocks; /* of @ideal, per page */
	u32 busy_pages; /* that forecasts take to compete for the entries; at first, all */
	struct pcm_table ideal;
	u64 *slots;
	size_t buffers;
};

/*
 * The cache= option of a scheme whose state, of type @state, has its cache in @member.
 * @initial is "ideal", or NULL for a scheme that works without one.
 */
#define PCM_FAIL_CACHE_OPTION(state, member, initial)                                         \
	{                                                                                     \
		.key = "cache",                                                               \
		.help = "Fail cache: ideal, or direct-mapped with this many entries",         \
		.preset = (initial), .type = &pcm_type_count,                                 \
		.offset = offsetof(state, member) + offsetof(struct pcm_fail_cache, entries), \
		.min = 1, .max = PCM_CACHE_MAX_ENTRIES, .words = PCM_WORDS("ideal"),          \
	}

/*
 * What one write knows of its line. It only grows, whatever the cache evicts meanwhile.
 * It lives in the request's scratch space, until the next recall.
 */
struct pcm_known {
	u64 *stuck, *value; /* over the pattern; @value is zero outside @stuck */
	u64 *meta_stuck, *meta_value; /* the same over the line's metadata */
	u32 faults, meta_faults;
};

/* Call it from ops->init, once scheme->meta_bits is set. */
int pcm_fail_cache_init(struct pcm_fail_cache *cache, struct pcm_scheme *scheme,
			struct pcm_text *err);
/* Safe on a cache whose init failed or never ran. */
void pcm_fail_cache_exit(struct pcm_fail_cache *cache, struct pcm_scheme *scheme);

/* Snapshots do this for the scheme. */
void pcm_fail_cache_stream(struct pcm_scheme *scheme, struct pcm_stream *stream);

/* Adds the RAM that the cache takes, on a chip with so many @faults. */
void pcm_scheme_cache_storage(const struct pcm_scheme *scheme, u64 faults,
			      struct pcm_storage *storage);

/* Whether the scheme has a cache that forgets, and that all pages compete for. */
static inline bool pcm_fail_cache_is_finite(const struct pcm_scheme *scheme)
{
	return scheme->fail_cache && scheme->fail_cache->entries != PCM_CACHE_IDEAL;
}

u64 pcm_ideal_cache_lines(const struct pcm_line *any);

/* The lines with a known fault, of a page of at most 64. The cache, if any, must be ideal. */
static inline u64 pcm_fail_cache_lines(const struct pcm_line *any)
{
	return any->scheme->fail_cache ? pcm_ideal_cache_lines(any) : 0;
}

/* Starts a write. With no cache, nothing is known yet. */
void pcm_fail_cache_recall(struct pcm_fail_cache *cache, const struct pcm_line *line,
			   struct pcm_known *known);
/* The same for a forecast: it counts no hits. */
void pcm_fail_cache_peek(struct pcm_fail_cache *cache, const struct pcm_line *line,
			 struct pcm_known *known);

/*
 * These program the line's cells or its metadata, and return whether all read back right.
 * Those that did not are added to @known and to the cache. So a loop that plans around
 * @known learns a fault in every round that fails, and ends.
 */
bool pcm_fail_cache_program(struct pcm_fail_cache *cache, const struct pcm_line *line,
			    struct pcm_known *known, const u64 *cells);
bool pcm_fail_cache_program_meta(struct pcm_fail_cache *cache, const struct pcm_line *line,
				 struct pcm_known *known, const u64 *meta);

#endif
