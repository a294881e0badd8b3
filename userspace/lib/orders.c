// SPDX-License-Identifier: GPL-2.0
/* Orders to a disk with retire=external. */
#include "lib/pcmemu.h"

static int send_order(unsigned int disk, enum pcm_order_action action, const uint32_t *pages,
		      uint32_t count, uint32_t parities, struct pcmemu_error *err)
{
	struct pcm_order_request request = { .order = { action, parities, count } };

	/* The module refuses a count that is too large, and says what it allows. */
	for (uint32_t i = 0; i < count && i < PCM_MAX_GROUP; i++)
		request.order.pages[i] = pages[i];
	return pcmemu_request(PCM_IOC_ORDER, disk, &request.head, sizeof(request), err);
}

int pcmemu_retire(unsigned int disk, uint32_t page, struct pcmemu_error *err)
{
	return send_order(disk, PCM_ORDER_RETIRE, &page, 1, 0, err);
}

int pcmemu_migrate(unsigned int disk, uint32_t page, uint32_t target, struct pcmemu_error *err)
{
	const uint32_t pages[] = { page, target };

	return send_order(disk, PCM_ORDER_MIGRATE, pages, target == PCM_NONE ? 1 : 2, 0, err);
}

int pcmemu_pair(unsigned int disk, uint32_t first, uint32_t second, struct pcmemu_error *err)
{
	const uint32_t pages[] = { first, second };

	return send_order(disk, PCM_ORDER_PAIR, pages, 2, 0, err);
}

int pcmemu_group(unsigned int disk, const uint32_t *pages, uint32_t count, uint32_t parities,
		 struct pcmemu_error *err)
{
	return send_order(disk, PCM_ORDER_GROUP, pages, count, parities, err);
}
