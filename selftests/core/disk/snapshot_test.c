// SPDX-License-Identifier: GPL-2.0
#include "core/base/wide.h"
#include "fixture.h"
#include "saved.h"
#include "shadow.h"

#define SECTORS 64
#define STEPS_BETWEEN_SAVES 150

static struct pcm_device *twin_of(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image = saved(dev);
	struct pcm_device *twin;

	if (image_load(&image, &twin, &err))
		fail("%s", err.buf);
	free(image.bytes);
	return twin;
}

static bool are_identical(struct pcm_device *a, struct pcm_device *b)
{
	struct image first = saved(a), second = saved(b);
	bool same = first.size == second.size && !memcmp(first.bytes, second.bytes, first.size);

	for (u32 i = 0; i < PCM_NR_COUNTERS; i++) {
		if (i == PCM_MEMORY_USED || pcm_device_counter(a, i) == pcm_device_counter(b, i))
			continue;
		printf("# %s differs\n", pcm_counters[i].name);
		same = false;
	}
	free(first.bytes);
	free(second.bytes);
	return same && pcm_device_state(a) == pcm_device_state(b);
}

static void work(struct shadow *shadow)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_age jump = { 3 };

	for (int i = 0; i < STEPS_BETWEEN_SAVES; i++)
		shadow_step(shadow);
	if (pcm_device_age(shadow->dev, &jump, &err))
		fail("%s", err.buf);
}

/* One disk is never saved; the other is replaced by its own snapshot again and again. */
static bool continues_exactly(const char *example)
{
	struct shadow shadows[2];
	bool same = true;

	for (int i = 0; i < 2; i++)
		shadow_init(&shadows[i],
			    new_disk("size=32K spare=2 endurance=50 cov=0.2 %s", example), 0,
			    SECTORS, 1);
	for (int round = 0; same && round < 12 && shadows[0].refusals < 20; round++) {
		struct pcm_device *twin = twin_of(shadows[1].dev);

		pcm_device_destroy(shadows[1].dev);
		shadows[1].dev = twin;
		work(&shadows[0]);
		work(&shadows[1]);
		same = are_identical(shadows[0].dev, shadows[1].dev);
	}
	if (!same)
		printf("# %s went another way\n", example);
	for (int i = 0; i < 2; i++) {
		end_disk(shadows[i].dev);
		shadow_exit(&shadows[i]);
	}
	return same;
}

PLAIN_FIXTURE(restored);

TEST_F_TIMEOUT(restored, disk_continues_as_the_original_for_every_example, 300)
{
	const struct pcm_kind *kind;

	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++)
			for (const char *const *example = kind->examples; *example; example++)
				if (is_selected(*example))
					EXPECT_TRUE(continues_exactly(*example));
}

TEST(an_image_of_any_other_length_is_refused)
{
	struct pcm_device *dev = new_disk("size=4K spare=0"), *loaded;
	struct image image;
	size_t size;

	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, 512), 0);
	image = saved(dev);
	size = image.size;
	/* A memory stream ends in a terminator, which serves as the byte too many. */
	for (image.size = size + 1; image.size < size + 2; image.size -= 7) {
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

		ASSERT_EQ(image_load(&image, &loaded, &err), -EINVAL);
		ASSERT_NE(strstr(err.buf, image.size > size ? "after its end" : "too soon"), NULL);
	}
	free(image.bytes);
	end_disk(dev);
}

/* The mask scheme would take such a cell for a column past the end of its matrix. */
TEST(an_image_with_a_value_in_its_padding_is_refused)
{
	struct pcm_device *dev = new_disk("size=4K spare=0 scheme=mask:40"), *loaded;
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image;

	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, 512), 0);
	pcm_bit_flip(pcm_medium_peek(&dev->medium, 0)->tiles[PCM_META_TILE].wear.cells, 40);
	image = saved(dev);
	EXPECT_EQ(image_load(&image, &loaded, &err), -EINVAL);
	EXPECT_NE(strstr(err.buf, "does not exist"), NULL);
	free(image.bytes);
	pcm_device_destroy(dev);
}

TEST(an_image_that_miscounts_its_faults_is_refused)
{
	for (u32 in_data = 0; in_data < 2; in_data++) {
		struct pcm_device *dev = new_disk("size=4K spare=0 cov=0.1"), *loaded;
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
		struct pcm_page *page;
		struct image image;

		inject(dev, 0, 100, 1);
		page = pcm_medium_peek(&dev->medium, 0);
		page->stuck_data_cells -= in_data;
		page->stuck_cells += !in_data;
		image = saved(dev);
		EXPECT_EQ(image_load(&image, &loaded, &err), -EINVAL);
		EXPECT_NE(strstr(err.buf, "count of stuck cells"), NULL);
		free(image.bytes);
		pcm_device_destroy(dev);
	}
}

TEST(a_disk_at_its_memory_limit_can_be_restored)
{
	struct pcm_device *dev = new_disk("size=16M mem_limit=2M"), *twin;

	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, 16 << 20), -ENOMEM);
	twin = twin_of(dev);
	EXPECT_TRUE(are_identical(dev, twin));
	end_disk(dev);
	end_disk(twin);
}

/* No such disk retires a page, but an image can say that it has. */
TEST(a_disk_with_no_policy_and_no_page_refuses_writes)
{
	struct pcm_device *dev = new_disk("size=4K spare=0 retire=off"), *twin;

	pcm_pool_claim(&dev->policy.pool, 0);
	pcm_page_retire(&dev->policy, pcm_device_lock(dev), 0);
	pcm_device_unlock(dev);
	twin = twin_of(dev);
	EXPECT_EQ(pcm_device_write_zeroes(twin, 0, 512), -EIO);
	end_disk(dev);
	end_disk(twin);
}

TEST(totals_go_on_past_64_bits_and_are_saved_whole)
{
	struct pcm_device *dev = new_disk("size=16K spare=0 retire=off scheme=none"), *twin;
	PCM_DEFINE_TEXT(text, PCM_ERROR_SIZE);
	__uint128_t energy;
	struct pcm_io *io;

	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, PCM_PAGE_SIZE), 0);
	energy = counter(dev, ENERGY);
	io = pcm_device_lock(dev);
	pcm_count(io, PCM_ENERGY, U64_MAX - energy);
	pcm_device_unlock(dev);
	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, PCM_PAGE_SIZE), 0);

	twin = twin_of(dev);
	EXPECT_TRUE(pcm_device_wide_counter(twin, PCM_ENERGY) == energy + U64_MAX);
	EXPECT_EQ(counter(twin, ENERGY), U64_MAX);
	pcm_wide_print(&text, (__uint128_t)U64_MAX * 1000 + 7);
	EXPECT_STREQ(text.buf, "18446744073709551615007");
	end_disk(twin);
	end_disk(dev);
}

TEST(ageing_stops_before_a_page_loses_count_of_its_writes)
{
	struct pcm_device *dev = new_disk("size=4K spare=0 retire=off scheme=none cov=0.01");
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	pcm_medium_page(&dev->medium, pcm_device_lock(dev), 0)->writes = BIT_ULL(53) - 1;
	pcm_device_unlock(dev);
	EXPECT_EQ(pcm_device_age(dev, &(struct pcm_age){ 2 }, &err), -EINVAL);
	EXPECT_TRUE(strstr(err.buf, "the most it can count"));
	EXPECT_EQ(counter(dev, AGED_WRITES), 0);
	end_disk(dev);
}

TEST_HARNESS_MAIN
