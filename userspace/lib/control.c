// SPDX-License-Identifier: GPL-2.0
/* Requests to the control device. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/error.h"

#define CONTROL_PATH "/dev/" PCM_CONTROL_NAME
#define NODE_WAIT_MS 5000

static int open_control(struct pcmemu_error *err)
{
	int fd = open(CONTROL_PATH, O_RDWR | O_CLOEXEC);
	int code = errno;

	if (fd >= 0)
		return fd;
	if (pcmemu_need_module(err))
		return -ENODEV;
	if (code == EACCES || code == EPERM)
		return pcmemu_fail(err, code, "no permission to open %s: run this as root (sudo)",
				   CONTROL_PATH);
	return pcmemu_fail(err, code, "the module is loaded, but %s: %s", CONTROL_PATH,
			   strerror(code));
}

int pcmemu_request(unsigned long number, unsigned int disk, struct pcm_request *head, size_t size,
		   struct pcmemu_error *err)
{
	struct pcmemu_error reason = { "" };
	int fd = open_control(err);
	int ret, code;

	if (fd < 0)
		return fd;
	*head = (struct pcm_request){
		.size = size,
		.disk = disk,
		.error = (uintptr_t)reason.text,
		.error_size = sizeof(reason.text),
	};
	ret = ioctl(fd, number, head);
	code = errno;
	head->error = 0;
	close(fd);
	if (ret >= 0)
		return ret;
	if (code == ENOTTY)
		return pcmemu_fail(err, code, "the loaded module is too old for this request");
	return pcmemu_fail(err, code, "%s", reason.text[0] ? reason.text : strerror(code));
}

/* devtmpfs makes the node at once; any other /dev depends on a daemon. */
static int wait_for_node(unsigned int disk, struct pcmemu_error *err)
{
	char path[PCMEMU_PATH_SIZE];

	pcmemu_path(disk, path);
	for (int waited = 0; waited < NODE_WAIT_MS; waited += 10) {
		if (!access(path, F_OK))
			return 0;
		usleep(10 * 1000);
	}
	return pcmemu_fail(err, ENOENT, "%s did not appear: is /dev a devtmpfs?", path);
}

int pcmemu_await_disk(int disk, struct pcmemu_error *err)
{
	int ret;

	if (disk < 0)
		return disk;
	ret = wait_for_node(disk, err);
	if (ret)
		pcmemu_destroy(disk, NULL);
	return ret ?: disk;
}

int pcmemu_create(const char *settings, struct pcmemu_error *err)
{
	struct pcm_create_request request = { .settings = (uintptr_t)settings };

	return pcmemu_await_disk(pcmemu_request(PCM_IOC_CREATE, 0, &request.head, sizeof(request),
						err),
				 err);
}

int pcmemu_destroy(unsigned int disk, struct pcmemu_error *err)
{
	struct pcm_request request;

	return pcmemu_request(PCM_IOC_DESTROY, disk, &request, sizeof(request), err);
}

int pcmemu_inject(unsigned int disk, const struct pcm_fault *faults, uint32_t count,
		  uint32_t *newly_stuck, struct pcmemu_error *err)
{
	struct pcm_inject_request request = { .faults = (uintptr_t)faults, .count = count };
	int ret = pcmemu_request(PCM_IOC_INJECT, disk, &request.head, sizeof(request), err);

	if (newly_stuck)
		*newly_stuck = request.newly_stuck;
	return ret;
}

int pcmemu_age(unsigned int disk, uint64_t writes, uint64_t stop_capacity, struct pcmemu_error *err)
{
	struct pcm_age_request request = { .writes = writes, .stop_capacity = stop_capacity };
	int ret = pcmemu_request(PCM_IOC_AGE, disk, &request.head, sizeof(request), err);

	return ret ?: (int)request.reached_capacity;
}

static int open_events(unsigned int disk, uint32_t queue_length, uint32_t record_size,
		       uint32_t want, struct pcmemu_error *err)
{
	struct pcm_events_request request = {
		.queue_length = queue_length,
		.record_size = record_size,
		.want = want,
	};

	return pcmemu_request(PCM_IOC_EVENTS, disk, &request.head, sizeof(request), err);
}

static int read_events(int fd, void *records, size_t record_size, unsigned int capacity,
		       struct pcmemu_error *err)
{
	ssize_t len = read(fd, records, capacity * record_size);

	if (len < 0)
		return pcmemu_fail(err, errno, "cannot read events: %s", strerror(errno));
	return len / record_size;
}

int pcmemu_events_open(unsigned int disk, uint32_t queue_length, struct pcmemu_error *err)
{
	return open_events(disk, queue_length, sizeof(struct pcm_event_record), 0, err);
}

int pcmemu_events_read(int fd, struct pcm_event_record *records, unsigned int capacity,
		       struct pcmemu_error *err)
{
	return read_events(fd, records, sizeof(*records), capacity, err);
}

int pcmemu_long_events_open(unsigned int disk, uint32_t queue_length, uint32_t want,
			    struct pcmemu_error *err)
{
	return open_events(disk, queue_length, sizeof(struct pcm_long_record), want, err);
}

int pcmemu_long_events_read(int fd, struct pcm_long_record *records, unsigned int capacity,
			    struct pcmemu_error *err)
{
	return read_events(fd, records, sizeof(*records), capacity, err);
}
