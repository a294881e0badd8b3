/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Spare lines that are cut from dead pages, and the pointers that lead to them.
 *
 * A spare is one, two or four aligned pieces of a line. Free ones wait in a queue for each size.
 * A line holds the pointer to its spare in its own cells, several times over, and a read takes
 * the majority of each bit. The queue's record of who took a spare never stands in for a pointer.
 * It only rejects a wrong one, so that no line can write to another's spare.
 *
 * Locking: the remapper's lock.
 */
#ifndef PCM_RECOVER_REMAP_SPARES_H
#define PCM_RECOVER_REMAP_SPARES_H

#include "core/recover/recover.h"

#define PCM_SPARE_SIZES 3

struct pcm_spares {
	struct pcm_scheme *scheme;
	u32 cuts; /* pieces in a line; 0 if the design has no use for all this */
	const struct pcm_area *area; /* of a line, that takes its pointer */
	u32 width, copies; /* of a pointer */
	struct pcm_table pieces;
	u32 count; /* free and taken; the controller keeps a link or an owner for each */
	struct {
		u32 head, tail;
	} queues[PCM_SPARE_SIZES];
};

struct pcm_spare_line {
	struct pcm_line line;
	u32 first, pieces; /* its part of that line */
};

static inline u32 pcm_spare_pointer_bits(const struct pcm_scheme *scheme, u32 cuts)
{
	return order_base_2(2ULL * scheme->pages * scheme->lines * cuts);
}

/* A line has @cuts pieces (1, 2 or 4), and keeps its pointer in its @area, of @bits cells. */
int pcm_spares_init(struct pcm_spares *spares, struct pcm_scheme *scheme, u32 cuts,
		    const struct pcm_area *area, u32 bits, struct pcm_text *err);
void pcm_spares_exit(struct pcm_spares *spares);
void pcm_spares_stream(struct pcm_spares *spares, struct pcm_stream *stream);

/* Follows the pointer of @home. Returns false if it has none that is valid. */
bool pcm_spare_find(const struct pcm_spares *spares, const struct pcm_line *home,
		    struct pcm_spare_line *spare);

/*
 * Points @home at a new spare of that many @pieces, and drops its old one for good. Returns 0,
 * -ENOSPC, or -EIO if the pointer cannot be stored.
 */
int pcm_spare_replace(struct pcm_spares *spares, const struct pcm_line *home, u32 pieces);

/* For the lines of a dead page: the first queues a line's spare, and the second the line itself. */
void pcm_spare_return(struct pcm_spares *spares, const struct pcm_line *home);
void pcm_spare_add(struct pcm_spares *spares, const struct pcm_line *line);

/* Whether the page's @piece starts a spare, free or taken. */
bool pcm_spare_starts_at(const struct pcm_spares *spares, u32 page, u32 piece);
/* The page whose line has that spare, or PCM_NONE. */
u32 pcm_spare_borrower(const struct pcm_spares *spares, u32 page, u32 piece);

#endif
