// SPDX-License-Identifier: GPL-2.0
/* The payloads of the ioctls, mixed with I/O. No run of them may lose data. */
#include "core/disk/health.h"
#include "core/recover/use.h"
#include "core/shadow.h"
#include "fuzz/fuzz.h"

#define MOST_REQUESTS 16
#define MOST_STEPS 3
#define LONGEST_IO 12
#define MOST_RECORDS 64

enum kind {
	IO,
	INJECT,
	AGE,
	ORDER,
	HEALTH,
	JUMP,
	NR_KINDS
};

struct request {
	u8 kind;
	u8 fields[7];
};

struct input {
	u8 example, chip;
	struct request requests[];
};

/* Small numbers stand for themselves, and the rest for the edges of 32 bits. */
static u32 widen(u8 byte)
{
	return byte < 0xc0 ? byte : byte < 0xe0 ? 1U << (byte & 31) : U32_MAX - (0xff - byte);
}

/* Short seeds keep the runs quick, and the fuzzer splices them. */
static void add_run(u8 example, const struct request *requests, size_t size)
{
	u8 input[sizeof(struct input) + MOST_REQUESTS * sizeof(*requests)] = { example, example };

	memcpy(input + sizeof(struct input), requests, size);
	add_seed(input, sizeof(struct input) + size);
}

void make_seeds(void)
{
	static const struct request wear[] = {
		{ IO, { 2 } },
		{ INJECT, { 0, 1, 0xff, 8, 1 } },
		{ AGE, { 1, 8 } },
		{ IO, { 1 } },
	};
	static const struct request workload[] = {
		{ IO, { 1 } },
		{ JUMP, { 0, 3, 8, 0xdf, 0xcf, 0xce, 2 } },
		{ HEALTH, { 0, 8, 0, 0, 0xcf } },
	};
	static const struct request orders[] = {
		{ IO, { 3 } },
		{ INJECT, { 0, 1, 0xff, 8, 1 } },
		{ INJECT, { 1, 0xca, 0xff, 8, 1 } },
		{ INJECT, { 2, 0xcc, 0xff, 8, 1 } },
		{ IO, { 3 } },
		{ ORDER, { PCM_ORDER_PAIR, 0, 2, 0, 1 } },
		{ ORDER, { PCM_ORDER_GROUP, 1, 3, 0, 1, 2 } },
		{ ORDER, { PCM_ORDER_MIGRATE, 0, 2, 3, 0 } },
		{ ORDER, { PCM_ORDER_RETIRE, 0, 1, 0 } },
	};
	u8 example;

	for (example = 0; example_at(example); example++) {
		add_run(example, wear, sizeof(wear));
		add_run(example, workload, sizeof(workload));
	}
	add_run(example, orders, sizeof(orders));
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

/* The last field gives every so many lines a use of their own, or rates for single cells. */
static int jump(struct pcm_device *dev, const u8 *fields, struct pcm_text *err)
{
	static u16 cell_rates[PCM_PAGE_BITS];
	struct pcm_line_use lines[PCM_PAGE_BITS / 64];
	const struct pcm_page_use use = { lines, fields[6] & 0x80 ? NULL : cell_rates };
	struct pcm_jump request = { (u64)widen(fields[1]) << fields[2] % 64, widen(fields[2]) };
	u64 random = 1;

	if (!cell_rates[0])
		fill_random(cell_rates, sizeof(cell_rates), &random);
	for (u32 i = 0; i < dev->scheme.lines; i++) {
		bool odd = fields[6] / 2 % 32 && i % (fields[6] / 2 % 32 + 1) == 0;

		lines[i] = (struct pcm_line_use){ widen(fields[3]) >> odd, widen(fields[4]),
						  widen(fields[5]), odd && fields[6] & 1 };
	}
	return pcm_device_jump(dev, widen(fields[0]), &use, &request, err);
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
		for (u32 i = request->fields[0] % (MOST_STEPS + 1); i; i--)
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
	case JUMP:
		expect_reason(jump(shadow->dev, request->fields, &err), &err);
		break;
	default:
		survey(shadow->dev, request->fields);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct input *input = (const void *)data;
	struct pcm_device *dev;
	struct shadow shadow;
	const char *example;
	u32 count;

	if (size < sizeof(*input))
		return 0;
	count = min_t(size_t, (size - sizeof(*input)) / sizeof(struct request), MOST_REQUESTS);
	/* Most numbers name no example, and give the one policy that takes orders. */
	example = example_at(input->example) ?: "retire=external scheme=ecp:1";
	dev = new_disk("%s endurance=1e3 cov=0.2 %s %s", size_for(example), chip_at(input->chip),
		       example);
	if (!dev->policy.ops->loses_data) {
		shadow_init(&shadow, dev, 0, dev->env.config.size / SECTOR, 1);
		shadow.longest = LONGEST_IO;
		for (u32 i = 0; i < count; i++)
			serve(&shadow, &input->requests[i]);
		shadow_verify(&shadow);
		shadow_exit(&shadow);
	}
	end_disk(dev);
	return 0;
}
