// SPDX-License-Identifier: GPL-2.0
#include "core/cells/ageing.h"
#include "core/common/names.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/policy/protocol.h"
#include "workload/memory.h"

#define US_PER_SECOND 1000000

static const char *const actions[] = {
	[PCM_ORDER_RETIRE] = "retire",
	[PCM_ORDER_MIGRATE] = "migrate",
	[PCM_ORDER_PAIR] = "pair",
	[PCM_ORDER_GROUP] = "group",
};

/* Besides "action". The core judges the parities of a pair. */
static const char *const keys_of[][3] = {
	[PCM_ORDER_RETIRE] = { "page" },
	[PCM_ORDER_MIGRATE] = { "page", "to" },
	[PCM_ORDER_PAIR] = { "pages", "parities" },
	[PCM_ORDER_GROUP] = { "pages", "parities" },
};

static const char *const keys_of_remind[] = { "errors", NULL };

/* Takes over @object. */
static char *line_of(struct json_object *object)
{
	int style = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;
	char *line = text_of("%s\n", (char *)need_memory((
					     void *)json_object_to_json_string_ext(object, style)));

	json_object_put(object);
	return line;
}

static void append_count(struct json_object *array, u32 count)
{
	json_append(array, need_memory(json_object_new_int64(count)));
}

char *protocol_greeting(const struct agent_disk *disk)
{
	struct json_object *object = json_new_object();
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);

	pcm_config_print(disk->config, &config);
	json_set_text(object, "type", "disk");
	json_set_count(object, "version", PROTOCOL_VERSION);
	json_set_text(object, "engine", disk->engine);
	json_set_count(object, "pages", disk->pages);
	json_set_count(object, "logical_pages", disk->config->size / PCM_PAGE_SIZE);
	json_set_count(object, "page_size", PCM_PAGE_SIZE);
	json_set_count(object, "lines", PCM_PAGE_BITS / disk->config->line);
	json_set_count(object, "endurance", disk->config->endurance);
	json_set_count(object, "seed", disk->config->seed);
	json_set_text(object, "scheme", disk->config->scheme.text);
	json_set_text(object, "config", config.buf);
	return line_of(object);
}

static struct number_text seconds_text(u64 us)
{
	struct number_text number;

	snprintf(number.text, sizeof(number.text), "%llu.%06llu", us / US_PER_SECOND,
		 us % US_PER_SECOND);
	return number;
}

/* Nearly every event is one of these, and they hold only numbers. */
static char *corrected_line(const struct pcm_corrected *error)
{
	PCM_DEFINE_TEXT(line, 512);

	pcm_print(&line, "{\"type\":\"corrected\",\"page\":%u,\"line\":%u,\"page_faults\":%u,",
		  error->page, error->line, error->page_faults);
	pcm_print(&line, "\"line_faults\":%u,\"new_faults\":%u,\"margin\":%s,", error->line_faults,
		  error->new_faults,
		  error->margin == PCM_NONE ? "null" : count_text(error->margin).text);
	return text_of("%s\"errors\":%llu,\"page_writes\":%llu,\"time\":%s}\n", line.buf,
		       error->errors, error->page_writes, seconds_text(error->time_us).text);
}

static void describe_order(struct json_object *object, const struct pcm_order *order)
{
	struct json_object *pages;

	json_set_text(object, "action", actions[order->action]);
	if (order->action == PCM_ORDER_RETIRE || order->action == PCM_ORDER_MIGRATE) {
		json_set_count(object, "page", order->pages[0]);
		if (order->count > 1)
			json_set_count(object, "to", order->pages[1]);
		return;
	}
	pages = json_set(object, "pages", json_new_array());
	for (u32 i = 0; i < order->count; i++)
		append_count(pages, order->pages[i]);
	if (order->parities)
		json_set_count(object, "parities", order->parities);
}

static void describe_event(struct json_object *object, const struct notice *notice)
{
	const struct pcm_event *event = &notice->event;
	struct json_object *bytes;

	if (event->page != PCM_NONE) {
		json_set_count(object, "page", event->page);
		json_set_text(object, "state", pcm_page_state_name(event->value));
	} else if (event->type == PCM_EVENT_STATE) {
		json_set_text(object, "state", pcm_state_name(event->value));
	} else if (event->type == PCM_EVENT_RESCUE) {
		json_set_count(object, "slot", event->slot);
	} else {
		json_set_count(object, "count", event->value);
	}
	if (!notice->faulty_bytes)
		return;
	bytes = json_set(object, "faulty_bytes", json_new_array());
	for (u32 byte = 0; byte < PCM_PAGE_SIZE; byte++)
		if (pcm_bit(notice->faulty_bytes, byte))
			append_count(bytes, byte);
}

char *protocol_notice(const struct notice *notice)
{
	struct json_object *object;

	if (notice->event.type == PCM_EVENT_CORRECTED)
		return corrected_line(&notice->error);
	object = json_new_object();
	json_set_text(object, "type",
		      notice->reason ? "refused" : pcm_event_type_name(notice->event.type));
	if (notice->reason) {
		describe_order(json_set(object, "order", json_new_object()), &notice->refused);
		json_set_text(object, "reason", notice->reason);
	} else {
		describe_event(object, notice);
	}
	json_set(object, "time",
		 need_memory(json_object_new_double_s((double)notice->time_us / US_PER_SECOND,
						      seconds_text(notice->time_us).text)));
	return line_of(object);
}

/* Some languages have no integers, and write 37.0. */
static int take_number(struct json_object *value, const char *key, u64 most, u64 *number,
		       struct pcm_text *err)
{
	double real = json_object_get_double(value);

	if ((!json_object_is_type(value, json_type_int) &&
	     !json_object_is_type(value, json_type_double)) ||
	    !(real >= 0 && real <= most) || real != (u64)real)
		return pcm_refuse(err, "\"%s\" needs a whole number from 0 to %llu", key, most);
	*number = real;
	return 0;
}

static int take_page(struct json_object *value, const char *key, struct pcm_order *order,
		     struct pcm_text *err)
{
	u64 page = 0;
	int ret = take_number(value, key, U32_MAX - 1, &page, err);

	order->pages[order->count++] = page;
	return ret;
}

static int take_group(struct json_object *object, struct pcm_order *order, struct pcm_text *err)
{
	struct json_object *pages = json_object_object_get(object, "pages");
	struct json_object *parities = json_object_object_get(object, "parities");
	u64 count = order->action == PCM_ORDER_GROUP;
	int ret = parities ? take_number(parities, "parities", U32_MAX, &count, err) : 0;

	order->parities = count;
	if (!ret && (!json_object_is_type(pages, json_type_array) ||
		     json_object_array_length(pages) > PCM_MAX_GROUP))
		return pcm_refuse(err, "\"pages\" needs an array of at most %u", PCM_MAX_GROUP);
	for (size_t i = 0; !ret && i < json_object_array_length(pages); i++)
		ret = take_page(json_object_array_get_idx(pages, i), "pages", order, err);
	return ret;
}

static int take_order(struct json_object *object, struct pcm_order *order, struct pcm_text *err)
{
	struct json_object *target = json_object_object_get(object, "to");

	if (order->action == PCM_ORDER_PAIR || order->action == PCM_ORDER_GROUP)
		return take_group(object, order, err);
	if (take_page(json_object_object_get(object, "page"), "page", order, err))
		return -EINVAL;
	return target && order->action == PCM_ORDER_MIGRATE ? take_page(target, "to", order, err) :
							      0;
}

/* A misspelt key would change the order unseen. Some languages write null for one left out. */
static int check_keys(struct json_object *object, const char *const *allowed, struct pcm_text *err)
{
	json_object_object_foreach(object, key, value) {
		const char *const *known = allowed;

		while (*known && strcmp(*known, key))
			known++;
		if (*known || !value || !strcmp(key, "action"))
			continue;
		pcm_print(err, "\"%.40s\" is no key of \"%s\"; allowed: action", key,
			  json_text(object, "action"));
		for (known = allowed; *known; known++)
			pcm_print(err, ", %s", *known);
		return -EINVAL;
	}
	return 0;
}

static int take_item(struct json_object *object, struct answer *answer, struct pcm_text *err)
{
	struct pcm_order order = { PCM_ORDER_RETIRE };
	const char *action;
	int ret;

	if (!json_object_is_type(object, json_type_object))
		return pcm_refuse(err, "each order must be an object");
	action = json_text(object, "action");
	if (!strcmp(action, "remind")) {
		if (check_keys(object, keys_of_remind, err))
			return -EINVAL;
		ret = take_number(json_object_object_get(object, "errors"), "errors",
				  PCM_MAX_ENDURANCE, &answer->patience, err);
		answer->patience = max(answer->patience, 1ULL);
		return ret;
	}
	while (strcmp(action, actions[order.action]))
		if (++order.action == ARRAY_SIZE(actions))
			return pcm_refuse(err, "\"action\" must be %s",
					  "retire, migrate, pair, group or remind");
	ret = check_keys(object, keys_of[order.action], err) ?: take_order(object, &order, err);
	append_to(answer->orders, answer->count, order);
	return ret;
}

int protocol_parse(const char *line, size_t len, struct answer *answer, struct pcm_text *err)
{
	struct json_tokener *tokener;
	struct json_object *list;
	int ret = 0;

	*answer = (struct answer){ .patience = PCM_NEVER };
	if (len == 2 && !strcmp(line, "[]"))
		return 0;
	tokener = need_memory(json_tokener_new());
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	list = json_tokener_parse_ex(tokener, line, len + 1);
	if (strlen(line) < len)
		ret = pcm_refuse(err, "it holds a zero byte");
	else if (json_tokener_get_error(tokener) != json_tokener_success)
		ret = pcm_refuse(err, "not JSON: %s",
				 json_tokener_error_desc(json_tokener_get_error(tokener)));
	else if (!json_object_is_type(list, json_type_array))
		ret = pcm_refuse(err, "an answer is an array of orders, such as []");
	for (size_t i = 0; !ret && i < json_object_array_length(list); i++)
		ret = take_item(json_object_array_get_idx(list, i), answer, err);
	json_object_put(list);
	json_tokener_free(tokener);
	return ret;
}
