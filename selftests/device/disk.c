// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/random.h"
#include "device/disk.h"

static int need(int ret, const struct pcmemu_error *error)
{
	if (ret < 0)
		errx(EXIT_FAILURE, "%s", error->text);
	return ret;
}

void disk_create(struct disk *disk, const char *settings)
{
	struct pcmemu_error error;

	disk->number = need(pcmemu_create(settings, &error), &error);
	disk->fd = open(pcmemu_path(disk->number, disk->path), O_RDWR | O_DIRECT);
	if (disk->fd < 0)
		err(EXIT_FAILURE, "%s", disk->path);
}

void disk_close(struct disk *disk)
{
	if (disk->fd >= 0)
		close(disk->fd);
	disk->fd = -1;
}

void disk_destroy(struct disk *disk)
{
	struct pcmemu_error error;
	int ret;

	disk_close(disk);
	ret = pcmemu_destroy(disk->number, &error);
	if (ret != -ENXIO)
		need(ret, &error);
}

u64 disk_counter(const struct disk *disk, const char *name)
{
	struct pcmemu_error error;
	uint64_t value;

	need(pcmemu_read_counter(disk->number, name, &value, &error), &error);
	return value;
}

const char *disk_text(const struct disk *disk, const char *name)
{
	struct pcmemu_error error;
	static char text[4096];

	need(pcmemu_read_text(disk->number, name, text, sizeof(text), &error), &error);
	return text;
}

int disk_set(const struct disk *disk, const char *name, const char *value)
{
	char path[128];
	int fd, ret;

	snprintf(path, sizeof(path), "/sys/block/pcm%u/pcm/%s", disk->number, name);
	fd = open(path, O_WRONLY);
	if (fd < 0)
		return -errno;
	ret = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);
	return ret;
}

char *test_buffer(size_t size)
{
	void *buf = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (buf == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	return buf;
}

void fill_randomly(void *buf, size_t size, u64 *random)
{
	for (u64 *word = buf; size; size -= sizeof(*word))
		*word++ = pcm_random(random);
}
