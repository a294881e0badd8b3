// SPDX-License-Identifier: GPL-2.0
/*
 * The image that PCM_IOC_RESTORE takes. A disk that loads is then used, and must stay sound,
 * though what it holds may be nonsense.
 *
 * Nearly all of an image is data, in which any byte is as good as another. The mutator
 * therefore changes whole fields, or loads the disk and spoils its metadata and its faults.
 */
#include "core/cells/faults.h"
#include "core/disk/health.h"
#include "fuzz/fuzz.h"
#include "sim/image.h"

#define MOST_PAGES 32
#define MOST_MEMORY (64 << 20)
/* An image grows by a plane of counters with each doubling of this. */
#define ENDURANCE 500

static struct pcm_device *worn_disk(const char *example, const char *chip)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = new_disk("%s endurance=%u cov=0.2 %s %s", size_for(example),
					  ENDURANCE, chip, example);
	u64 data[PCM_PAGE_WORDS], random = 1, capacity;
	struct pcm_age step = { ENDURANCE / 25 };

	for (u32 page = 0; page < dev->leveller.pages; page++) {
		fill_random(data, sizeof(data), &random);
		write_page(dev, page, data);
	}
	capacity = counter(dev, EFFECTIVE_CAPACITY);
	for (u32 i = 0; i < 25 && counter(dev, EFFECTIVE_CAPACITY) == capacity; i++)
		pcm_device_age(dev, &step, &err);
	for (u32 i = 0; i < 2 && dev->policy.ops->partners; i++)
		pcm_device_age(dev, &step, &err);
	return dev;
}

void make_seeds(void)
{
	for (u32 i = 0; example_at(i); i++) {
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
		struct pcm_device *dev = worn_disk(example_at(i), chip_at(i));
		struct image image;

		if (image_save(dev, &image, &err))
			fail("%s", err.buf);
		add_seed(image.bytes, image.size);
		free(image.bytes);
		end_disk(dev);
	}
}

/* Picks fields as they are read: one of each size, and one of those after the cells. */
struct survey {
	struct pcm_stream stream;
	const u8 *image;
	size_t size, at;
	u64 random;
	struct field {
		size_t at, size;
		u32 seen;
	} picks[16];
};

static void consider(struct survey *survey, struct field *pick, size_t size)
{
	if (!pcm_random_below(&survey->random, ++pick->seen))
		*pick = (struct field){ survey->at, size, pick->seen };
}

static int read_field(struct pcm_stream *stream, void *buf, size_t size)
{
	struct survey *survey = container_of(stream, struct survey, stream);
	const struct pcm_device *dev =
		stream->io ? container_of(stream->io->env, struct pcm_device, env) : NULL;

	if (size > survey->size - survey->at)
		return -ENODATA;
	consider(survey, &survey->picks[min(order_base_2(size), 12)], size);
	if (dev &&
	    atomic_long_read(&dev->policy.in_state[PCM_PAGE_NORMAL]) != dev->policy.pool.pages)
		consider(survey, &survey->picks[15], size);
	memcpy(buf, survey->image + survey->at, size);
	survey->at += size;
	return 0;
}

/* NULL if it is refused, or too large to try quickly. */
static struct pcm_device *load(struct survey *survey)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = NULL;
	struct pcm_config config;
	int ret;

	survey->stream = (struct pcm_stream){ true, read_field, &err };
	ret = pcm_snapshot_load_config(&config, &survey->stream);
	if (config.size / PCM_PAGE_SIZE + pcm_config_spare_pages(&config) > MOST_PAGES)
		return NULL;
	config.simulated = true;
	config.mem_limit = min_t(u64, config.mem_limit, MOST_MEMORY);
	survey->stream.mem_limit = config.mem_limit;
	ret = ret ?: pcm_device_create(&config, NULL, NULL, &dev, &err);
	ret = ret ?: pcm_snapshot_load(dev, &survey->stream);
	expect_reason(ret, &err);
	if (ret && dev)
		pcm_device_destroy(dev);
	return ret ? NULL : dev;
}

/* Each bit is set with a chance of one in 2^@rarity. */
static u64 noise(u64 *random, u32 rarity)
{
	u64 bits = U64_MAX;

	while (rarity--)
		bits &= pcm_random(random);
	return bits;
}

static void spoil_page(struct pcm_io *io, struct pcm_page *page, u64 *random)
{
	const struct pcm_medium *medium = page->medium;
	u32 first = pcm_random(random) & 3 ? medium->data_rows * PCM_ROW_WORDS : 0;
	u32 rarity = pcm_random_below(random, 8), bit;
	bool stick = !(pcm_random(random) & 3);

	for (u32 word = first; word < medium->rows * PCM_ROW_WORDS; word++) {
		u64 *cells = (u64 *)pcm_cells_at(page, word), bits = noise(random, rarity);

		*cells ^= bits & medium->existing[word];
		if (medium->levels == 3)
			*cells &= ~(*cells >> 1 & PCM_EVEN_BITS);
		pcm_for_each_bit(bit, stick ? bits & medium->mortal[word] & noise(random, 2) : 0)
			pcm_cell_stick(io, page, word * 64 + bit,
				       pcm_cell_level(page, word * 64 + bit), PCM_FAULT_INJECTED);
	}
}

static size_t spoil_disk(struct pcm_device *dev, u8 *data, size_t size, size_t room, u64 *random)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_io *io = pcm_device_lock(dev);
	struct image image;

	for (u32 index = 0; index < dev->policy.pool.pages; index++) {
		struct pcm_page *page = pcm_medium_peek(&dev->medium, index);

		if (page && !pcm_random_below(random, 16))
			pcm_medium_forget_page(&dev->medium, index);
		else if (page && pcm_random(random) & 1)
			spoil_page(io, page, random);
	}
	pcm_device_unlock(dev);
	if (image_save(dev, &image, &err))
		fail("%s", err.buf);
	if (image.size <= room) {
		size = image.size;
		memcpy(data, image.bytes, size);
	}
	free(image.bytes);
	return size;
}

static void spoil_field(u8 *field, size_t size, u64 *random)
{
	u64 value = 0;

	if (size > sizeof(value)) {
		LLVMFuzzerMutate(field, size, size);
		return;
	}
	memcpy(&value, field, size);
	switch (pcm_random_below(random, 3)) {
	case 0:
		value += pcm_random(random) & 1 ? 1 : -1;
		break;
	case 1:
		value = pcm_random_below(random, 8) - 1ULL;
		break;
	default:
		value = BIT_ULL(pcm_random_below(random, 8 * size)) - (pcm_random(random) & 1);
	}
	memcpy(field, &value, size);
}

size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t max_size, unsigned int seed)
{
	static const u8 favourites[] = { 0, 2, 2, 3, 3, 6, 9, 9, 12, 15, 15, 15, 15, 15, 15 };
	struct survey survey = { .image = data, .size = size, .random = seed };
	struct pcm_device *dev = load(&survey);
	u64 *random = &survey.random;
	const struct field *field =
		&survey.picks[favourites[pcm_random_below(random, ARRAY_SIZE(favourites))]];

	if (dev && pcm_random(random) & 1)
		size = spoil_disk(dev, data, size, max_size, random);
	else if (field->seen)
		spoil_field(data + field->at, field->size, random);
	else
		size = LLVMFuzzerMutate(data, size, max_size);
	if (dev)
		pcm_device_destroy(dev);
	return size;
}

static void use(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u32 pages = pcm_device_page_count(dev), stuck;
	struct pcm_age jump = { dev->env.config.endurance / 25 + 1 };
	struct pcm_order order = { PCM_ORDER_RETIRE, 0, 1, { pages - 1 } };
	struct pcm_page_health health[MOST_PAGES + 1];
	u64 data[PCM_PAGE_WORDS], random = 1;

	pcm_device_pages(dev, 0, pages, false, health);
	pcm_device_pages(dev, 0, 1, true, health);
	for (u32 page = 0; page < dev->leveller.pages; page++) {
		u64 offset = (u64)page * PCM_PAGE_SIZE;

		pcm_device_read(dev, offset, PCM_PAGE_SIZE, data);
		fill_random(data, sizeof(data), &random);
		/* Half of each page is left as it came, for ageing to meet. */
		pcm_device_write(dev, offset, PCM_PAGE_SIZE / 2, data);
	}
	pcm_device_age(dev, &jump, &err);
	pcm_device_inject(dev, &(struct pcm_fault){ 0, 0, PCM_NONE }, 1, &stuck, &err);
	pcm_device_order(dev, &order, &err);
	pcm_device_discard(dev, 0, PCM_PAGE_SIZE);
	write_page(dev, 0, data);
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		pcm_device_counter(dev, i);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct survey survey = { .image = data, .size = size };
	struct pcm_device *dev = load(&survey);

	if (dev) {
		use(dev);
		end_disk(dev);
	}
	return 0;
}
