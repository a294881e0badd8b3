// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/recover/pointers/rotate.h"

/* Random positions to try, as stuck cells can spoil one. */
#define MOST_TURNS 8

enum image {
	TURNED_BACK,
	PHYSICAL, /* during a write, always what the cells hold */
	STUCK,
	WORN,
	NR_IMAGES
};

void pcm_rotor_init(struct pcm_rotor *rotor, struct pcm_scheme *scheme)
{
	rotor->pattern_bits = scheme->bits;
	rotor->used_bits = scheme->bits + scheme->meta_bits;
	rotor->ring_bits = rotor->used_bits;
	if (rotor->chance) {
		rotor->position_bits = order_base_2(++rotor->ring_bits);
		scheme->meta_bits += 1 + rotor->position_bits;
	}
	scheme->idempotent = true;
	rotor->buffers =
		pcm_scratch_reserve(scheme->env,
				    NR_IMAGES * (scheme->words + pcm_words(scheme->meta_bits)) *
					    sizeof(u64));
}

static u32 image_words(const struct pcm_ring *ring)
{
	return ring->line->scheme->words + ring->line->scheme->meta.words;
}

static struct pcm_ring_image image_of(const struct pcm_ring *ring, enum image which)
{
	u64 *first = (u64 *)pcm_scratch(ring->line->io, ring->rotor->buffers) +
		     which * image_words(ring);

	return (struct pcm_ring_image){ first, first + ring->line->scheme->words };
}

static struct pcm_ring_image blank_image(const struct pcm_ring *ring, enum image which)
{
	struct pcm_ring_image image = image_of(ring, which);

	memset(image.pattern, 0, image_words(ring) * sizeof(u64));
	return image;
}

/* The string that holds ring cell *@at. Makes that a bit of it, and cuts *@run at its end. */
static u64 *locate(const struct pcm_rotor *rotor, struct pcm_ring_image image, u32 *at, u32 *run)
{
	if (*at >= rotor->ring_bits)
		*at -= rotor->ring_bits;
	/* Usually the metadata follows the pattern with no gap, and the two are one string. */
	if (rotor->pattern_bits == 64 * (image.meta - image.pattern)) {
		*run = min(*run, rotor->ring_bits - *at);
		return image.pattern;
	}
	if (*at < rotor->pattern_bits) {
		*run = min(*run, rotor->pattern_bits - *at);
		return image.pattern;
	}
	*run = min(*run, rotor->ring_bits - *at);
	*at -= rotor->pattern_bits;
	return image.meta;
}

static bool ring_bit(const struct pcm_rotor *rotor, struct pcm_ring_image image, u32 at)
{
	u32 run = 1;
	const u64 *bits = locate(rotor, image, &at, &run);

	return pcm_bit(bits, at);
}

/* Copies the cells in use from the @first on. They start at @to in @dst, and at @from in @src. */
static void turn_from(const struct pcm_rotor *rotor, u32 first, struct pcm_ring_image dst, u32 to,
		      struct pcm_ring_image src, u32 from)
{
	for (u32 done = first, run; done < rotor->used_bits; done += run) {
		u32 dst_at = to + done, src_at = from + done;
		u64 *dst_bits, *src_bits;

		run = rotor->used_bits - done;
		dst_bits = locate(rotor, dst, &dst_at, &run);
		src_bits = locate(rotor, src, &src_at, &run);
		pcm_bits_copy(dst_bits, dst_at, src_bits, src_at, run);
	}
}

static void turn(const struct pcm_rotor *rotor, struct pcm_ring_image dst, u32 to,
		 struct pcm_ring_image src, u32 from)
{
	turn_from(rotor, 0, dst, to, src, from);
}

static u32 position_at(const struct pcm_rotor *rotor)
{
	return rotor->ring_bits - rotor->pattern_bits;
}

/* The ring cell that @position leaves unused. */
static u32 unused_cell(const struct pcm_rotor *rotor, u32 position)
{
	return (position ?: rotor->ring_bits) - 1;
}

static __always_inline struct pcm_ring_image read_cells(const struct pcm_ring *ring,
							enum image which)
{
	struct pcm_ring_image cells = image_of(ring, which);

	pcm_line_read(ring->line, cells.pattern);
	pcm_line_read_meta(ring->line, cells.meta);
	return cells;
}

static __always_inline bool program_cells(const struct pcm_ring *ring, struct pcm_ring_image cells)
{
	bool verified = pcm_line_program(ring->line, cells.pattern);

	return pcm_line_program_meta(ring->line, cells.meta) && verified;
}

static u32 position_in(const struct pcm_rotor *rotor, const u64 *meta)
{
	u32 position;

	if (!rotor->position_bits)
		return 0;
	/* Stuck cells can give a position of up to twice the length. */
	position = pcm_field(meta, position_at(rotor), rotor->position_bits);
	return position < rotor->ring_bits ? position : position - rotor->ring_bits;
}

/* Loads the cells in use from the @first on. */
static __always_inline void load_from(struct pcm_ring *ring, const struct pcm_rotor *rotor,
				      const struct pcm_line *line, u32 first)
{
	struct pcm_ring_image physical;

	ring->rotor = rotor;
	ring->line = line;
	ring->cells = image_of(ring, TURNED_BACK);
	/* The padding, and the cells that are the rotor's own. */
	ring->cells.pattern[line->scheme->words - 1] = 0;
	for (u32 i = 0; i < line->scheme->meta.words; i++)
		WRITE_ONCE(ring->cells.meta[i], 0);
	physical = read_cells(ring, PHYSICAL);
	ring->position = position_in(rotor, physical.meta);
	turn_from(rotor, first, ring->cells, 0, physical, ring->position);
}

__flatten void pcm_ring_load(struct pcm_ring *ring, const struct pcm_rotor *rotor,
			     const struct pcm_line *line)
{
	load_from(ring, rotor, line, 0);
}

static __always_inline bool store_from(struct pcm_ring *ring, u32 first)
{
	struct pcm_ring_image physical = image_of(ring, PHYSICAL);

	turn_from(ring->rotor, first, physical, ring->position, ring->cells, 0);
	if (program_cells(ring, physical))
		return true;
	turn_from(ring->rotor, first, ring->cells, 0, read_cells(ring, PHYSICAL), ring->position);
	return false;
}

__flatten bool pcm_ring_store(struct pcm_ring *ring)
{
	return store_from(ring, 0);
}

__flatten void pcm_ring_store_meta(struct pcm_ring *ring)
{
	store_from(ring, ring->rotor->pattern_bits);
}

/* Flips @count ring cells from @first, to see which are stuck. Returns those, as an image. */
static struct pcm_ring_image survey(const struct pcm_ring *ring, u32 first, u32 count)
{
	struct pcm_ring_image meant = read_cells(ring, STUCK), found;

	for (u32 done = 0, run; done < count; done += run) {
		u32 at = first + done;
		u64 *bits;

		run = min(count - done, 64U);
		bits = locate(ring->rotor, meant, &at, &run);
		pcm_field_assign(bits, at, run, ~pcm_field(bits, at, run));
	}
	program_cells(ring, meant);
	found = read_cells(ring, PHYSICAL);
	pcm_words_xor(meant.pattern, found.pattern, image_words(ring));
	return meant;
}

static noinline bool hides_a_fault(const struct pcm_ring *ring)
{
	u32 unused = unused_cell(ring->rotor, ring->position);

	return ring_bit(ring->rotor, survey(ring, unused, 1), unused);
}

static bool write_at(struct pcm_ring *ring, u32 position, const u64 *pattern)
{
	const struct pcm_rotor *rotor = ring->rotor;
	u64 *meta = image_of(ring, PHYSICAL).meta;

	pcm_field_assign(meta, position_at(rotor), rotor->position_bits, position);
	pcm_line_store_meta(ring->line, meta);
	ring->position = position_in(rotor, meta);
	blank_image(ring, TURNED_BACK);
	return !rotor->ops->write(ring, pattern);
}

/*
 * A turn makes the scheme forget its faults, and one write shows only half of them. So the
 * ring is surveyed first, lest it give up the one position that works.
 */
static noinline int write_turned(struct pcm_ring *ring, const u64 *pattern, u64 *random)
{
	const struct pcm_rotor *rotor = ring->rotor;
	struct pcm_ring_image stuck = survey(ring, 0, rotor->ring_bits);
	u32 faults = pcm_words_weight(stuck.pattern, image_words(ring));

	if (faults > rotor->tolerance + 1 &&
	    ring_bit(rotor, stuck, unused_cell(rotor, ring->position)))
		return rotor->ops->write(ring, pattern);

	for (u32 i = 0; faults <= rotor->tolerance && i < MOST_TURNS; i++) {
		u32 position = pcm_random_below(random, rotor->ring_bits);

		if (!ring_bit(rotor, stuck, unused_cell(rotor, position)) &&
		    write_at(ring, position, pattern))
			return 0;
	}
	for (u32 cell = 0, tries = 0; cell < rotor->ring_bits && tries <= rotor->tolerance;
	     cell++) {
		if (!ring_bit(rotor, stuck, cell))
			continue;
		if (write_at(ring, (cell + 1) % rotor->ring_bits, pattern))
			return 0;
		tries++;
	}
	return -EIO;
}

static noinline bool holds(const struct pcm_rotor *rotor, const struct pcm_line *line,
			   const u64 *pattern)
{
	const struct pcm_ring ring = { rotor, line };
	u64 *stored = image_of(&ring, WORN).pattern;

	return !pcm_line_decode(line, stored) &&
	       pcm_words_equal(stored, pattern, line->scheme->words);
}

__flatten int pcm_rotor_write(const struct pcm_rotor *rotor, const struct pcm_line *line,
			      const u64 *pattern)
{
	u64 place = (u64)line->page->index * line->scheme->lines + line->index;
	u64 random = pcm_random_fork(pcm_random_fork(line->scheme->env->config.seed ^ rotor->chance,
						     ~place),
				     line->page->writes);
	bool turn_due = rotor->chance && pcm_random_below(&random, PCM_ONE) < rotor->chance;
	struct pcm_ring ring;

	if (turn_due && holds(rotor, line, pattern))
		return 0;
	load_from(&ring, rotor, line, rotor->pattern_bits);
	if (!rotor->chance)
		return rotor->ops->write(&ring, pattern);
	turn_due = turn_due && !hides_a_fault(&ring);
	if (!turn_due && !rotor->ops->write(&ring, pattern))
		return 0;
	return write_turned(&ring, pattern, &random);
}

/* Over many turns, every cell of the ring takes an equal share of its wear. */
static void load_evenly(const struct pcm_rotor *rotor, struct pcm_forecast *forecast, u64 wear)
{
	u32 turns = (rotor->chance << PCM_RATE_SHIFT) / PCM_ONE;
	u32 rate = pcm_flips_in(wear / rotor->ring_bits, PCM_RATE_ONE - turns) +
		   pcm_flips_in(PCM_RATE_ONE + forecast->random_rate, turns);

	pcm_forecast_load_run(forecast, PCM_PART_PATTERN, 0, rotor->pattern_bits, rate);
	pcm_forecast_load_run(forecast, PCM_PART_META, 0, position_at(rotor), rate);
	pcm_forecast_load_run(forecast, PCM_PART_META, position_at(rotor), rotor->position_bits,
			      pcm_flips_in(forecast->random_rate, turns));
}

static void load_in_place(const struct pcm_ring *ring, struct pcm_forecast *forecast,
			  struct pcm_ring_image worn, u32 rate)
{
	struct pcm_ring_image physical;

	physical.pattern = pcm_forecast_load(forecast, PCM_PART_PATTERN, rate);
	physical.meta = pcm_forecast_load(forecast, PCM_PART_META, rate);
	turn(ring->rotor, physical, ring->position, worn, 0);
}

void pcm_rotor_forecast(const struct pcm_rotor *rotor, struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	u32 meta_words = line->scheme->meta.words, rate = forecast->rate, meta_rate, faults;
	struct pcm_ring_image physical, stuck, worn;
	struct pcm_ring ring;

	pcm_ring_load(&ring, rotor, line);
	physical = image_of(&ring, PHYSICAL);
	pcm_words_copy(physical.pattern, forecast->stuck, line->scheme->words);
	pcm_line_faults(line, PCM_PART_META, physical.meta);
	stuck = blank_image(&ring, STUCK);
	turn(rotor, stuck, 0, physical, ring.position);
	faults = pcm_words_weight(stuck.pattern, image_words(&ring));

	worn = blank_image(&ring, WORN);
	meta_rate = rotor->ops->forecast(forecast, &ring, &stuck, worn.meta);
	if (!rotor->chance) {
		pcm_words_copy(pcm_forecast_load(forecast, PCM_PART_META, meta_rate), worn.meta,
			       meta_words);
		return;
	}

	/* No cell keeps its job, so all wear goes by loads. Flags count as data. */
	forecast->rate = 0;
	forecast->load_count = 0;
	if (ring_bit(rotor, physical, unused_cell(rotor, ring.position)))
		faults++;
	else if (faults > rotor->tolerance)
		forecast->unsettled = true;
	if (faults <= rotor->tolerance + 1)
		forecast->failure = 0;
	if (faults <= rotor->tolerance) {
		load_evenly(rotor, forecast,
			    (u64)rotor->pattern_bits * rate +
				    (u64)pcm_words_weight(worn.meta, meta_words) * meta_rate);
		return;
	}
	load_in_place(&ring, forecast, worn, meta_rate);
	worn = blank_image(&ring, WORN);
	pcm_bits_set(worn.pattern, 0, rotor->pattern_bits);
	load_in_place(&ring, forecast, worn, rate);
}
