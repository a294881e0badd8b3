// SPDX-License-Identifier: GPL-2.0
/* In place of pcmctl/cli/fail.c: a refusal returns to the fuzzer instead of ending the process. */
#include <setjmp.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/textfile.h"

struct text_file *__real_text_open(const char *path);
struct text_file *__wrap_text_open(const char *path);
struct text_file *__real_text_open_source(const char *name, text_read_fn *read, void *source);
struct text_file *__wrap_text_open_source(const char *name, text_read_fn *read, void *source);
void __real_text_close(struct text_file *file);
void __wrap_text_close(struct text_file *file);

static struct text_file *open_file;
static jmp_buf refusal;

struct text_file *__wrap_text_open(const char *path)
{
	open_file = __real_text_open(path);
	return open_file;
}

struct text_file *__wrap_text_open_source(const char *name, text_read_fn *read, void *source)
{
	open_file = __real_text_open_source(name, read, source);
	return open_file;
}

void __wrap_text_close(struct text_file *file)
{
	open_file = NULL;
	__real_text_close(file);
}

/* The message is formatted all the same, since that reads what the parser passed. */
#define FORMAT_MESSAGE(format)                                     \
	do {                                                       \
		char message[1024];                                \
		va_list args;                                      \
		va_start(args, format);                            \
		vsnprintf(message, sizeof(message), format, args); \
		va_end(args);                                      \
	} while (0)

void note(const char *format, ...)
{
	FORMAT_MESSAGE(format);
}

void die_usage(const char *format, ...)
{
	FORMAT_MESSAGE(format);
	longjmp(refusal, 1);
}

void die_with(int code, const char *reason)
{
	die_usage("%s", reason);
}

/* What a readable file holds can only be the user's mistake. */
void die(const char *format, ...)
{
	fail("a failure instead of a refusal: %s", format);
}

void *need_memory(void *allocated)
{
	if (!allocated)
		fail("out of memory");
	return allocated;
}

void parse_as_file(const u8 *data, size_t size, void (*parse)(const char *path))
{
	int fd = memfd_create("input", 0);
	char path[32];

	if (fd < 0 || write(fd, data, size) != size)
		fail("cannot store the input: %s", strerror(errno));
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	/* What the last refusal left open, unless the target has closed it since. */
	if (open_file)
		__wrap_text_close(open_file);
	if (!setjmp(refusal))
		parse(path);
	close(fd);
}
