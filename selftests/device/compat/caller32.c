// SPDX-License-Identifier: GPL-2.0
/* A 32-bit program that makes every ioctl. It exits with 0, or with the line that failed. */
#include <asm/unistd.h>
#include <linux/errno.h>
#include <linux/fcntl.h>

#include "uapi/pcmemu.h"

_Static_assert(sizeof(long) == 4, "build this with -m32");

#define PIN(value, expected) _Static_assert((value) == (expected), #value);
#include "abi/layout.h"

#define ADDRESS(pointer) ((unsigned long)(pointer))
#define CHECK(condition) ((condition) ? 0 : system_call(__NR_exit, __LINE__, 0, 0))
#define SEND(number, request) send(number, (struct pcm_request *)&(request), sizeof(request))

void _start(void);

static long control, disk;
static unsigned long numbers_sent;

static long system_call(long number, long first, long second, long third)
{
	asm volatile("int $0x80" : "+a"(number) : "b"(first), "c"(second), "d"(third) : "memory");
	return number;
}

static long send(unsigned long number, struct pcm_request *head, __u32 size)
{
	head->size = size;
	head->disk = disk;
	numbers_sent |= 1UL << _IOC_NR(number);
	return system_call(__NR_ioctl, control, number, ADDRESS(head));
}

/* Requests are static, so that no call to memset() is needed to clear them. */
static void inject_and_listen(void)
{
	static struct pcm_events_request events = { .record_size =
							    sizeof(struct pcm_event_record) };
	static struct pcm_inject_request inject = { .count = 1 };
	static const struct pcm_fault fault = { 1, 77, 1 };
	static struct pcm_event_record record;
	long fd = SEND(PCM_IOC_EVENTS, events);

	inject.faults = ADDRESS(&fault);
	CHECK(!SEND(PCM_IOC_INJECT, inject) && inject.newly_stuck == 1);
	CHECK(system_call(__NR_read, fd, ADDRESS(&record), sizeof(record)) == sizeof(record));
	CHECK(record.event.page == 1 && record.event.cell == 77);
}

static void age_and_retire(void)
{
	static struct pcm_order_request order = { .order = { PCM_ORDER_RETIRE, 0, 1, { 2 } } };
	static struct pcm_age_request age = { .writes = 5000000000ULL };

	CHECK(!SEND(PCM_IOC_AGE, age) && !age.reached_capacity);
	CHECK(!SEND(PCM_IOC_ORDER, order));
}

static void jump_and_record(void)
{
	static struct pcm_jump_request jump = { .page = 2 };
	static struct pcm_recorded_page page;
	static struct pcm_request record;
	long fd;

	CHECK(!SEND(PCM_IOC_JUMP, jump) && jump.jump.state == PCM_PAGE_RETIRED);
	fd = SEND(PCM_IOC_RECORD, record);
	CHECK(fd >= 0 && !system_call(__NR_read, fd, ADDRESS(&page), sizeof(page)));
	CHECK(!system_call(__NR_close, fd, 0, 0));
}

static void copy(void)
{
	static struct pcm_snapshot_request snapshot;
	static struct pcm_request destroy;
	static char image[1 << 18];

	snapshot.image = ADDRESS(image);
	CHECK(SEND(PCM_IOC_SAVE, snapshot) == -EOVERFLOW && snapshot.image_size < sizeof(image));
	CHECK(!SEND(PCM_IOC_SAVE, snapshot));
	CHECK(!SEND(PCM_IOC_DESTROY, destroy));
	disk = SEND(PCM_IOC_RESTORE, snapshot);
	CHECK(disk >= 0);
}

static void look(void)
{
	static struct pcm_page_health pages[4];
	static struct pcm_cell_health cell;
	static struct pcm_pages_request of_pages = { .records = { 0, sizeof(*pages), 0, 4 } };
	static struct pcm_cells_request of_cells = { .records = { 0, sizeof(cell), 77, 1 },
						     .page = 1 };

	of_pages.records.buffer = ADDRESS(pages);
	CHECK(!SEND(PCM_IOC_PAGES, of_pages) && of_pages.records.count == 3);
	CHECK(pages[1].writes == 5000000000ULL && pages[2].state == PCM_PAGE_RETIRED);
	of_cells.records.buffer = ADDRESS(&cell);
	CHECK(!SEND(PCM_IOC_CELLS, of_cells) && cell.stuck == 1 && cell.value == 1);
}

void _start(void)
{
	static struct pcm_create_request create;

	control = system_call(__NR_open, ADDRESS("/dev/" PCM_CONTROL_NAME), O_RDWR, 0);
	create.settings = ADDRESS("size=8K spare=1 endurance=1e12 cov=0 retire=external");
	disk = SEND(PCM_IOC_CREATE, create);
	CHECK(disk >= 0);
	inject_and_listen();
	age_and_retire();
	jump_and_record();
	copy();
	look();

#define PCM_IOCTL(number, name, type, last_required, flags) \
	CHECK(numbers_sent >> _IOC_NR(number) & 1);
#include "driver/ioctl/ioctl_list.h"
	system_call(__NR_exit, 0, 0, 0);
}
