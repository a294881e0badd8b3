/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LLS's backup space: the top chunks of the chip, and the bitmaps that map lines into it.
 *
 * A salvaging group has a few lines in every chunk, and a bitmap of those that have failed. Its
 * positions count down from the top of the chip. The k-th failed line from the bottom uses the
 * k-th sound backup line from the top, so a chunk joins the backup space without any line moving.
 *
 * The bitmaps are the lines' marks, gathered by group. Locking: the remapper's lock.
 */
#ifndef PCM_RETIRE_LINES_BACKUPS_H
#define PCM_RETIRE_LINES_BACKUPS_H

#include "core/recover/remap/wear.h"

#define PCM_MOST_CHUNKS 4096

struct pcm_backups {
	struct pcm_scheme *scheme;
	u32 chunk_pages, chunks;
	u32 ways, groups; /* lines of a group in each chunk */
	u32 words; /* of a bitmap */
	u32 given; /* chunks in the backup space */
	u64 failed; /* lines, each of which takes a backup line or is one */
	struct pcm_table bitmaps;
};

int pcm_backups_init(struct pcm_backups *backups, struct pcm_scheme *scheme, u32 chunk_pages);

/* Pages from here up are backup space. */
static inline u32 pcm_backups_floor(const struct pcm_backups *backups, u32 chunks)
{
	u32 pages = backups->scheme->pages;

	return pages - min_t(u64, pages, (u64)chunks * backups->chunk_pages);
}

/* Whether the group of a line in service could not take another failure. */
bool pcm_backups_are_short(const struct pcm_backups *backups, const struct pcm_line *home);

/* Ops for a remapper whose state is the struct above. */
int pcm_backups_read(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern);
int pcm_backups_write(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern);
int pcm_backups_extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern);
void pcm_backups_wear(struct pcm_remap *remap, const struct pcm_line *home,
		      struct pcm_remap_wear *wear);
u32 pcm_backups_borrower(const struct pcm_remap *remap, u32 page, u32 line);
void pcm_backups_stream(struct pcm_remap *remap, struct pcm_stream *stream);
void pcm_backups_exit(struct pcm_remap *remap);

#endif
