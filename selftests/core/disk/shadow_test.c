// SPDX-License-Identifier: GPL-2.0
/* The data promise, from new to worn out, for everything in the registry. */
#include "fixture.h"
#include "shadow.h"

#define SMALL_DISK "size=32K spare=2 endurance=60 cov=0.2"
#define TIMEOUT 600

/* Returns false if the two are refused together, which needs a reason. */
static bool wear_out(const char *first, const char *second, u64 seed)
{
	PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev;

	pcm_print(&settings, SMALL_DISK " seed=%llu %s %s", seed, first, second);
	if (!is_selected(settings.buf))
		return true;
	dev = try_disk(settings.buf, NULL, NULL, &err);
	if (!dev) {
		if (!strstr(err.buf, ": "))
			fail("%s: refused with no reason", settings.buf);
		printf("# refused: %s %s: %s\n", first, second, err.buf);
		return false;
	}
	shadow_wear_out(dev, seed);
	end_disk(dev);
	return true;
}

PLAIN_FIXTURE(alone);

FIXTURE_VARIANT(alone)
{
	enum pcm_layer layer;
	const char *with;
};

VARIANT(alone, schemes, PCM_LAYER_RECOVER, "meta_wear=on");
VARIANT(alone, schemes_without_meta_wear, PCM_LAYER_RECOVER, "meta_wear=off");
VARIANT(alone, encoders, PCM_LAYER_ENCODE, "");
VARIANT(alone, policies, PCM_LAYER_RETIRE, "");
VARIANT(alone, levellers, PCM_LAYER_LEVEL, "");

TEST_F_TIMEOUT(alone, every_example_loses_nothing, TIMEOUT)
{
	const struct pcm_kind *kind;
	u64 runs = 0;

	for (u32 i = 0; (kind = pcm_kind_at(variant->layer, i)); i++)
		for (const char *const *example = kind->examples; *example; example++)
			ASSERT_TRUE(wear_out(variant->with, *example, ++runs));
	ASSERT_GT(runs, 0);
}

PLAIN_FIXTURE(together);

FIXTURE_VARIANT(together)
{
	enum pcm_layer upper, lower;
};

VARIANT(together, levellers_over_policies, PCM_LAYER_LEVEL, PCM_LAYER_RETIRE);
VARIANT(together, policies_over_schemes, PCM_LAYER_RETIRE, PCM_LAYER_RECOVER);
VARIANT(together, encoders_over_schemes, PCM_LAYER_ENCODE, PCM_LAYER_RECOVER);

TEST_F_TIMEOUT(together, every_pair_loses_nothing, TIMEOUT)
{
	const struct pcm_kind *upper, *lower;
	u64 seed = 100;

	for (u32 i = 0; (upper = pcm_kind_at(variant->upper, i)); i++) {
		u32 accepted = 0;

		for (u32 j = 0; (lower = pcm_kind_at(variant->lower, j)); j++)
			accepted += wear_out(upper->examples[0], lower->examples[0], seed++);
		ASSERT_GT(accepted, 0);
	}
}

TEST_HARNESS_MAIN
