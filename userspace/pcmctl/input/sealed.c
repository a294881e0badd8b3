// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <libgen.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/input/sealed.h"

/* Worn counters are close to random, so a higher level gains little. */
#define LEVEL 1
/* RFC 8878: the byte after the frame's magic number, and its Content_Checksum_flag. */
#define FRAME_DESCRIPTOR 4
#define HAS_CHECKSUM 0x04

struct header {
	char magic[SEALED_MAGIC_SIZE];
	u32 version;
};

static int damaged(const struct sealed_format *format, struct pcm_text *err, const char *cause)
{
	return pcm_refuse(err, "the %s is damaged: %s", format->noun, cause);
}

static int unpack_frame(const struct sealed_format *format, const u8 *frame, size_t size,
			size_t most, struct image *image, struct pcm_text *err)
{
	size_t ret = ZSTD_findFrameCompressedSize(frame, size);
	u64 expanded = ZSTD_getFrameContentSize(frame, size);

	if (ZSTD_isError(ret))
		return damaged(format, err, "it is cut short, or its compression is broken");
	if (ret != size)
		return damaged(format, err, "there is more after its end");
	if (expanded >= ZSTD_CONTENTSIZE_ERROR || !(frame[FRAME_DESCRIPTOR] & HAS_CHECKSUM))
		return damaged(format, err, "it lacks a size or a checksum");
	if (expanded > most)
		return pcm_refuse(err, "it would expand to %llu bytes; the limit is %zu", expanded,
				  most);

	image->size = expanded;
	image->bytes = malloc(expanded + 1);
	if (!image->bytes) {
		pcm_print(err, "out of memory: it expands to %llu bytes", expanded);
		return -ENOMEM;
	}
	ret = ZSTD_decompress(image->bytes, expanded, frame, size);
	if (!ZSTD_isError(ret))
		return 0;
	free(image->bytes);
	return damaged(format, err, ZSTD_getErrorName(ret));
}

int sealed_unpack(const struct sealed_format *format, const void *file, size_t size, size_t most,
		  struct image *image, struct pcm_text *err)
{
	struct header header;

	if (size < sizeof(header) || memcmp(file, format->magic, sizeof(header.magic)))
		return pcm_refuse(err, "not a pcmemu %s", format->noun);
	memcpy(&header, file, sizeof(header));
	if (!header.version)
		return damaged(format, err, "it has no version");
	if (header.version > format->version)
		return pcm_refuse(err, "format version %u is newer; this pcmemu reads up to %u",
				  header.version, format->version);
	return unpack_frame(format, (const u8 *)file + sizeof(header), size - sizeof(header), most,
			    image, err);
}

bool is_sealed(const struct sealed_format *format, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	char magic[SEALED_MAGIC_SIZE];
	bool found;

	if (fd < 0)
		return false;
	found = pread(fd, magic, sizeof(magic), 0) == sizeof(magic) &&
		!memcmp(magic, format->magic, sizeof(magic));
	close(fd);
	return found;
}

struct image sealed_read(const struct sealed_format *format, const char *path)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct image image;
	struct stat info;
	void *file;

	if (fd < 0 || fstat(fd, &info))
		die("%s: %m", path);
	if (!S_ISREG(info.st_mode) || !info.st_size)
		die("%s: not a pcmemu %s: %s", path, format->noun,
		    S_ISREG(info.st_mode) ? "it is empty" : "not a regular file");
	file = mmap(NULL, info.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (file == MAP_FAILED)
		die("%s: %m", path);
	if (sealed_unpack(format, file, info.st_size, pcm_half_of_ram(), &image, &err))
		die("%s: %s", path, err.buf);
	munmap(file, info.st_size);
	close(fd);
	return image;
}

static bool write_contents(const struct sealed_format *format, FILE *file,
			   const struct image *image)
{
	struct header header = { .version = format->version };
	ZSTD_CCtx *context = need_memory(ZSTD_createCCtx());
	ZSTD_inBuffer in = { image->bytes, image->size };
	char chunk[1 << 17];
	size_t left;
	bool ok;

	memcpy(header.magic, format->magic, sizeof(header.magic));
	ok = fwrite(&header, sizeof(header), 1, file);
	ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, LEVEL);
	ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
	do {
		ZSTD_outBuffer out = { chunk, sizeof(chunk) };

		left = ZSTD_compressStream2(context, &out, &in, ZSTD_e_end);
		ok = ok && !ZSTD_isError(left) && fwrite(chunk, 1, out.pos, file) == out.pos;
	} while (ok && left);
	ZSTD_freeCCtx(context);
	return ok && !fflush(file) && !fsync(fileno(file));
}

static void sync_folder_of(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

/* A new file, beside the one that it is to replace. */
struct draft {
	char *path, *target;
	int fd;
};

static struct draft start_draft(const char *path)
{
	struct draft draft;
	struct stat info;

	/* Renaming onto a link, such as /dev/stdout, would replace the link. */
	if (lstat(path, &info))
		draft.target = need_memory(strdup(path));
	else if (!stat(path, &info) && !S_ISREG(info.st_mode))
		die("%s: not a regular file", path);
	else
		draft.target = realpath(path, NULL);
	if (!draft.target)
		die("%s: cannot follow the link: %m", path);
	if (asprintf(&draft.path, "%s.XXXXXX", draft.target) < 0)
		die("out of memory");
	draft.fd = mkstemp(draft.path);
	if (draft.fd < 0)
		die("%s: %m", path);
	return draft;
}

void sealed_check_writable(const char *path)
{
	struct draft draft = start_draft(path);

	close(draft.fd);
	unlink(draft.path);
	free(draft.path);
	free(draft.target);
}

void sealed_write(const struct sealed_format *format, const char *path, const struct image *image)
{
	struct draft draft = start_draft(path);
	FILE *file = need_memory(fdopen(draft.fd, "w"));
	mode_t mask = umask(0);

	umask(mask);
	if (!format->is_private)
		fchmod(draft.fd, 0666 & ~mask);
	if (!write_contents(format, file, image) || fclose(file) ||
	    rename(draft.path, draft.target)) {
		int code = errno;

		unlink(draft.path);
		die("%s: %s", path, strerror(code));
	}
	sync_folder_of(draft.path);
	free(draft.path);
	free(draft.target);
}
