// SPDX-License-Identifier: GPL-2.0
#include "shadow.h"

#define LONGEST 24
#define REFUSALS 30
#define MOST_STEPS 5000000

void shadow_init(struct shadow *shadow, struct pcm_device *dev, u32 first, u32 sectors, u64 seed)
{
	*shadow = (struct shadow){ dev, first, sectors, calloc(sectors, SECTOR), seed, LONGEST };
}

void shadow_exit(struct shadow *shadow)
{
	free(shadow->copy);
}

static void broken(const struct shadow *shadow, const char *what, u32 sector)
{
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);

	pcm_config_print(&shadow->dev->env.config, &config);
	fail("%s at sector %u, step %llu, with %s", what, shadow->first + sector, shadow->steps,
	     config.buf);
}

static u64 offset_of(const struct shadow *shadow, u32 sector)
{
	return (u64)(shadow->first + sector) * SECTOR;
}

static bool gave_up_promise(const struct shadow *shadow)
{
	return shadow->dev->policy.ops->loses_data && counter(shadow->dev, CORRUPT_WRITES);
}

/* Each sector must match the copy or else @attempted, if given, which the copy then takes. */
static void compare(struct shadow *shadow, u32 start, u32 count, const char *attempted)
{
	char stored[LONGEST * SECTOR];

	if (pcm_device_read(shadow->dev, offset_of(shadow, start), count * SECTOR, stored))
		broken(shadow, "failed read", start);
	for (u32 i = 0; i < count && !gave_up_promise(shadow); i++) {
		char *copy = shadow->copy + (start + i) * SECTOR;

		if (!memcmp(stored + i * SECTOR, copy, SECTOR))
			continue;
		if (!attempted || memcmp(stored + i * SECTOR, attempted + i * SECTOR, SECTOR))
			broken(shadow, "wrong data", start + i);
		memcpy(copy, attempted + i * SECTOR, SECTOR);
	}
}

void shadow_verify(struct shadow *shadow)
{
	for (u32 start = 0; start < shadow->sectors; start += LONGEST)
		compare(shadow, start, min(shadow->sectors - start, LONGEST), NULL);
}

/* Mostly random, but also the shapes that real data has. */
static void make_data(struct shadow *shadow, char *data, u32 start, u32 count)
{
	u32 size = count * SECTOR, shape = pcm_random_below(&shadow->random, 10);

	if (shape == 0) {
		memset(data, pcm_random(&shadow->random) & 1 ? 0xff : 0, size);
	} else if (shape == 1) {
		memcpy(data, shadow->copy + start * SECTOR, size);
		data[pcm_random_below(&shadow->random, size)] ^= pcm_random(&shadow->random);
	} else {
		fill_random(data, size, &shadow->random);
	}
}

void shadow_step(struct shadow *shadow)
{
	u32 start = pcm_random_below(&shadow->random, shadow->sectors);
	u32 most = min(shadow->sectors - start, shadow->longest);
	u32 count = 1 + pcm_random_below(&shadow->random, most);
	u32 action = pcm_random_below(&shadow->random, 100);
	u64 offset = offset_of(shadow, start), len = count * SECTOR;
	char buffer[LONGEST * SECTOR + 1] __aligned(8), *data = buffer + (action % 7 == 0);
	int ret;

	shadow->steps++;
	if (action < 10) {
		compare(shadow, start, count, NULL);
		return;
	}
	if (action < 17)
		memset(data, 0, len);
	if (action < 15) {
		ret = pcm_device_discard(shadow->dev, offset, len);
	} else if (action < 17) {
		ret = pcm_device_write_zeroes(shadow->dev, offset, len);
	} else {
		make_data(shadow, data, start, count);
		ret = pcm_device_write(shadow->dev, offset, len, data);
	}

	if (ret && ret != -EIO && ret != -ENOMEM)
		broken(shadow, "unexpected error", start);
	if (ret)
		shadow->refusals++;
	else
		memcpy(shadow->copy + start * SECTOR, data, len);
	compare(shadow, start, count, ret ? data : NULL);
}

void shadow_wear_out(struct pcm_device *dev, u64 seed)
{
	bool seen_worn_out = false;
	struct shadow shadow;

	shadow_init(&shadow, dev, 0, dev->env.config.size / SECTOR, seed);
	while ((shadow.refusals < REFUSALS || !seen_worn_out) && !gave_up_promise(&shadow)) {
		u64 refusals = shadow.refusals, retired = counter(dev, PAGES_RETIRED);

		shadow_step(&shadow);
		if (shadow.steps % 97 == 0)
			inject(dev, pcm_random_below(&shadow.random, counter(dev, PAGES_TOTAL)),
			       pcm_random_below(&shadow.random, PCM_PAGE_WORDS * 32), PCM_NONE);
		if (shadow.steps % 97 == 0 || retired != counter(dev, PAGES_RETIRED) ||
		    (refusals != shadow.refusals && refusals < REFUSALS)) {
			shadow_verify(&shadow);
			check_disk(dev);
		}
		seen_worn_out |= pcm_device_state(dev) == PCM_STATE_WORN_OUT;
		if (shadow.steps == MOST_STEPS)
			broken(&shadow, "never wore out", 0);
	}
	shadow_verify(&shadow);
	shadow_exit(&shadow);
}
