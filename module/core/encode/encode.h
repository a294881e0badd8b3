/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Write encoders: a line of data -> the cheapest pattern to store.
 *
 * A pattern is the line's cells followed by the encoder's flag cells, each part padded with
 * zeros to a whole word. An encoder is given data that is already packed into cells.
 * Invariant: decoding a pattern needs nothing but the pattern.
 * Locking: the caller owns the page. An encoder's state is read-only after init.
 */
#ifndef PCM_ENCODE_ENCODE_H
#define PCM_ENCODE_ENCODE_H

#include "core/common/symbols.h"
#include "core/recover/patterns.h"

struct pcm_encoder {
	const struct pcm_encoder_ops *ops;
	void *state;
	struct pcm_env *env;
	struct pcm_scheme *scheme;
	u32 line_bits; /* of the host's data */
	u32 levels, width; /* of a cell; see symbols.h */
	u32 body_bits; /* that the line's cells take in a pattern */
	u32 first_flag; /* bit of the pattern */
	struct pcm_cost cost;
	bool stores_data_as_is;
	size_t patterns, packed;

	/* Set by ops->init. */
	u32 flag_bits;
};

/* An encoder that takes this option starts its state with the struct pcm_list for it. */
#define PCM_COST_OPTION                                                                          \
	{                                                                                        \
		.key = "cost", .help = "Cost of a set and of a reset", .preset = "1:1",          \
		.type = &pcm_type_list, .min = 1, .max = 1000, .separator = ':', .min_items = 2, \
		.max_items = 2                                                                   \
	}

/**
 * struct pcm_encoder_ops - a write encoder, which picks the cheapest pattern for a line
 * @kind: Its name and options.
 * @init: Called once, before any I/O. Sets ``flag_bits``. Returns 0, -ENOMEM, or -EINVAL
 *	from pcm_refuse().
 * @encode: Replaces the pattern now stored with the best one for the data. Called for each
 *	line of a write, and by fast-forward to measure wear. It cannot fail.
 * @decode: Turns a pattern back into its data. Called for each line of a read. It cannot
 *	fail.
 *
 * @encode and @decode run for many pages at once, each under its own lane, and must not change
 * the encoder's state. With no flag bits the data is stored as it is, and neither is called.
 */
struct pcm_encoder_ops {
	struct pcm_kind kind;
	int (*init)(struct pcm_encoder *encoder, struct pcm_text *err);
	void (*encode)(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *data,
		       u64 *pattern);
	void (*decode)(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *pattern,
		       u64 *data);
};

/* @data is a whole page, and holds still. Outside [@start, @end) it is what the page holds. */
struct pcm_write {
	const u64 *data;
	u32 start, end;
};

static inline struct pcm_write pcm_whole_write(const u64 *data)
{
	return (struct pcm_write){ data, 0, PCM_PAGE_SIZE };
}

int pcm_encoder_init(struct pcm_encoder *encoder, struct pcm_env *env, struct pcm_scheme *scheme,
		     struct pcm_text *err);

/* Replaces the @pattern now stored with one for @data. Not for data that is stored as it is. */
void pcm_line_encode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *data,
		     u64 *pattern);

/* See pcm_patterns_are_plain(). */
static inline bool pcm_page_is_plain(const struct pcm_encoder *encoder, u32 page)
{
	return encoder->stores_data_as_is && pcm_patterns_are_plain(encoder->scheme, page);
}

/* Each does all that it can, and returns -EIO if the scheme gave up on any line. */
int pcm_page_read(struct pcm_encoder *encoder, struct pcm_io *io, u32 page, u64 *data);
int pcm_page_write(struct pcm_encoder *encoder, struct pcm_io *io, u32 page,
		   const struct pcm_write *write);

#endif
