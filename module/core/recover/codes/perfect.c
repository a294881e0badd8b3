// SPDX-License-Identifier: GPL-2.0
/*
 * A T-error-correcting code that meets the Hamming bound (Schechter et al., ISCA 2010,
 * section 5.1). There is no such code; this is the limit that real ones approach.
 *
 * The check cells hold a hash of the pattern, and wear and stick like a real code's. An
 * oracle stands in for the decoder: it is told which cells, at most T, a write left wrong.
 */
#include "core/base/random.h"
#include "core/common/stream.h"
#include "core/recover/pointers/rotate.h"

#define MAX_ERRORS 64
/* Enough for the number of ways to choose MAX_ERRORS of the longest line's cells. */
#define MAX_CHECK_BITS (MAX_ERRORS * 18)
#define LIMBS (MAX_CHECK_BITS / 32)

/* Cells of the pattern, then of the check bits. */
struct errors {
	u32 count;
	u32 cell[];
};

struct perfect {
	u64 limit;
	struct pcm_rotor rotor;
	u32 check_bits;
	struct pcm_table oracle; /* of struct errors, for each line of each page */
};

static u32 oracle_index(const struct pcm_line *line)
{
	return line->page->index * line->scheme->lines + line->index;
}

static void compute_checks(const struct pcm_scheme *scheme, const u64 *pattern, u64 *checks)
{
	const struct perfect *perfect = scheme->state;
	u32 words = pcm_words(perfect->check_bits);
	u64 hash = 0;

	for (u32 i = 0; i < scheme->words; i++)
		hash = pcm_random_fork(hash, pattern[i]);
	for (u32 i = 0; i < words; i++)
		checks[i] = pcm_random(&hash) & pcm_mask(perfect->check_bits - 64 * i);
}

static int perfect_read(const struct pcm_line *line, u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct perfect *perfect = scheme->state;
	const struct errors *errors = pcm_table_peek(&perfect->oracle, oracle_index(line));
	u64 checks[pcm_words(MAX_CHECK_BITS)];
	struct pcm_ring ring;

	pcm_ring_load(&ring, &perfect->rotor, line);
	pcm_words_copy(pattern, ring.cells.pattern, scheme->words);
	for (u32 i = 0; errors && i < errors->count; i++) {
		if (errors->cell[i] < scheme->bits)
			pcm_bit_flip(pattern, errors->cell[i]);
		else
			pcm_bit_flip(ring.cells.meta, errors->cell[i] - scheme->bits);
	}
	compute_checks(scheme, pattern, checks);
	return pcm_words_equal(checks, ring.cells.meta, pcm_words(perfect->check_bits)) ? 0 : -EIO;
}

static bool note_errors(const struct pcm_line *line, const u64 *meant, const u64 *stored, u32 words,
			u32 first_cell)
{
	struct perfect *perfect = line->scheme->state;
	u32 bit;

	for (u32 i = 0; i < words; i++) {
		pcm_for_each_bit(bit, meant[i] ^ stored[i]) {
			struct errors *errors = pcm_table_get(&perfect->oracle, line->io,
							      oracle_index(line));

			if (errors->count == perfect->limit)
				return false;
			errors->cell[errors->count++] = first_cell + i * 64 + bit;
		}
	}
	return true;
}

static int write_ring(struct pcm_ring *ring, const u64 *pattern)
{
	const struct pcm_line *line = ring->line;
	const struct pcm_scheme *scheme = line->scheme;
	const struct perfect *perfect = scheme->state;
	struct errors *errors = pcm_table_peek(&perfect->oracle, oracle_index(line));
	u32 check_words = pcm_words(perfect->check_bits);
	u64 checks[pcm_words(MAX_CHECK_BITS)];

	compute_checks(scheme, pattern, checks);
	pcm_words_copy(ring->cells.pattern, pattern, scheme->words);
	pcm_words_copy(ring->cells.meta, checks, check_words);
	pcm_ring_store(ring);

	if (errors)
		memset(errors, 0, sizeof(*errors) + errors->count * sizeof(u32));
	if (!note_errors(line, pattern, ring->cells.pattern, scheme->words, 0) ||
	    !note_errors(line, checks, ring->cells.meta, check_words, scheme->bits))
		return -EIO;
	return 0;
}

static u32 forecast_ring(struct pcm_forecast *forecast, const struct pcm_ring *ring,
			 const struct pcm_ring_image *stuck, u64 *worn)
{
	const struct pcm_scheme *scheme = ring->line->scheme;
	const struct perfect *perfect = scheme->state;
	u32 faults = pcm_words_weight(stuck->pattern, scheme->words) +
		     pcm_words_weight(stuck->meta, scheme->meta.words);

	if (faults > perfect->limit)
		forecast->failure = pcm_chance_over(perfect->limit, faults, PCM_CERTAIN / 2);
	/* However little of the line a write changes, the check bits change at random. */
	pcm_bits_set(worn, 0, perfect->check_bits);
	return forecast->random_rate;
}

static const struct pcm_rotor_ops ring_ops = { .write = write_ring, .forecast = forecast_ring };

static int perfect_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct perfect *perfect = line->scheme->state;

	return pcm_rotor_write(&perfect->rotor, line, pattern);
}

static void perfect_forecast(struct pcm_forecast *forecast)
{
	const struct perfect *perfect = forecast->line->scheme->state;

	pcm_rotor_forecast(&perfect->rotor, forecast);
}

/* Multiplies @number, in 32-bit limbs, by a fraction that leaves it whole. */
static void scale(u32 *number, u32 factor, u32 divisor)
{
	u64 carry = 0;
	u32 rest = 0;

	for (u32 i = 0; i < LIMBS; i++, carry >>= 32) {
		carry += (u64)number[i] * factor;
		number[i] = carry;
	}
	for (u32 i = LIMBS; i--;) {
		u64 part = (u64)rest << 32 | number[i];

		number[i] = part / divisor;
		rest = part % divisor;
	}
}

/* Bits enough to tell apart every set of up to @errors among @cells, exactly. */
static u32 syndrome_bits(u32 cells, u32 errors)
{
	u32 sets[LIMBS] = { 1 }, last_syndrome[LIMBS] = {}, top = LIMBS - 1;

	for (u32 size = 1; size <= errors; size++) {
		u64 carry = 0;

		scale(sets, cells - size + 1, size);
		for (u32 i = 0; i < LIMBS; i++, carry >>= 32) {
			carry += (u64)last_syndrome[i] + sets[i];
			last_syndrome[i] = carry;
		}
	}
	while (!last_syndrome[top])
		top--;
	return top * 32 + ilog2(last_syndrome[top]) + 1;
}

static int perfect_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct perfect *perfect = scheme->state;
	u64 lines = (u64)scheme->pages * scheme->lines;
	u32 needed;

	if (!scheme->env->config.simulated)
		return pcm_refuse(err,
				  "no real code meets this bound, so only the simulator has it");
	if (lines > U32_MAX / 2)
		return pcm_refuse(err, "%llu lines are too many to keep track of", lines);
	while ((needed = syndrome_bits(scheme->bits + perfect->check_bits, perfect->limit)) >
	       perfect->check_bits)
		perfect->check_bits = needed;

	scheme->meta_bits = perfect->check_bits;
	scheme->tolerance = perfect->limit;
	scheme->tolerates_meta_faults = true;
	perfect->rotor.ops = &ring_ops;
	perfect->rotor.tolerance = perfect->limit;
	pcm_rotor_init(&perfect->rotor, scheme);
	return pcm_table_init(&perfect->oracle, scheme->env, lines,
			      sizeof(struct errors) + perfect->limit * sizeof(u32));
}

static void perfect_exit(struct pcm_scheme *scheme)
{
	struct perfect *perfect = scheme->state;

	pcm_table_exit(&perfect->oracle, scheme->env);
}

static void stream_errors(struct pcm_stream *stream, u32 index, void *entry, void *context)
{
	const struct perfect *perfect = context;
	struct errors *errors = entry;

	pcm_stream_u32(stream, &errors->count, perfect->limit);
	for (u32 i = 0; i < errors->count; i++)
		pcm_stream_u32(stream, &errors->cell[i], perfect->rotor.used_bits - 1);
}

static void perfect_stream(struct pcm_scheme *scheme, struct pcm_stream *stream)
{
	struct perfect *perfect = scheme->state;

	pcm_stream_table(stream, &perfect->oracle, stream_errors, perfect);
}

static const struct pcm_param perfect_options[] = { PCM_ROTATE_OPTION(
							    offsetof(struct perfect, rotor.chance)),
						    {} };

const struct pcm_scheme_ops pcm_scheme_perfect = {
	.kind = {
		.name = "perfect",
		.summary = "A bound, for the simulator only: an ideal code that corrects T errors",
		.guarantee = "T faults per line, and one more with rotate",
		.arg = {
			.key = "T",
			.help = "Errors corrected per line",
			.type = &pcm_type_count,
			.offset = offsetof(struct perfect, limit),
			.min = 1,
			.max = MAX_ERRORS,
		},
		.options = perfect_options,
		.state_size = sizeof(struct perfect),
		.examples = PCM_WORDS("scheme=perfect:9", "scheme=perfect:3,rotate=0.05"),
	},
	.init = perfect_init,
	.exit = perfect_exit,
	.read = perfect_read,
	.write = perfect_write,
	.forecast = perfect_forecast,
	.stream = perfect_stream,
};
