// SPDX-License-Identifier: GPL-2.0
/*
 * FREE-p (our reading of Yoon et al., HPCA 2011). A line that its scheme gives up on moves whole
 * to a spare line, under the same scheme, and keeps seven copies of the pointer in its data cells.
 * A page that needs a spare when there is none is given up, and its sound lines become spares.
 */
#include "core/retire/lines/lenders.h"

static int free_p_read(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern)
{
	struct pcm_spare_line spare;

	if (!pcm_spare_find(&remap->spares, home, &spare))
		return -EIO;
	pcm_remap_count_access(home);
	return pcm_line_decode(&spare.line, pattern);
}

static int free_p_write(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	struct pcm_spare_line spare;

	if (!pcm_spare_find(&remap->spares, home, &spare))
		return -EIO;
	pcm_remap_count_access(home);
	return pcm_line_store(&spare.line, pattern);
}

static int free_p_extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	return pcm_spare_replace(&remap->spares, home, 1);
}

static void free_p_wear(struct pcm_remap *remap, const struct pcm_line *home,
			struct pcm_remap_wear *wear)
{
	struct pcm_spare_line spare;

	if (pcm_spare_find(&remap->spares, home, &spare))
		pcm_remap_wear_line(wear, &spare.line);
}

static const struct pcm_remap_ops free_p_remap = {
	.mark_cells = 3,
	.read = free_p_read,
	.write = free_p_write,
	.extend = free_p_extend,
	.wear = free_p_wear,
};

static int free_p_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct pcm_scheme *scheme = policy->encoder->scheme;
	int ret = pcm_remap_attach(scheme, &free_p_remap, NULL, err);

	if (ret)
		return ret;
	return pcm_spares_init(&scheme->remap->spares, scheme, 1, &scheme->data, scheme->body_bits,
			       err);
}

static void free_p_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	struct pcm_scheme *scheme = policy->encoder->scheme;

	pcm_page_lend(policy, io, page,
		      ~pcm_page_marks(scheme, pcm_medium_page(scheme->medium, io, page)));
}

const struct pcm_policy_ops pcm_policy_free_p = {
	.kind = {
		.name = "free-p",
		.summary = "FREE-p: a dead line points to a spare line, from a page that was given up",
		.guarantee = "No acknowledged write is lost",
		.examples = PCM_WORDS("retire=free-p"),
	},
	.init = free_p_init,
	.give_up = free_p_give_up,
	.disturb = pcm_lenders_disturb,
	.check = pcm_lenders_check,
};
