// SPDX-License-Identifier: GPL-2.0
#include "core/common/stream.h"
#include "core/recover/patterns.h"
#include "core/retire/lines/backups.h"

#define MOST_WAYS 8

/* A line, as its group sees it. */
struct member {
	const struct pcm_backups *backups;
	u32 group, position;
	u32 end; /* of the positions in the backup space */
	const u64 *bitmap; /* NULL while it is all zeros */
};

int pcm_backups_init(struct pcm_backups *backups, struct pcm_scheme *scheme, u32 chunk_pages)
{
	backups->scheme = scheme;
	backups->chunk_pages = chunk_pages;
	backups->chunks = DIV_ROUND_UP(scheme->pages, chunk_pages);
	backups->ways = min_t(u32, scheme->lines, MOST_WAYS);
	backups->groups = chunk_pages * (scheme->lines / backups->ways);
	backups->words = pcm_words(backups->chunks * backups->ways);
	return pcm_table_init(&backups->bitmaps, scheme->env, backups->groups,
			      backups->words * sizeof(u64));
}

void pcm_backups_exit(struct pcm_remap *remap)
{
	struct pcm_backups *backups = remap->state;

	pcm_table_exit(&backups->bitmaps, remap->scheme->env);
}

/* Neighbouring lines are in different groups, so that a hot page does not drain one. */
static struct member member_at(const struct pcm_backups *backups, u32 page, u32 line)
{
	u32 depth = backups->scheme->pages - 1 - page;
	u32 offset = depth % backups->chunk_pages * backups->scheme->lines + line;
	u32 group = offset % backups->groups;

	return (struct member){ backups, group,
				depth / backups->chunk_pages * backups->ways +
					offset / backups->groups,
				backups->given * backups->ways,
				pcm_table_peek(&backups->bitmaps, group) };
}

static struct member member_of(const struct pcm_backups *backups, const struct pcm_line *line)
{
	return member_at(backups, line->page->index, line->index);
}

/* The page of one of the group's lines, and in *@line its index; PCM_NONE below the chip. */
static u32 locate(const struct member *member, u32 position, u32 *line)
{
	const struct pcm_backups *backups = member->backups;
	const struct pcm_scheme *scheme = backups->scheme;
	u32 offset = (position & (backups->ways - 1)) * backups->groups + member->group;
	u32 depth = (position >> ilog2(backups->ways)) * backups->chunk_pages +
		    (offset >> ilog2(scheme->lines));

	*line = offset & (scheme->lines - 1);
	return depth < scheme->pages ? scheme->pages - 1 - depth : PCM_NONE;
}

static struct pcm_line backup_line(const struct member *member, struct pcm_io *io, u32 position)
{
	struct pcm_line line = { member->backups->scheme, io };
	u32 page = locate(member, position, &line.index);

	line.page = pcm_medium_page(line.scheme->medium, io, page);
	return line;
}

static bool has_failed(const struct member *member, u32 position)
{
	return member->bitmap && pcm_bit(member->bitmap, position);
}

static u32 failed_from(const struct member *member, u32 position)
{
	u32 word = position / 64, words = member->backups->words;

	if (!member->bitmap || word >= words)
		return 0;
	return hweight64(member->bitmap[word] >> position % 64) +
	       pcm_words_weight(member->bitmap + word + 1, words - word - 1);
}

/* The position of the sound backup line of this @rank, or PCM_NONE. */
static u32 find_sound(const struct member *member, u32 rank)
{
	for (u32 word = 0; word < pcm_words(member->end); word++) {
		u64 sound = member->bitmap ? ~member->bitmap[word] : U64_MAX;

		sound &= pcm_mask(member->end - 64 * word);
		if (rank >= hweight64(sound)) {
			rank -= hweight64(sound);
			continue;
		}
		while (rank--)
			sound &= sound - 1;
		return 64 * word + __ffs64(sound);
	}
	return PCM_NONE;
}

static u32 first_unused(const struct member *member)
{
	return find_sound(member, failed_from(member, member->end));
}

static u32 rank_of(const struct member *member)
{
	return failed_from(member, member->position + 1);
}

bool pcm_backups_are_short(const struct pcm_backups *backups, const struct pcm_line *home)
{
	const struct member member = member_of(backups, home);

	return member.position >= member.end && first_unused(&member) == PCM_NONE;
}

/* It takes one access to read the bitmap, and one more to reach the line. */
static bool find_backup(const struct pcm_remap *remap, const struct pcm_line *home,
			struct pcm_line *backup)
{
	const struct member member = member_of(remap->state, home);
	u32 position;

	pcm_remap_count_access(home);
	if (member.position < member.end || !has_failed(&member, member.position))
		return false;
	position = find_sound(&member, rank_of(&member));
	if (position == PCM_NONE)
		return false;
	pcm_remap_count_access(home);
	*backup = backup_line(&member, home->io, position);
	return true;
}

int pcm_backups_read(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern)
{
	struct pcm_line backup;

	return find_backup(remap, home, &backup) ? pcm_line_decode(&backup, pattern) : -EIO;
}

int pcm_backups_write(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	struct pcm_line backup;

	return find_backup(remap, home, &backup) ? pcm_line_store(&backup, pattern) : -EIO;
}

void pcm_backups_wear(struct pcm_remap *remap, const struct pcm_line *home,
		      struct pcm_remap_wear *wear)
{
	struct pcm_line backup;

	if (find_backup(remap, home, &backup))
		pcm_remap_wear_line(wear, &backup);
}

static void note_failure(struct pcm_backups *backups, struct member *member, struct pcm_io *io,
			 u32 position)
{
	u64 *bitmap = pcm_table_get(&backups->bitmaps, io, member->group);

	pcm_bit_assign(bitmap, position, true);
	member->bitmap = bitmap;
	backups->failed++;
}

static void drop_backup(struct pcm_backups *backups, struct member *member, struct pcm_io *io,
			u32 position)
{
	const struct pcm_line line = backup_line(member, io, position);

	pcm_line_mark(&line);
	note_failure(backups, member, io, position);
}

/* Moves lines up into the @hole, until that is at @goal. Returns where it is if a move fails. */
static u32 move_hole(struct pcm_remap *remap, const struct member *member, struct pcm_io *io,
		     u32 hole, u32 goal)
{
	struct pcm_line to = backup_line(member, io, hole), from;
	u64 *pattern = pcm_remap_buffer(remap, io, 0);

	for (u32 next = hole; hole > goal; hole = next, to = from) {
		while (has_failed(member, --next))
			;
		from = backup_line(member, io, next);
		pcm_remap_count_access(&from);
		pcm_remap_count_access(&to);
		pcm_line_decode(&from, pattern);
		if (pcm_line_store(&to, pattern))
			return hole;
	}
	return PCM_NONE;
}

/*
 * Frees the backup line of this @rank, by shifting the later ones along, last first. A line that
 * fails a move is the hole itself, so dropping it leaves every rank as it was.
 */
static int open_hole(struct pcm_remap *remap, struct member *member, struct pcm_io *io, u32 rank)
{
	bool was_weightless = io->weightless;
	u32 hole;

	/* No forecast covers these moves, so they wear the cells even under fast-forward. */
	io->weightless = false;
	while ((hole = first_unused(member)) != PCM_NONE) {
		u32 failed = move_hole(remap, member, io, hole, find_sound(member, rank));

		if (failed == PCM_NONE)
			break;
		drop_backup(remap->state, member, io, failed);
	}
	io->weightless = was_weightless;
	return hole == PCM_NONE ? -ENOSPC : 0;
}

int pcm_backups_extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	struct member member = member_of(remap->state, home);
	bool had_backup = has_failed(&member, member.position);
	u32 rank = rank_of(&member);

	if (member.position < member.end)
		return -EIO;
	if (open_hole(remap, &member, home->io, rank + had_backup))
		return -ENOSPC;
	if (had_backup)
		drop_backup(remap->state, &member, home->io, find_sound(&member, rank));
	else
		note_failure(remap->state, &member, home->io, member.position);
	return 0;
}

u32 pcm_backups_borrower(const struct pcm_remap *remap, u32 page, u32 line)
{
	const struct member member = member_at(remap->state, page, line);
	u32 rank = member.position -
		   (failed_from(&member, 0) - failed_from(&member, member.position));

	if (member.position >= member.end || has_failed(&member, member.position))
		return PCM_NONE;
	for (u32 position = 64 * member.backups->words; position-- > member.end;)
		if (has_failed(&member, position) && !rank--)
			return locate(&member, position, &line);
	return PCM_NONE;
}

static void stream_bitmap(struct pcm_stream *stream, u32 group, void *entry, void *context)
{
	struct pcm_backups *backups = context;

	pcm_stream_bytes(stream, entry, backups->words * sizeof(u64));
	if (stream->loading)
		backups->failed += pcm_words_weight(entry, backups->words);
}

void pcm_backups_stream(struct pcm_remap *remap, struct pcm_stream *stream)
{
	struct pcm_backups *backups = remap->state;

	pcm_stream_u32(stream, &backups->given, backups->chunks);
	pcm_stream_table(stream, &backups->bitmaps, stream_bitmap, backups);
}
