// SPDX-License-Identifier: GPL-2.0
#include "fixture.h"
#include "naive.h"

enum workload {
	RANDOM,
	ALTERNATING,
	HOT_BITS,
	SECTORS
};

/* Changes @data, and returns the byte range to write. */
static struct pcm_write next_write(enum workload workload, u64 *data, u64 *random)
{
	struct pcm_write write = pcm_whole_write(data);

	if (workload == SECTORS) {
		write.start = pcm_random_below(random, 8) * 512;
		write.end = write.start + 512;
	}
	if (workload == ALTERNATING) {
		memset(data, ~data[0], PCM_PAGE_SIZE);
	} else if (workload == HOT_BITS) {
		data[3]++;
		data[300] += 3;
		pcm_bit_flip(data, pcm_random_below(random, PCM_PAGE_BITS));
	} else {
		fill_random((char *)data + write.start, write.end - write.start, random);
	}
	return write;
}

PLAIN_FIXTURE(model);

FIXTURE_VARIANT(model)
{
	enum workload workload;
	const char *settings;
	u32 writes;
};

VARIANT(model, random_data, RANDOM, "endurance=150 cov=0.3", 500);
VARIANT(model, alternating_data, ALTERNATING, "endurance=300 cov=0.1", 350);
VARIANT(model, equal_lifetimes, RANDOM, "endurance=20 cov=0", 70);
VARIANT(model, hot_bits, HOT_BITS, "endurance=400 cov=0.25", 2000);
VARIANT(model, single_sectors, SECTORS, "endurance=60 cov=0.25 line=64", 800);

TEST_F_TIMEOUT(model, wear_equals_one_counter_per_cell, 120)
{
	struct pcm_device *dev = new_disk("size=4K spare=0 scheme=none retire=off %s",
					  variant->settings);
	struct naive_page *naive = naive_new(dev, 0);
	u64 data[PCM_PAGE_WORDS] = {}, random = 1;

	for (u32 i = 1; i <= variant->writes; i++) {
		struct pcm_write write = next_write(variant->workload, data, &random);

		ASSERT_EQ(pcm_device_write(dev, write.start, write.end - write.start,
					   (char *)data + write.start),
			  0);
		naive_write(naive, data);
		ASSERT_EQ(counter(dev, CELL_FLIPS), naive->total_flips);
		ASSERT_EQ(counter(dev, STUCK_CELLS), naive->stuck);
		if (i % 67 == 0 || i == variant->writes)
			naive_compare(naive, pcm_medium_peek(&dev->medium, 0));
	}
	ASSERT_GT(naive->stuck, 2);
	free(naive);
	end_disk(dev);
}

PLAIN_FIXTURE(mixture);

/* Programs some of the page's cells in one of the medium's ways, and leaves them in @data. */
static void program_somehow(struct pcm_io *io, struct pcm_page *page, u64 *data, u64 *random)
{
	u32 way = pcm_random_below(random, 8), word = pcm_random_below(random, PCM_PAGE_WORDS);
	u32 count = 1 + pcm_random_below(random, min(20U, PCM_PAGE_WORDS - word)), i;
	u64 some = way ? pcm_random(random) : U64_MAX;

	pcm_cells_read(page, 0, PCM_PAGE_WORDS, data);
	if (way < 6) {
		pcm_for_each_bit(i, some)
			fill_random(data + i * PCM_ROW_WORDS, PCM_ROW_SIZE, random);
		pcm_cells_program_rows(io, page, 0, some, data);
	} else if (way == 6) {
		pcm_for_each_bit(i, some)
			data[i] = pcm_random(random);
		pcm_cells_program_words(io, page, 0, some, data);
	} else {
		fill_random(data + word, count * sizeof(u64), random);
		pcm_cells_program(io, page, word, count, data + word);
	}
}

TEST_F_TIMEOUT(mixture, of_rows_and_words_equals_one_counter_per_cell, 120)
{
	struct pcm_device *dev = new_disk("size=4K spare=0 scheme=none endurance=200 cov=0.25");
	struct naive_page *naive = naive_new(dev, 0);
	struct pcm_io *io = pcm_device_lock(dev);
	struct pcm_page *page = pcm_medium_page(&dev->medium, io, 0);
	u64 data[PCM_PAGE_WORDS], random = 1;

	for (u32 i = 1; i <= 600; i++) {
		program_somehow(io, page, data, &random);
		naive_write(naive, data);
		ASSERT_EQ(counter(dev, CELL_FLIPS), naive->total_flips);
		ASSERT_EQ(page->stuck_cells, naive->stuck);
		if (i % 150 == 0)
			naive_compare(naive, page);
	}
	ASSERT_GT(naive->stuck, 1000);
	pcm_device_unlock(dev);
	free(naive);
	end_disk(dev);
}

TEST(counters_keep_their_values_as_planes_are_added)
{
	struct pcm_device *dev = new_disk("size=4K cov=0.1");
	struct pcm_io *io = pcm_device_lock(dev);
	struct pcm_page *page = pcm_medium_page(&dev->medium, io, 0);
	const u64 cell_5[PCM_ROW_WORDS] = { BIT(5) };

	/* The second tile is short, and its planes share blocks. */
	for (u32 tile = 0; tile < 2; tile++) {
		struct pcm_wear *wear = &page->tiles[tile].wear;
		u64 total = 0;

		for (u64 flips = 2; flips < BIT_ULL(50); flips *= 3) {
			pcm_wear_add(wear, io, 7, cell_5, flips);
			total += flips;
			ASSERT_EQ(pcm_wear_flips(wear, 7 * PCM_ROW_BITS + 5), total);
		}
		ASSERT_GT(wear->depth, PCM_ROOM_FOR_PLANES);
	}
	pcm_device_unlock(dev);
	end_disk(dev);
}

TEST(a_cell_fails_on_time_after_more_writes_than_a_row_counts_down)
{
	struct pcm_device *dev = new_disk("size=4K scheme=none retire=off endurance=2e5 cov=0.1");
	u64 life = pcm_cell_lifetime(&dev->medium, 0, 0);
	u8 byte = 0;

	for (u64 flips = 0; flips < life; flips++) {
		ASSERT_EQ(counter(dev, STUCK_CELLS), 0);
		byte ^= 1;
		pcm_device_write(dev, 0, 1, &byte);
	}
	ASSERT_EQ(counter(dev, STUCK_CELLS), 1);
	ASSERT_EQ(pcm_cell_flips(pcm_medium_peek(&dev->medium, 0), 0), life);
	end_disk(dev);
}

static bool rewrite_is_free(const char *settings)
{
	struct pcm_device *dev = new_disk("size=4K spare=8 cov=0.1 %s", settings);
	u64 data[PCM_PAGE_WORDS], random = 1, flips;
	bool is_free;

	fill_random(data, sizeof(data), &random);
	if (write_page(dev, 0, data))
		fail("%s: the first write failed", settings);
	inject(dev, 0, 77, PCM_NONE);
	flips = counter(dev, CELL_FLIPS);
	is_free = !write_page(dev, 0, data) && flips && flips == counter(dev, CELL_FLIPS);
	if (!is_free)
		printf("# %s\n", settings);
	end_disk(dev);
	return is_free;
}

TEST(rewriting_the_same_data_wears_nothing)
{
	const enum pcm_layer layers[] = { PCM_LAYER_RECOVER, PCM_LAYER_ENCODE };
	const struct pcm_kind *kind;

	for (u32 layer = 0; layer < ARRAY_SIZE(layers); layer++)
		for (u32 i = 0; (kind = pcm_kind_at(layers[layer], i)); i++)
			for (const char *const *example = kind->examples; *example; example++)
				if (is_selected(*example))
					EXPECT_TRUE(rewrite_is_free(*example));
}

TEST(metadata_cells_fail_only_with_meta_wear)
{
	for (int on = 0; on < 2; on++) {
		struct pcm_device *dev = new_disk("size=4K cov=0.5 retire=off meta_wear=%s",
						  on ? "on" : "off");
		u32 in_use = 0, padding = 0;
		struct pcm_page *page;

		ASSERT_EQ(pcm_device_write_zeroes(dev, 0, PCM_PAGE_SIZE), 0);
		page = pcm_medium_peek(&dev->medium, 0);
		for (u32 bit = 0; bit < 64 * 64; bit++)
			*(bit % 64 < 61 ? &in_use :
					  &padding) += pcm_cell_is_stuck(page, PCM_PAGE_BITS + bit);
		EXPECT_EQ(in_use > 0, on);
		EXPECT_EQ(padding, 0);
		end_disk(dev);
	}
}

/* A bound that is one too high makes a search among equal lifetimes draw all 512 of them. */
TEST(the_bound_on_a_settled_row_is_its_most_worn_cell)
{
	struct pcm_device *dev = new_disk("size=4K cov=0 scheme=none");
	struct pcm_io *io = pcm_device_lock(dev);
	struct pcm_page *page = pcm_medium_page(&dev->medium, io, 0);
	u64 random = 1;

	for (u32 writes = 0; writes < 20; writes++) {
		u64 most = 0, word = pcm_random(&random);

		for (u32 cell = 0; cell < 64; cell++)
			most = max(most, pcm_cell_flips(page, cell));
		EXPECT_EQ(pcm_wear_bound(&page->tiles[0].wear, 0, dev->medium.mortal), most);
		pcm_cells_program_word(io, page, 0, &word);
	}
	pcm_device_unlock(dev);
	end_disk(dev);
}

TEST_HARNESS_MAIN
