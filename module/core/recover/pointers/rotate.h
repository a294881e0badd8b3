/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rotating in-row leveller (Schechter et al., ISCA 2010, section 6).
 *
 * A line's pattern cells, its scheme's metadata cells and one more form a ring, which a
 * write sometimes turns to a random position. The scheme sees its cells turned back. The
 * position is kept after the ring. A line with one fault too many turns that fault into
 * the unused place, and stays there.
 */
#ifndef PCM_RECOVER_POINTERS_ROTATE_H
#define PCM_RECOVER_POINTERS_ROTATE_H

#include "core/recover/forecast.h"

/* One bit for each cell of a line. */
struct pcm_ring_image {
	u64 *pattern, *meta;
};

/* A line as its scheme sees it. */
struct pcm_ring {
	const struct pcm_rotor *rotor;
	const struct pcm_line *line;
	u32 position;
	struct pcm_ring_image cells;
};

/**
 * struct pcm_rotor_ops - a scheme's part in rotating a line's cells
 * @write: As a scheme's, through pcm_ring_store(); returns 0 or -EIO. The ring comes with
 *	its metadata only, which after a turn is zeros. Writing the pattern that the ring holds
 *	must flip no cell.
 * @forecast: Sets the forecast's ``failure`` and ``unsettled``, and may spoil ``stuck``.
 *	Marks in ``worn`` the metadata cells that writes wear, and returns their rate.
 *
 * They are called from pcm_rotor_write() and pcm_rotor_forecast(), whose caller owns the page.
 */
struct pcm_rotor_ops {
	int (*write)(struct pcm_ring *ring, const u64 *pattern);
	u32 (*forecast)(struct pcm_forecast *forecast, const struct pcm_ring *ring,
			const struct pcm_ring_image *stuck, u64 *worn);
};

struct pcm_rotor {
	/* Set by the scheme. */
	const struct pcm_rotor_ops *ops;
	u64 chance; /* per write, in billionths. At 0 it adds no cells, and never turns. */
	u32 tolerance; /* faults that the scheme holds wherever they are */

	u32 pattern_bits, used_bits, ring_bits, position_bits;
	size_t buffers;
};

/* The rotate= option, for a u64 at @at in the scheme's state. */
#define PCM_ROTATE_OPTION(at)                                                              \
	{                                                                                  \
		.key = "rotate", .help = "Chance that a write rotates its line's cells",   \
		.preset = "0", .type = &pcm_type_fraction, .offset = (at), .max = PCM_ONE, \
	}

/* Adds its own cells to scheme->meta_bits. */
void pcm_rotor_init(struct pcm_rotor *rotor, struct pcm_scheme *scheme);

/* There is room for one ring in each pcm_io. */
void pcm_ring_load(struct pcm_ring *ring, const struct pcm_rotor *rotor,
		   const struct pcm_line *line);
/* Programs ring->cells, and leaves there what the cells really hold. True if that is the same. */
bool pcm_ring_store(struct pcm_ring *ring);
/* The same for the metadata alone. */
void pcm_ring_store_meta(struct pcm_ring *ring);

int pcm_rotor_write(const struct pcm_rotor *rotor, const struct pcm_line *line, const u64 *pattern);
void pcm_rotor_forecast(const struct pcm_rotor *rotor, struct pcm_forecast *forecast);

#endif
