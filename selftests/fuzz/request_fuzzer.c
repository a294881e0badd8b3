// SPDX-License-Identifier: GPL-2.0
/* The payloads of the ioctls, mixed with I/O. No run of them may lose data. */
#include "core/disk/health.h"
#include "core/shadow.h"
#include "fuzz/fuzz.h"

#define PAGES 6
#define MOST_REQUESTS 24
#define MOST_RECORDS 64

enum kind {
	IO,
	INJECT,
	AGE,
	ORDER,
	HEALTH,
	NR_KINDS
};

/* An input is the number of an example, and then a run of these. */
struct request {
	u8 kind;
	u8 fields[7];
};

/* Small numbers stand for themselves, and the rest for the edges of 32 bits. */
static u32 widen(u8 byte)
{
	return byte < 0xc0 ? byte : byte < 0xe0 ? 1U << (byte & 31) : U32_MAX - (0xff - byte);
}

void make_seeds(void)
{
	static const struct request requests[] = {
		{ IO, { 8 } },
		{ INJECT, { 0, 1, 0xff, 40, 1 } },
		{ INJECT, { 1, 0xca, 0xff, 40, 1 } },
		{ INJECT, { 2, 0xcc, 0xff, 40, 1 } },
		{ IO, { 8 } },
		{ ORDER, { PCM_ORDER_PAIR, 0, 2, 0, 1 } },
		{ ORDER, { PCM_ORDER_GROUP, 1, 3, 0, 1, 2 } },
		{ ORDER, { PCM_ORDER_MIGRATE, 0, 2, 3, 0 } },
		{ AGE, { 1, 18 } },
		{ ORDER, { PCM_ORDER_RETIRE, 0, 1, 0 } },
		{ HEALTH, { 0, 8, 0, 1, 0xcf } },
	};
	u8 input[1 + sizeof(requests)];

	memcpy(input + 1, requests, sizeof(requests));
	for (input[0] = 0; example_at(input[0]); input[0]++)
		add_seed(input, sizeof(input));
}

static int inject_run(struct pcm_device *dev, const u8 *fields, struct pcm_text *err)
{
	struct pcm_fault faults[MOST_RECORDS];
	u32 count = fields[3] % MOST_RECORDS, stuck;

	for (u32 i = 0; i < count; i++)
		faults[i] = (struct pcm_fault){ widen(fields[0]),
						widen(fields[1]) + i * widen(fields[4]),
						widen(fields[2]) };
	return pcm_device_inject(dev, faults, count, &stuck, err);
}

static int age(struct pcm_device *dev, const u8 *fields, struct pcm_text *err)
{
	struct pcm_age request = { (u64)widen(fields[0]) << fields[1] % 64,
				   (u64)widen(fields[2]) * PCM_PAGE_SIZE };

	return pcm_device_age(dev, &request, err);
}

static int order(struct pcm_device *dev, const u8 *fields, struct pcm_text *err)
{
	struct pcm_order request = { widen(fields[0]), widen(fields[1]), widen(fields[2]) };

	for (u32 i = 0; i < PCM_MAX_GROUP; i++)
		request.pages[i] = widen(fields[3 + i]);
	return pcm_device_order(dev, &request, err);
}

/* The driver cuts a run of records to those that exist. */
static u32 cut(u32 first, u8 count, u32 total)
{
	return min_t(u32, count % MOST_RECORDS, total - min(first, total));
}

static void survey(struct pcm_device *dev, const u8 *fields)
{
	u32 pages = pcm_device_page_count(dev), page = widen(fields[0]);
	u32 cell = widen(fields[4]) + fields[5] * 512;
	struct pcm_page_health page_records[MOST_RECORDS];
	struct pcm_cell_health cell_records[MOST_RECORDS];

	pcm_device_pages(dev, page, cut(page, fields[1], pages), fields[3] & 1, page_records);
	pcm_device_cells(dev, fields[2] % pages, cell,
			 cut(cell, fields[1], pcm_device_cells_per_page(dev)), cell_records);
}

static void serve(struct shadow *shadow, const struct request *request)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	switch (request->kind % NR_KINDS) {
	case IO:
		for (u32 i = request->fields[0] % 16; i; i--)
			shadow_step(shadow);
		break;
	case INJECT:
		expect_reason(inject_run(shadow->dev, request->fields, &err), &err);
		break;
	case AGE:
		expect_reason(age(shadow->dev, request->fields, &err), &err);
		break;
	case ORDER:
		expect_reason(order(shadow->dev, request->fields, &err), &err);
		break;
	default:
		survey(shadow->dev, request->fields);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct request *requests = (const void *)(data + 1);
	struct pcm_device *dev;
	struct shadow shadow;

	if (!size)
		return 0;
	/* Most numbers name no example, and give the one policy that takes orders. */
	dev = new_disk("size=%uK spare=2 endurance=1e6 cov=0.2 %s", 4 * PAGES,
		       example_at(data[0]) ?: "retire=external scheme=ecp:1");
	if (!dev->policy.ops->loses_data) {
		shadow_init(&shadow, dev, 0, PAGES * PCM_PAGE_SIZE / SECTOR, 1);
		for (u32 i = 0; i < min_t(size_t, (size - 1) / sizeof(*requests), MOST_REQUESTS);
		     i++)
			serve(&shadow, &requests[i]);
		shadow_verify(&shadow);
		shadow_exit(&shadow);
	}
	end_disk(dev);
	return 0;
}
