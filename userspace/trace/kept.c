// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "trace/input/stream.h"
#include "trace/kept.h"
#include "workload/memory.h"

/* A longer trace takes so long to replay that opening it again costs nothing. */
#define IN_MEMORY 65536
#define WITHOUT_DATA offsetof(struct access, data)

static void check(bool succeeded)
{
	if (!succeeded)
		die("cannot keep the trace in a temporary file: %s; set TMPDIR", strerror(errno));
}

void kept_add(struct kept *kept, const struct access *access)
{
	if (kept->count < IN_MEMORY) {
		append_to(kept->first, kept->count, *access);
		return;
	}
	kept->count++;
	if (!kept->must_keep_all)
		return;
	if (!kept->rest)
		kept->rest = need_memory(fdopen(open_temporary(), "w+"));
	check(fwrite(access, access->has_data ? sizeof(*access) : WITHOUT_DATA, 1, kept->rest));
}

bool kept_has_all(const struct kept *kept)
{
	return kept->count && (kept->count <= IN_MEMORY || kept->must_keep_all);
}

void kept_get(struct kept *kept, u64 index, struct access *access)
{
	if (index < IN_MEMORY) {
		*access = kept->first[index];
		return;
	}
	if (index == IN_MEMORY)
		check(!fseek(kept->rest, 0, SEEK_SET));
	check(fread(access, WITHOUT_DATA, 1, kept->rest));
	if (access->has_data)
		check(fread(access->data, sizeof(access->data), 1, kept->rest));
}

void kept_free(struct kept *kept)
{
	if (kept->rest)
		fclose(kept->rest);
	free(kept->first);
	*kept = (struct kept){};
}
