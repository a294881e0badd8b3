// SPDX-License-Identifier: GPL-2.0
/* Traces, in each format and wrapper. An input's first byte picks the options. */
#include <archive.h>
#include <archive_entry.h>
#include <glob.h>

#include "fuzz/fuzz.h"
#include "trace/packing.h"
#include "trace/trace.h"

#define SAMPLES "selftests/tools/data/traces/*/*"
#define LONGEST_SEED 8192
#define LONGEST_PACKED (1 << 20)

/* The first byte, modulo CHOICES. From FIRST_FORMAT on, it names a format. */
enum {
	DETECT,
	MERGE,
	ONLY,
	COLUMNS, /* the rest of the first line is the option's value */
	CHANGED_COLUMNS,
	FIRST_FORMAT,
	CHOICES = 32
};

static struct trace_options options;
static struct trace *trace;
static struct packing packing;

static void add_seed_with(u8 choice, const void *data, size_t size)
{
	u8 seed[1 + LONGEST_SEED] = { choice };

	memcpy(seed + 1, data, size);
	add_seed(seed, 1 + size);
}

static void add_text_with(u8 choice, const char *text)
{
	add_seed_with(choice, text, strlen(text));
}

static void add_wrapped(int format, int filter)
{
	static const char rows[] = "0,8,512,w,0.5\n0,16,4096,r,1.5\n";
	struct archive_entry *entry = archive_entry_new();
	struct archive *archive = archive_write_new();
	u8 bytes[LONGEST_SEED];
	size_t size;

	archive_entry_set_pathname(entry, "a.spc");
	archive_entry_set_filetype(entry, AE_IFREG);
	archive_entry_set_size(entry, strlen(rows));
	if (archive_write_set_format(archive, format) ||
	    archive_write_add_filter(archive, filter) ||
	    archive_write_open_memory(archive, bytes, sizeof(bytes), &size) ||
	    archive_write_header(archive, entry) ||
	    archive_write_data(archive, rows, strlen(rows)) < 0 || archive_write_free(archive))
		fail("cannot wrap a seed");
	archive_entry_free(entry);
	add_seed_with(DETECT, bytes, size);
}

static void add_samples(void)
{
	u8 bytes[LONGEST_SEED];
	glob_t found;

	if (glob(SAMPLES, 0, NULL, &found))
		fail("there is no %s", SAMPLES);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		FILE *file = fopen(found.gl_pathv[i], "r");

		if (!file)
			fail("%s: %s", found.gl_pathv[i], strerror(errno));
		add_seed_with(i % 2 ? MERGE : DETECT, bytes, fread(bytes, 1, sizeof(bytes), file));
		fclose(file);
	}
	globfree(&found);
}

void make_seeds(void)
{
	static const int filters[] = { ARCHIVE_FILTER_NONE, ARCHIVE_FILTER_GZIP,
				       ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ,
				       ARCHIVE_FILTER_ZSTD };

	add_samples();
	for (u32 i = 0; i < ARRAY_SIZE(filters); i++) {
		add_wrapped(ARCHIVE_FORMAT_RAW, filters[i]);
		add_wrapped(ARCHIVE_FORMAT_TAR_USTAR, filters[i]);
	}
	add_wrapped(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE);
	add_text_with(DETECT, "fio version 2 iolog\na add\na write 0 8192\na trim 0 4096\n");
	add_text_with(ONLY, "fio version 3 iolog\n1 a b add\n7 0 read 512 512\n9 a b sync 0 0\n");
	add_text_with(DETECT, "A title;;\nTime (ms);op;lba;bytes;note\n0,5;\"W\";8;512;\"a\nb\"\n");
	add_text_with(COLUMNS,
		      "time=1,op=3,offset=4:sectors,size=5:bytes\n0.1,Q,WS,8,512\n0.2,D,W,8,0\n");
	add_text_with(
		COLUMNS,
		"time=t,op=k,write=0,offset=a:4k,bytes=64\nt k a\n2024-01-01t10:00:00z 0 8\n");
	add_text_with(CHANGED_COLUMNS, "volume=3,time=1:100ns\n1,a,0,Write,0,512,1\n");
	for (u32 i = 0; trace_format_at(i); i++)
		add_text_with(FIRST_FORMAT + i, "1 2 3\n");
}

static void check(struct access *access)
{
	u64 sector[TRACE_SECTOR / sizeof(u64)];

	if (!access->len || access->len > TRACE_MAX_LEN ||
	    access->offset + access->len < access->offset ||
	    (access->has_data && !access->digest_sectors && access->len > TRACE_DATA_SIZE))
		fail("an access of %llu bytes at %llu", access->len, access->offset);
	if (access->digest_sectors)
		access_data(access, access->len - TRACE_SECTOR, TRACE_SECTOR, sector);
	if (access->len <= LONGEST_PACKED)
		packing_add(&packing, access);
}

static void parse(const char *path)
{
	static struct trace_file file;
	static const struct file_list files = { &file, 1 };
	struct access access;

	file.path = (char *)path;
	trace = trace_open(&files, &options, 'q', false);
	while (trace_next(trace, &access))
		check(&access);
	packing_finish(&packing);
}

static const char *format_name(u32 index)
{
	for (u32 i = 0; i < index; i++)
		if (!trace_format_at(i))
			return NULL;
	return trace_format_at(index) ? trace_format_at(index)->name : NULL;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 choice = size ? *data % CHOICES : DETECT;
	const u8 *end = data + size, *line_end = size ? memchr(data + 1, '\n', size - 1) : NULL;
	struct trace_summary summary;
	char *columns = NULL;

	data += !!size;
	if ((choice == COLUMNS || choice == CHANGED_COLUMNS) && line_end) {
		columns = strndup((const char *)data, line_end - data);
		data = line_end + 1;
	}
	options = (struct trace_options){ .columns = columns,
					  .only = choice == ONLY ? "0" : NULL,
					  .merge = choice != DETECT && choice != ONLY };
	if (choice >= CHANGED_COLUMNS)
		options.format = format_name(choice == CHANGED_COLUMNS ? 0 : choice - FIRST_FORMAT);
	parse_as_file(data, end - data, parse);
	trace_close(trace, &summary);
	packing_free(&packing);
	free(columns);
	return 0;
}
