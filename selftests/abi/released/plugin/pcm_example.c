// SPDX-License-Identifier: GPL-2.0
/* A page policy and a recovery scheme, for the kernel and for pcmctl alike. */
#include "core/plugin.h"

struct roam {
	u64 every;
	atomic_long_t writes;
};

static int roam_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	struct roam *roam = policy->state;
	u32 page = PCM_NONE;

	if (atomic_long_inc_return(&roam->writes) % roam->every == 0)
		page = pcm_pool_take(&policy->pool, PCM_NONE);
	if (page != PCM_NONE) {
		/* The old page keeps the data until the new one has taken it. */
		if (!pcm_page_write(policy->encoder, io, page, &whole)) {
			if (pcm_slot_page(policy, slot) != PCM_NONE)
				pcm_sparing_release(policy, io, slot);
			pcm_slot_place(policy, io, slot, page);
			return 0;
		}
		pcm_page_retire(policy, io, page);
	}
	return pcm_sparing_write(policy, io, slot, write, pcm_page_retire);
}

static void roam_stream(struct pcm_policy *policy, struct pcm_stream *stream)
{
	struct roam *roam = policy->state;

	pcm_stream_atomic(stream, &roam->writes, BIT_ULL(62));
}

static const struct pcm_param roam_options[] = {
	{
		.key = "every",
		.help = "Page writes for each move",
		.preset = "16",
		.type = &pcm_type_count,
		.offset = offsetof(struct roam, every),
		.min = 1,
		.max = 1000000,
	},
	{},
};

static const struct pcm_policy_ops roam_policy = {
	.kind = {
		.name = "roam",
		.summary = "Like static, but now and then sends a write to a free page",
		.guarantee = "No acknowledged write is lost",
		.options = roam_options,
		.state_size = sizeof(struct roam),
		.examples = PCM_WORDS("retire=roam,every=4"),
	},
	.read = pcm_sparing_read,
	.write = roam_write,
	.release = pcm_sparing_release,
	.stream = roam_stream,
};

struct flip {
	size_t buffer;
};

static int flip_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct flip *flip = scheme->state;

	flip->buffer = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	scheme->meta_bits = 1;
	return 0;
}

static void invert_if(const struct pcm_scheme *scheme, u64 inverted, const u64 *from, u64 *to)
{
	for (u32 i = 0; i < scheme->words; i++)
		to[i] = from[i] ^ (inverted ? pcm_mask(scheme->bits - 64 * i) : 0);
}

static int flip_read(const struct pcm_line *line, u64 *pattern)
{
	u64 inverted;

	pcm_line_read_meta(line, &inverted);
	invert_if(line->scheme, inverted, pattern, pattern);
	return 0;
}

static int flip_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct flip *flip = line->scheme->state;
	u64 *cells = pcm_scratch(line->io, flip->buffer), inverted;

	pcm_line_read_meta(line, &inverted);
	for (u32 tries = 0; tries < 2; tries++, inverted ^= 1) {
		invert_if(line->scheme, inverted, pattern, cells);
		if (pcm_line_program(line, cells) && pcm_line_program_meta(line, &inverted))
			return 0;
	}
	return -EIO;
}

/* A try works if every fault agrees with it. A second try flips every cell, and the flag. */
static void flip_forecast(struct pcm_forecast *forecast)
{
	u64 works = pcm_chance_of_heads(forecast->faults), stuck_flag;
	u32 retries = pcm_chance_both(PCM_CERTAIN - works, forecast->share);

	if (!forecast->faults)
		return;
	if (!pcm_line_faults(forecast->line, PCM_PART_META, &stuck_flag))
		works *= 2;
	forecast->failure = PCM_CERTAIN - works;
	pcm_forecast_load_run(forecast, PCM_PART_PATTERN, 0, forecast->line->scheme->bits, retries);
	pcm_forecast_load_run(forecast, PCM_PART_META, 0, 1, retries);
}

static const struct pcm_scheme_ops flip_scheme = {
	.kind = {
		.name = "flip",
		.summary = "Stores a line inverted if it does not read back as it is",
		.guarantee = "1 fault per line",
		.state_size = sizeof(struct flip),
		.examples = PCM_WORDS("scheme=flip"),
	},
	.init = flip_init,
	.read = flip_read,
	.write = flip_write,
	.forecast = flip_forecast,
};

PCM_PLUGIN("Example policy and scheme for pcmemu", .policy = &roam_policy, .scheme = &flip_scheme);
