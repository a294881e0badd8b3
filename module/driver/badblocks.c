// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's table holds 512 ranges, and its file one page of text. The I/O path asks the
 * policy and never the table, so a page that is left out is only unlisted.
 */
#include "driver/badblocks.h"
#include "driver/compat.h"

#define SECTORS_PER_PAGE (PCM_PAGE_SIZE >> SECTOR_SHIFT)

static bool has_table(const struct pcm_disk *disk)
{
	return disk->badblocks.page;
}

static bool is_bad(const struct pcm_policy *policy, u64 page)
{
	return page < policy->pool.pages && pcm_page_state(policy, page) == PCM_PAGE_RETIRED;
}

void pcm_badblocks_add(struct pcm_disk *disk, u32 page)
{
	if (!has_table(disk) ||
	    pcm_badblocks_set(&disk->badblocks, (sector_t)page * SECTORS_PER_PAGE,
			      SECTORS_PER_PAGE))
		return;
	if (!xchg(&disk->badblocks_overflowed, 1))
		pr_warn("pcm%u: the badblocks table is full; 'pcmctl badblocks' lists them all\n",
			disk->number);
}

int pcm_badblocks_init(struct pcm_disk *disk)
{
	const struct pcm_policy *policy = &disk->dev->policy;
	const struct pcm_frame *frame;
	u32 page;
	int ret;

	if (!policy->ops->stays_home)
		return 0;
	ret = badblocks_init(&disk->badblocks, 1);
	if (ret)
		return ret;
	disk->gendisk->bb = &disk->badblocks;
	pcm_table_for_each(&policy->frames, page, frame) {
		if (is_bad(policy, page))
			pcm_badblocks_add(disk, page);
		cond_resched();
	}
	return 0;
}

void pcm_badblocks_exit(struct pcm_disk *disk)
{
	if (has_table(disk))
		badblocks_exit(&disk->badblocks);
}

static long bad_pages_in(const struct pcm_policy *policy, char *text)
{
	long listed = 0;

	/* The last line may have been cut short. */
	for (char *end; (end = strchr(text, '\n')); text = end + 1) {
		u64 sector, sectors;

		if (sscanf(text, "%llu %llu", &sector, &sectors) != 2)
			break;
		for (u64 page = DIV_ROUND_UP(sector, SECTORS_PER_PAGE);
		     page < (sector + sectors) / SECTORS_PER_PAGE; page++)
			listed += is_bad(policy, page);
	}
	return listed;
}

long pcm_badblocks_unlisted(struct pcm_disk *disk)
{
	const struct pcm_policy *policy = &disk->dev->policy;
	long unlisted = pcm_pages_in_state(policy, PCM_PAGE_RETIRED);
	char *text;

	if (!has_table(disk))
		return 0;
	text = kzalloc(PAGE_SIZE + 1, GFP_KERNEL);
	if (!text)
		return -ENOMEM;
	badblocks_show(&disk->badblocks, text, 0);
	unlisted -= bad_pages_in(policy, text);
	kfree(text);
	return max(unlisted, 0L);
}
