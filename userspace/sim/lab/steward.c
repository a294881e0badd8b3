// SPDX-License-Identifier: GPL-2.0
#include "core/cells/ageing.h"
#include "sim/lab/steward.h"
#include "workload/memory.h"

static void carry_out(struct steward *steward, const struct answer *answer)
{
	for (u32 i = 0; i < answer->count; i++) {
		const struct pcm_order *order = &answer->orders[i];
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

		steward->orders++;
		if (steward->ops->obey(steward, order, &err)) {
			steward->refusals++;
			append_to(steward->waiting, steward->count,
				  (struct notice){ .time_us = steward->ops->now_us(steward),
						   .refused = *order,
						   .reason = must_have(strdup(err.buf)) });
		} else if (order->action == PCM_ORDER_RETIRE) {
			pcm_bit_assign(steward->retired, order->pages[0], true);
		}
	}
}

void steward_start(struct steward *steward, const struct steward_ops *ops,
		   const struct agency *agency, const struct agent_disk *disk)
{
	struct answer first;

	*steward = (struct steward){ ops };
	if (!agency)
		return;
	steward->retired = new_array(u64, pcm_words(disk->pages));
	steward->agent = agency->hire(agency, disk, &first);
	carry_out(steward, &first);
	steward_deliver(steward);
}

void steward_stop(struct steward *steward)
{
	if (steward->agent)
		steward->agent->dismiss(steward->agent);
	free(steward->waiting);
	free(steward->retired);
	steward->agent = NULL;
}

void steward_post(struct steward *steward, const struct pcm_event *event)
{
	/* That a cell has stuck, or may have, is more than a controller knows. */
	if (steward->agent && event->type != PCM_EVENT_FAULT && event->type != PCM_EVENT_UNSURE)
		append_to(steward->waiting, steward->count,
			  (struct notice){ *event, steward->ops->now_us(steward) });
}

void steward_post_error(struct steward *steward, const struct pcm_corrected *error)
{
	if (steward->agent)
		append_to(steward->waiting, steward->count,
			  (struct notice){ pcm_event(PCM_EVENT_CORRECTED), error->time_us,
					   *error });
}

u64 steward_deliver(struct steward *steward)
{
	u64 patience = PCM_NEVER;

	for (size_t i = 0; i < steward->count; i++) {
		struct notice notice = steward->waiting[i];
		bool is_error = notice.event.type == PCM_EVENT_CORRECTED;
		u64 vector[PCM_VECTOR_WORDS] = {};
		struct answer answer;

		if (is_error && pcm_bit(steward->retired, notice.error.page))
			continue;
		if (notice.event.type == PCM_EVENT_PAGE &&
		    notice.event.value == PCM_PAGE_CANDIDATE) {
			steward->ops->find_faulty_bytes(steward, notice.event.page, vector);
			notice.faulty_bytes = vector;
		}
		answer = steward->agent->tell(steward->agent, &notice);
		free(notice.reason);
		patience = is_error ? answer.patience : patience;
		carry_out(steward, &answer);
	}
	steward->count = 0;
	return patience;
}
