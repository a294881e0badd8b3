// SPDX-License-Identifier: GPL-2.0
#include "core/common/stream.h"
#include "core/recover/remap/spares.h"

#define MOST_COPIES 7
#define MOST_PIECES BIT_ULL(30)
#define QUEUED U32_MAX

/*
 * A pointer is twice the number of a spare's first piece, plus its pieces. Its lowest set bit is
 * thus the size, and 0 points nowhere.
 */
struct piece {
	u32 owner; /* the number of a line plus one, QUEUED, or 0 */
	u32 link; /* the pointer to this spare if it is taken, and to the next if it is queued */
};

static u32 pieces_of(u32 pointer)
{
	return pointer & -pointer;
}

static u32 first_of(u32 pointer)
{
	return (pointer - pieces_of(pointer)) / 2;
}

static u32 number_of(const struct pcm_line *line)
{
	return line->page->index * line->scheme->lines + line->index;
}

int pcm_spares_init(struct pcm_spares *spares, struct pcm_scheme *scheme, u32 cuts,
		    const struct pcm_area *area, u32 bits, struct pcm_text *err)
{
	u64 pieces = (u64)scheme->pages * scheme->lines * cuts;
	const struct pcm_choice *design = scheme->env->allocating_for;
	int ret;

	if (pieces > MOST_PIECES)
		return pcm_refuse(err, "its pointers reach %llu pages, and the disk has %u",
				  MOST_PIECES / scheme->lines / cuts, scheme->pages);
	*spares = (struct pcm_spares){ scheme, cuts, area, pcm_spare_pointer_bits(scheme, cuts) };
	if (bits < spares->width)
		return pcm_refuse(err, "a pointer takes %u cells, and scheme=%s has %u to reuse",
				  spares->width, scheme->env->config.scheme.text, bits);
	spares->copies = (min_t(u32, bits / spares->width, MOST_COPIES) - 1) | 1;
	scheme->env->allocating_for = NULL;
	ret = pcm_table_init(&spares->pieces, scheme->env, pieces, sizeof(struct piece));
	scheme->env->allocating_for = design;
	return ret;
}

void pcm_spares_exit(struct pcm_spares *spares)
{
	if (spares->cuts)
		pcm_table_exit(&spares->pieces, spares->scheme->env);
}

static void set_piece(struct pcm_spares *spares, struct piece *piece, u32 owner, u32 link)
{
	spares->count += !!owner - !!piece->owner;
	*piece = (struct piece){ owner, link };
}

static struct piece *piece_at(const struct pcm_spares *spares, u32 pointer)
{
	if (!pointer || pieces_of(pointer) > spares->cuts ||
	    first_of(pointer) >= spares->pieces.entries)
		return NULL;
	return pcm_table_peek(&spares->pieces, first_of(pointer));
}

static void enqueue(struct pcm_spares *spares, struct pcm_io *io, u32 pointer)
{
	typeof(spares->queues[0]) *queue = &spares->queues[ilog2(pieces_of(pointer))];
	struct piece *piece = pcm_table_get(&spares->pieces, io, first_of(pointer));
	struct piece *last = queue->head ? piece_at(spares, queue->tail) : NULL;

	if (last && last->owner == QUEUED)
		last->link = pointer;
	else
		queue->head = pointer;
	queue->tail = pointer;
	set_piece(spares, piece, QUEUED, 0);
}

/* Halves a larger spare if there is none of this size. Returns 0 if there is none at all. */
static u32 dequeue(struct pcm_spares *spares, struct pcm_io *io, u32 pieces)
{
	for (u32 size = pieces; size <= spares->cuts; size *= 2) {
		u32 *head = &spares->queues[ilog2(size)].head, pointer = *head;
		struct piece *piece = piece_at(spares, pointer);

		if (!piece || piece->owner != QUEUED || pieces_of(pointer) != size)
			continue;
		*head = piece->link;
		set_piece(spares, piece, 0, 0);
		for (u32 half = size / 2; half >= pieces; half /= 2) {
			enqueue(spares, io, pointer + half);
			pointer -= half;
		}
		return pointer;
	}
	return 0;
}

static u32 area_word(const struct pcm_spares *spares, const struct pcm_line *home)
{
	return spares->area->first + home->index * spares->area->words;
}

static u32 read_pointer(const struct pcm_spares *spares, const struct pcm_line *home)
{
	u32 copy[MOST_COPIES], all = U32_MAX, any = 0, bit;
	u64 cells[pcm_words(MOST_COPIES * 32)];

	for (u32 i = 0; i < pcm_words(spares->copies * spares->width); i++)
		cells[i] = *pcm_cells_at(home->page, area_word(spares, home) + i);
	for (u32 i = 0; i < spares->copies; i++) {
		copy[i] = pcm_field(cells, i * spares->width, spares->width);
		all &= copy[i];
		any |= copy[i];
	}
	pcm_for_each_bit(bit, any ^ all) {
		u32 votes = 0;

		for (u32 i = 0; i < spares->copies; i++)
			votes += copy[i] >> bit & 1;
		all |= (u32)(2 * votes > spares->copies) << bit;
	}
	return all;
}

static bool write_pointer(const struct pcm_spares *spares, const struct pcm_line *home, u32 pointer)
{
	u64 cells[pcm_words(MOST_COPIES * 32)] = {};

	for (u32 i = 0; i < spares->copies; i++)
		pcm_field_assign(cells, i * spares->width, spares->width, pointer);
	pcm_cells_program(home->io, home->page, area_word(spares, home),
			  pcm_words(spares->copies * spares->width), cells);
	return read_pointer(spares, home) == pointer;
}

static u32 valid_pointer(const struct pcm_spares *spares, const struct pcm_line *home)
{
	u32 pointer = read_pointer(spares, home);
	const struct piece *piece = piece_at(spares, pointer);

	return piece && piece->owner == number_of(home) + 1 && piece->link == pointer ? pointer : 0;
}

bool pcm_spare_find(const struct pcm_spares *spares, const struct pcm_line *home,
		    struct pcm_spare_line *spare)
{
	u32 pointer = valid_pointer(spares, home), lines = home->scheme->lines, number;

	if (!pointer)
		return false;
	number = first_of(pointer) >> ilog2(spares->cuts);
	spare->line = pcm_sibling(home, number & (lines - 1));
	spare->line.page = pcm_medium_page(home->scheme->medium, home->io, number >> ilog2(lines));
	spare->first = first_of(pointer) & (spares->cuts - 1);
	spare->pieces = pieces_of(pointer);
	return true;
}

int pcm_spare_replace(struct pcm_spares *spares, const struct pcm_line *home, u32 pieces)
{
	u32 pointer = dequeue(spares, home->io, pieces);
	struct piece *old;

	if (!pointer)
		return -ENOSPC;
	old = piece_at(spares, valid_pointer(spares, home));
	if (old)
		set_piece(spares, old, 0, 0);
	if (!write_pointer(spares, home, pointer)) {
		enqueue(spares, home->io, pointer);
		return -EIO;
	}
	set_piece(spares, piece_at(spares, pointer), number_of(home) + 1, pointer);
	return 0;
}

void pcm_spare_return(struct pcm_spares *spares, const struct pcm_line *home)
{
	u32 pointer = valid_pointer(spares, home);

	if (pointer)
		enqueue(spares, home->io, pointer);
}

void pcm_spare_add(struct pcm_spares *spares, const struct pcm_line *line)
{
	enqueue(spares, line->io, (2 * number_of(line) + 1) * spares->cuts);
}

static u32 owner_of(const struct pcm_spares *spares, u32 page, u32 piece)
{
	u32 first = page * spares->scheme->lines * spares->cuts;
	const struct piece *entry = pcm_table_peek(&spares->pieces, first + piece);

	return entry ? entry->owner : 0;
}

bool pcm_spare_starts_at(const struct pcm_spares *spares, u32 page, u32 piece)
{
	return owner_of(spares, page, piece);
}

u32 pcm_spare_borrower(const struct pcm_spares *spares, u32 page, u32 piece)
{
	u32 owner = owner_of(spares, page, piece);

	return !owner || owner == QUEUED ? PCM_NONE : (owner - 1) / spares->scheme->lines;
}

static void stream_piece(struct pcm_stream *stream, u32 index, void *entry, void *context)
{
	struct pcm_spares *spares = context;
	struct piece *piece = entry;

	pcm_stream_index(stream, &piece->owner, spares->pieces.entries / spares->cuts + 1);
	pcm_stream_u32(stream, &piece->link, 2 * spares->pieces.entries);
	spares->count += stream->loading && piece->owner;
}

void pcm_spares_stream(struct pcm_spares *spares, struct pcm_stream *stream)
{
	if (!spares->cuts)
		return;
	for (u32 i = 0; i < PCM_SPARE_SIZES; i++) {
		pcm_stream_u32(stream, &spares->queues[i].head, 2 * spares->pieces.entries);
		pcm_stream_u32(stream, &spares->queues[i].tail, 2 * spares->pieces.entries);
	}
	pcm_stream_table(stream, &spares->pieces, stream_piece, spares);
}
