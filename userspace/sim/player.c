// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "sim/player.h"

/* These keep the generated data apart from the randomness that makes the chip. */
#define DATA_KEY 0x7265706c6179ULL
#define FILL_KEY 0x66696c6cULL

struct player player_for(struct pcm_device *dev)
{
	u64 random = pcm_random_fork(dev->env.config.seed, DATA_KEY);
	u64 written = pcm_device_counter(dev, PCM_BYTES_WRITTEN);

	/* A disk that was saved must not be given the same data again. */
	return (struct player){ dev, written ? pcm_random_fork(random, written) : random };
}

int player_fill_page(struct player *player, u32 page)
{
	struct pcm_device *dev = player->dev;
	u64 random = pcm_random_fork(dev->env.config.seed ^ FILL_KEY, page), data[PCM_PAGE_WORDS];
	const struct pcm_write write = pcm_whole_write(data);
	struct pcm_io *io;
	u64 medium_bytes;
	int ret;

	if (pcm_logical_has_data(&dev->leveller, page))
		return 0;
	for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
		data[i] = pcm_random(&random);
	io = pcm_device_lock(dev);
	medium_bytes = io->count[PCM_MEDIUM_BYTES];
	ret = pcm_io_admit(io) ?: pcm_logical_write(&dev->leveller, io, page, &write);
	io->count[PCM_MEDIUM_BYTES] = medium_bytes;
	pcm_device_unlock(dev);
	return ret == -ENOSPC ? -EIO : ret;
}

int player_fill(struct player *player, u32 pages)
{
	int ret = 0;

	for (u32 page = 0; page < pages && !ret; page++)
		ret = player_fill_page(player, page);
	return ret;
}

static int transfer(struct player *player, const struct access *access, u64 done, u64 offset,
		    u32 len)
{
	u64 page[PCM_PAGE_WORDS];

	if (access->kind == ACCESS_READ)
		return pcm_device_read(player->dev, offset, len, page);
	if (access->kind == ACCESS_DISCARD)
		return pcm_device_discard(player->dev, offset, len);
	if (access->has_data)
		return pcm_device_write(player->dev, offset, len,
					access_data(access, done, len, page));
	for (u32 i = 0; i < DIV_ROUND_UP(len, sizeof(u64)); i++)
		page[i] = pcm_random(&player->random);
	return pcm_device_write(player->dev, offset, len, page);
}

int player_apply(struct player *player, const struct access *access)
{
	u64 size = player->dev->env.config.size, offset = access->offset % size;
	int ret = 0;

	for (u64 done = 0; done < access->len && !ret;) {
		u32 len = min_t(u64, access->len - done, PCM_PAGE_SIZE - offset % PCM_PAGE_SIZE);

		if (player->interrupted && player->interrupted())
			break;
		ret = transfer(player, access, done, offset, len);
		offset = (offset + len) % size;
		done += len;
	}
	return ret;
}

u32 pages_with_data(const struct pcm_device *dev)
{
	const struct pcm_slot *entry;
	u32 slot, count = 0;

	pcm_table_for_each(&dev->policy.slots, slot, entry)
		count += pcm_slot_has_data(&dev->policy, slot);
	return count;
}
