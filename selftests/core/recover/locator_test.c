// SPDX-License-Identifier: GPL-2.0
/* The field arithmetic and the error locator, in every field. */
#include "core/recover/codes/locator.h"
#include "kselftest_harness.h"
#include "support.h"

#define MOST 24

struct errors {
	u32 count;
	u16 position[MOST + 3], magnitude[MOST + 3];
};

static void draw(const struct pcm_gf *gf, struct errors *errors, bool binary, u64 *random)
{
	for (u32 i = 0; i < errors->count;) {
		u32 same = 0;

		errors->position[i] = pcm_random_below(random, gf->order);
		errors->magnitude[i] = binary ? 1 : 1 + pcm_random_below(random, gf->order);
		while (errors->position[same] != errors->position[i])
			same++;
		i += same == i;
	}
}

static void add_syndromes(const struct pcm_gf *gf, const struct errors *errors, u32 t, u16 *sum)
{
	for (u32 n = 0; n < 2 * t; n++)
		for (u32 i = 0; i < errors->count; i++)
			sum[n] ^= pcm_gf_mul(gf, errors->magnitude[i],
					     pcm_gf_alpha(gf, (n + 1) * errors->position[i]));
}

static bool locate(const struct pcm_gf *gf, const u16 *syndromes, u32 t, bool binary,
		   struct errors *found)
{
	u16 *work = malloc(pcm_locator_work_size(t)), locator[MOST + 1];
	int count = pcm_locator_build(gf, syndromes, t, binary, locator, work);
	bool solved = count >= 0 &&
		      !pcm_locator_solve(gf, locator, count, gf->order, found->position, work);

	found->count = solved ? count : 0;
	for (u32 i = 0; i < found->count; i++)
		found->magnitude[i] = pcm_locator_magnitude(gf, syndromes, locator, count,
							    found->position[i]);
	free(work);
	return solved;
}

TEST(alpha_generates_every_field)
{
	struct pcm_device *dev = new_disk("size=4K");
	struct pcm_gf gf;

	for (u32 bits = PCM_GF_MIN_BITS; bits <= PCM_GF_MAX_BITS; bits++) {
		ASSERT_EQ(pcm_gf_init(&gf, &dev->env, bits), 0);
		for (u32 power = 0; power < gf.order; power++)
			ASSERT_EQ(gf.log[gf.exp[power]], power);
	}
	EXPECT_EQ(pcm_gf_init(&gf, &dev->env, PCM_GF_MAX_BITS + 1), -EINVAL);
	end_disk(dev);
}

/* Up to t errors, only the true ones can cancel the syndromes. */
TEST(finds_t_errors_and_never_claims_a_word_that_is_not_a_codeword)
{
	struct pcm_device *dev = new_disk("size=4K");
	struct pcm_gf gf;
	u64 random = 1;

	for (u32 bits = 3; bits <= PCM_GF_MAX_BITS; bits++) {
		ASSERT_EQ(pcm_gf_init(&gf, &dev->env, bits), 0);
		for (u32 trial = 0; trial < 1000; trial++) {
			u32 t = 1 + pcm_random_below(&random, min(gf.order / 2, (u32)MOST));
			struct errors made = { pcm_random_below(&random, t + 4) }, found;
			u16 syndromes[2 * MOST] = {};

			draw(&gf, &made, trial % 2, &random);
			add_syndromes(&gf, &made, t, syndromes);
			if (!locate(&gf, syndromes, t, trial % 2, &found)) {
				ASSERT_GT(made.count, t);
				continue;
			}
			ASSERT_LE(found.count, t);
			add_syndromes(&gf, &found, t, syndromes);
			for (u32 n = 0; n < 2 * t; n++)
				ASSERT_EQ(syndromes[n], 0);
		}
	}
	end_disk(dev);
}

TEST_HARNESS_MAIN
