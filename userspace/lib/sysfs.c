// SPDX-License-Identifier: GPL-2.0
/* Finding disks, and their attributes in sysfs, which any user may read. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "lib/error.h"

const char *pcmemu_path(unsigned int disk, char path[PCMEMU_PATH_SIZE])
{
	snprintf(path, PCMEMU_PATH_SIZE, "/dev/pcm%u", disk);
	return path;
}

static bool disk_exists(unsigned int disk)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/block/pcm%u/pcm", disk);
	return !access(path, F_OK);
}

static int need_disk(unsigned int disk, struct pcmemu_error *err)
{
	if (disk_exists(disk))
		return 0;
	return pcmemu_need_module(err) ?: pcmemu_fail(err, ENXIO, "there is no disk pcm%u", disk);
}

/* Returns the number that follows @prefix and ends @name, or -1. */
static int number_after(const char *prefix, const char *name)
{
	unsigned long number;
	char *end;

	if (strncmp(name, prefix, strlen(prefix)))
		return -1;
	name += strlen(prefix);
	if (!isdigit((unsigned char)*name))
		return -1;
	number = strtoul(name, &end, 10);
	return *end || number > INT_MAX ? -1 : (int)number;
}

static int number_of_node(const char *path)
{
	char link[64], target[PATH_MAX];
	struct stat node;

	if (stat(path, &node) || !S_ISBLK(node.st_mode))
		return -1;
	snprintf(link, sizeof(link), "/sys/dev/block/%u:%u", major(node.st_rdev),
		 minor(node.st_rdev));
	return realpath(link, target) ? number_after("/pcm", strrchr(target, '/')) : -1;
}

int pcmemu_find(const char *name, struct pcmemu_error *err)
{
	static const char *const prefixes[] = { "/dev/pcm", "pcm", "" };
	int disk = number_of_node(name);

	for (size_t i = 0; disk < 0 && i < sizeof(prefixes) / sizeof(*prefixes); i++)
		disk = number_after(prefixes[i], name);
	if (disk < 0)
		return pcmemu_fail(err, EINVAL, "'%.200s' is not a whole PCM disk, like /dev/pcm0",
				   name);
	return need_disk(disk, err) ?: disk;
}

int pcmemu_list(unsigned int disks[PCM_MAX_DISKS], struct pcmemu_error *err)
{
	int count = 0;

	for (unsigned int disk = 0; disk < PCM_MAX_DISKS; disk++)
		if (disk_exists(disk))
			disks[count++] = disk;
	return count ?: pcmemu_need_module(err);
}

int pcmemu_read_text(unsigned int disk, const char *name, char *text, size_t size,
		     struct pcmemu_error *err)
{
	char path[PATH_MAX];
	ssize_t len;
	int fd, code;

	snprintf(path, sizeof(path), "/sys/block/pcm%u/pcm/%s", disk, name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	len = fd < 0 ? -1 : read(fd, text, size);
	code = errno;
	if (fd >= 0)
		close(fd);

	/* sysfs says ENODEV of a file that was removed while it was open. */
	if (len < 0 && code == ENODEV)
		return pcmemu_fail(err, ENXIO, "there is no disk pcm%u", disk);
	if (len < 0)
		return need_disk(disk, err) ?:
					      pcmemu_fail(err, code, "%s: %s", path, strerror(code));
	if (!len || text[len - 1] != '\n')
		return pcmemu_fail(err, ERANGE, "%s: longer than %zu bytes", path, size);
	text[len - 1] = '\0';
	return 0;
}

int pcmemu_read_counter(unsigned int disk, const char *name, uint64_t *value,
			struct pcmemu_error *err)
{
	char text[64], *end;
	int ret = pcmemu_read_text(disk, name, text, sizeof(text), err);

	if (ret)
		return ret;
	errno = 0;
	*value = strtoull(text, &end, 10);
	if (end == text || *end)
		return pcmemu_fail(err, EINVAL, "%s is not a counter: it holds '%s'", name, text);
	if (errno == ERANGE)
		return pcmemu_fail(err, EOVERFLOW, "%s is %s, which does not fit in 64 bits", name,
				   text);
	return 0;
}

int pcmemu_write_text(unsigned int disk, const char *name, const char *text,
		      struct pcmemu_error *err)
{
	char path[PATH_MAX];
	int fd, code = 0;

	snprintf(path, sizeof(path), "/sys/block/pcm%u/pcm/%s", disk, name);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		code = errno;
	if (fd >= 0)
		close(fd);
	if (!code)
		return 0;
	return need_disk(disk, err) ?: pcmemu_fail(err, code, "%s: %s", path, strerror(code));
}
