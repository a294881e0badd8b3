// SPDX-License-Identifier: GPL-2.0
/*
 * SAFER (Seong et al., MICRO 2010), as the Aegis paper describes it in section 1.2.
 *
 * A cell's group is made of log2(N) bits of its address, each named by a field. The
 * partition is those fields, then a count of the fixed ones. A field that is not yet fixed
 * names the lowest address bit not in use. When two faults agree on all the fixed fields,
 * the next is fixed, for good, at a bit in which they differ.
 */
#include "core/recover/partition/partition_forecast.h"

#define MAX_FIELDS 12
#define WORD_ADDRESS_BITS 6

struct safer {
	struct pcm_cell_groups groups;
	u64 group_count;
	u32 fields, field_bits, address_bits;
};

static const struct safer *safer_of(const struct pcm_cell_groups *groups)
{
	return container_of(groups, const struct safer, groups);
}

static u32 count_at(const struct safer *safer)
{
	return safer->fields * safer->field_bits;
}

static u32 fixed_fields(const struct safer *safer, u64 partition)
{
	return min_t(u64, partition >> count_at(safer), safer->fields);
}

/* Fills in the address bit that each field names, and returns a mask of the fixed ones. */
static __always_inline u32 name_bits(const struct safer *safer, u64 partition, u8 *named)
{
	u32 fixed = fixed_fields(safer, partition), fixed_bits = 0, used, i;

	for (i = 0; i < fixed; i++, partition >>= safer->field_bits) {
		named[i] = partition & pcm_mask(safer->field_bits);
		fixed_bits |= 1U << named[i];
	}
	for (used = fixed_bits; i < safer->fields; i++) {
		named[i] = __ffs64(~used);
		used |= 1U << named[i];
	}
	return fixed_bits;
}

static u32 safer_group_of(const struct pcm_cell_groups *groups, u64 partition, u32 cell)
{
	const struct safer *safer = safer_of(groups);
	u8 named[MAX_FIELDS];
	u32 group = 0;

	name_bits(safer, partition, named);
	for (u32 i = 0; i < safer->fields; i++)
		group |= (cell >> named[i] & 1) << i;
	return group;
}

static void safer_invert(const struct pcm_cell_groups *groups, u64 partition, const u64 *set,
			 u64 *cells)
{
	const struct safer *safer = safer_of(groups);
	u8 named[MAX_FIELDS];
	u32 group;

	name_bits(safer, partition, named);
	pcm_for_each_cell(group, set, groups->set_words) {
		u32 word_bits[2] = {}; /* that must be clear, and set */
		u64 members = U64_MAX;

		for (u32 i = 0; i < safer->fields; i++) {
			bool value = group >> i & 1;

			if (named[i] < WORD_ADDRESS_BITS)
				members &= pcm_positions_with(named[i]) ^ (value ? 0 : U64_MAX);
			else
				word_bits[value] |= 1U << (named[i] - WORD_ADDRESS_BITS);
		}
		for (u32 word = 0; word < groups->words; word++)
			if (!(word & word_bits[0]) && !(~word & word_bits[1]))
				cells[word] ^= members;
	}
}

/* The address bits that differ between two known faults that no fixed field parts, or 0. */
static u32 unparted_bits(const struct pcm_plan *plan, u64 partition)
{
	u8 named[MAX_FIELDS];
	u32 fixed_bits = name_bits(safer_of(plan->groups), partition, named), cell, other;

	pcm_for_each_cell(cell, plan->known.stuck, plan->groups->words)
		pcm_for_each_cell(other, plan->known.stuck, cell / 64 + 1)
			if (other < cell && !((cell ^ other) & fixed_bits))
				return cell ^ other;
	return 0;
}

/* Gives the partition's stuck cells their values. */
static u64 as_stored(const struct pcm_plan *plan, u64 partition)
{
	return (partition & ~pcm_partition_in(plan->groups, plan->known.meta_stuck)) |
	       pcm_partition_in(plan->groups, plan->known.meta_value);
}

/* A stuck count can pass over fields, which then repeat a bit. Returns a sound one, or 0. */
static u32 idle_field(const struct pcm_plan *plan, u64 partition)
{
	const struct safer *safer = safer_of(plan->groups);
	u32 used = 0;

	for (u32 i = 0; i < fixed_fields(safer, partition); i++) {
		u32 at = i * safer->field_bits, bit = partition >> at & pcm_mask(safer->field_bits);

		if (used >> bit & 1 && !pcm_field(plan->known.meta_stuck, at, safer->field_bits))
			return i;
		used |= 1U << bit;
	}
	return 0;
}

/* Fixes the next field at @bit, as nearly as stuck cells allow. Returns 0 if they forbid it. */
static u64 fix_field(const struct pcm_plan *plan, u64 partition, u32 bit)
{
	const struct safer *safer = safer_of(plan->groups);
	u32 fixed = fixed_fields(safer, partition);
	u32 count_bits = plan->groups->partition_bits - count_at(safer);
	u32 idle_at = idle_field(plan, partition) * safer->field_bits;

	if (idle_at)
		return (partition & ~(pcm_mask(safer->field_bits) << idle_at)) | (u64)bit
											 << idle_at;
	for (u32 count = fixed + 1; fixed < safer->fields && count < 1U << count_bits; count++) {
		u32 at = fixed * safer->field_bits;
		u64 fields = (partition & pcm_mask(at)) | (u64)bit << at;
		u64 next = as_stored(plan, fields | (u64)count << count_at(safer));

		if (fixed_fields(safer, next) > fixed)
			return next;
	}
	return 0;
}

/* Fixes a field at the highest of @bits that it can hold. One that can hold none is wasted. */
static u64 part_faults(const struct pcm_plan *plan, u64 partition, u32 bits)
{
	const struct safer *safer = safer_of(plan->groups);
	u32 at = fixed_fields(safer, partition) * safer->field_bits, bit;

	do {
		bit = ilog2(bits);
		bits &= ~(1U << bit);
	} while (bits && !pcm_plan_allows(plan, at, safer->field_bits, bit));
	return fix_field(plan, partition, bit);
}

static bool can_fix(const struct pcm_plan *plan, u64 partition)
{
	return fix_field(plan, partition, 0);
}

static bool safer_choose(struct pcm_plan *plan)
{
	u64 partition = as_stored(plan, pcm_partition_in(plan->groups, plan->meta));
	u32 bits;

	while (plan->known.faults > 1 && can_fix(plan, partition) &&
	       (bits = unparted_bits(plan, partition)))
		partition = part_faults(plan, partition, bits);
	if (pcm_plan_try(plan, partition))
		return true;
	/* While fields are left, one can move a fault away from a stuck flag. */
	for (u32 bit = 0; can_fix(plan, partition) && bit < safer_of(plan->groups)->address_bits;
	     bit++)
		if (pcm_plan_try(plan, fix_field(plan, partition, bit)))
			return true;
	return false;
}

static const struct pcm_partition_ops safer_groups = {
	.group_of = safer_group_of,
	.invert = safer_invert,
	.choose = safer_choose,
};

static void safer_forecast(struct pcm_forecast *forecast)
{
	struct pcm_partition_forecast pf;
	struct pcm_plan *plan = &pf.plan;

	pcm_partition_forecast_init(&pf, forecast->line, forecast->stuck);
	if (!forecast->faults && !plan->known.meta_faults)
		return;
	if (!pcm_plan_separates(plan, pf.partition))
		forecast->failure = pcm_partition_failure(&pf, pf.partition, 1, false);
	forecast->unsettled = can_fix(plan, pf.partition) &&
			      (forecast->failure || unparted_bits(plan, pf.partition));
	pcm_partition_forecast_load(&pf, forecast, true);
}

static int safer_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct safer *safer = scheme->state;
	struct pcm_cell_groups *groups = &safer->groups;
	int ret;

	if (safer->group_count > scheme->bits)
		return pcm_refuse(err, "%llu groups are more than the %u cells of a line",
				  safer->group_count, scheme->bits);
	safer->fields = ilog2(safer->group_count);
	safer->address_bits = order_base_2(scheme->bits);
	safer->field_bits = order_base_2(safer->address_bits);

	groups->ops = &safer_groups;
	groups->count = safer->group_count;
	groups->partition_bits = count_at(safer) + order_base_2(safer->fields + 1);
	groups->may_share = true;
	scheme->forecasts_misses = true;
	scheme->meta_bits = groups->partition_bits + groups->count;
	scheme->tolerance = safer->fields + 1;
	ret = pcm_partition_init(groups, scheme, err);
	if (!ret)
		pcm_partition_forecast_reserve(groups, scheme->env, 1);
	return ret;
}

static const struct pcm_param safer_options[] = {
	PCM_FAIL_CACHE_OPTION(struct safer, groups.cache, NULL),
	{},
};

const struct pcm_scheme_ops pcm_scheme_safer = {
	.kind = {
		.name = "safer",
		.summary = "Inverts groups picked by the address bits in which the faults differ",
		.guarantee = "log2(GROUPS) + 1 faults per line",
		.arg = {
			.key = "GROUPS",
			.help = "Groups per line",
			.type = &pcm_type_count,
			.offset = offsetof(struct safer, group_count),
			.min = 1,
			.max = 1 << MAX_FIELDS,
			.power_of_2 = true,
		},
		.options = safer_options,
		.state_size = sizeof(struct safer),
		.examples = PCM_WORDS("scheme=safer:32", "scheme=safer:128,cache=4096"),
	},
	.init = safer_init,
	.exit = pcm_partition_exit,
	.read = pcm_partition_read,
	.write = pcm_partition_write,
	.forecast = safer_forecast,
};
