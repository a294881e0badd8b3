// SPDX-License-Identifier: GPL-2.0
/* /sys/block/pcmN/pcm/: a file for each of the core's settings and counters. Takes no lock. */
#include <linux/capability.h>

#include "core/base/wide.h"
#include "core/common/names.h"
#include "driver/badblocks.h"
#include "driver/disk.h"
#include "driver/sysfs.h"

/* Settings that can change on a live disk. Each is a u64 that the core reads with READ_ONCE(). */
static const char *const live_settings[] = { "latency",	 "banks",     "read_ns",
					     "write_ns", "read_fj",   "set_fj",
					     "reset_fj", "mem_limit", "clock" };

struct table_attribute {
	struct device_attribute attr;
	u32 index; /* into pcm_settings or pcm_counters */
};

static struct pcm_disk *disk_of(struct device *device)
{
	return dev_to_disk(device)->private_data;
}

static u32 index_of(struct device_attribute *attr)
{
	return container_of(attr, struct table_attribute, attr)->index;
}

static ssize_t end_line(struct pcm_text *out)
{
	pcm_print(out, "\n");
	return out->len;
}

static ssize_t setting_show(struct device *device, struct device_attribute *attr, char *buf)
{
	struct pcm_text out = pcm_text_in(buf, PAGE_SIZE);

	pcm_param_print(&pcm_settings[index_of(attr)], &disk_of(device)->dev->env.config, &out);
	return end_line(&out);
}

static ssize_t setting_store(struct device *device, struct device_attribute *attr, const char *buf,
			     size_t len)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	const struct pcm_param *setting = &pcm_settings[index_of(attr)];
	struct pcm_disk *disk = disk_of(device);
	u64 *live = (void *)&disk->dev->env.config + setting->offset;
	char word[PCM_WORD_SIZE];
	u64 value, old;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (strscpy(word, buf, sizeof(word)) < 0)
		return -EINVAL;
	for (char *c = word; *c; c++)
		*c = tolower(*c);
	if (setting->type->parse(setting, strim(word), &value, &err)) {
		pr_info_ratelimited("pcm%u: %s: %s\n", disk->number, setting->key, err.buf);
		return -EINVAL;
	}
	do {
		old = READ_ONCE(*live);
		if (live == &disk->dev->env.config.clock && value < old) {
			pr_info_ratelimited("pcm%u: clock: it cannot go back\n", disk->number);
			return -EINVAL;
		}
	} while (cmpxchg(live, old, value) != old);
	return len;
}

static ssize_t counter_show(struct device *device, struct device_attribute *attr, char *buf)
{
	struct pcm_text out = pcm_text_in(buf, PAGE_SIZE);

	pcm_wide_print(&out, pcm_device_wide_counter(disk_of(device)->dev, index_of(attr)));
	return end_line(&out);
}

static ssize_t state_show(struct device *device, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", pcm_state_name(pcm_device_state(disk_of(device)->dev)));
}
static DEVICE_ATTR_RO(state);

static ssize_t config_show(struct device *device, struct device_attribute *attr, char *buf)
{
	struct pcm_text out = pcm_text_in(buf, PAGE_SIZE);

	pcm_config_print(&disk_of(device)->dev->env.config, &out);
	return end_line(&out);
}
static DEVICE_ATTR_RO(config);

static ssize_t events_dropped_show(struct device *device, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%ld\n", atomic_long_read(&disk_of(device)->events_dropped));
}
static DEVICE_ATTR_RO(events_dropped);

static ssize_t badblocks_unlisted_show(struct device *device, struct device_attribute *attr,
				       char *buf)
{
	long unlisted = pcm_badblocks_unlisted(disk_of(device));

	return unlisted < 0 ? unlisted : sysfs_emit(buf, "%ld\n", unlisted);
}
static DEVICE_ATTR_RO(badblocks_unlisted);

static struct attribute *const fixed_attributes[] = {
	&dev_attr_state.attr,
	&dev_attr_config.attr,
	&dev_attr_events_dropped.attr,
	&dev_attr_badblocks_unlisted.attr,
};

static struct table_attribute *generated;
static struct attribute_group group = { .name = "pcm" };
const struct attribute_group *pcm_sysfs_groups[] = { &group, NULL };

static void describe_counter(struct table_attribute *entry, u32 index)
{
	entry->index = index;
	entry->attr.attr.name = pcm_counters[index].name;
	entry->attr.attr.mode = 0444;
	entry->attr.show = counter_show;
}

static void describe_setting(struct table_attribute *entry, u32 index)
{
	const char *key = pcm_settings[index].key;
	bool live = match_string(live_settings, ARRAY_SIZE(live_settings), key) >= 0;

	entry->index = index;
	entry->attr.attr.name = key;
	entry->attr.attr.mode = live ? 0644 : 0444;
	entry->attr.show = setting_show;
	entry->attr.store = live ? setting_store : NULL;
}

int pcm_sysfs_init(void)
{
	const struct pcm_param *setting;
	u32 count = PCM_NR_COUNTERS;

	pcm_for_each_param(setting, pcm_settings)
		count++;
	generated = kcalloc(count, sizeof(*generated), GFP_KERNEL);
	group.attrs = kcalloc(count + ARRAY_SIZE(fixed_attributes) + 1, sizeof(*group.attrs),
			      GFP_KERNEL);
	if (!generated || !group.attrs) {
		pcm_sysfs_exit();
		return -ENOMEM;
	}

	for (u32 i = 0; i < count; i++) {
		if (i < PCM_NR_COUNTERS)
			describe_counter(&generated[i], i);
		else
			describe_setting(&generated[i], i - PCM_NR_COUNTERS);
		sysfs_attr_init(&generated[i].attr.attr);
		group.attrs[i] = &generated[i].attr.attr;
	}
	memcpy(group.attrs + count, fixed_attributes, sizeof(fixed_attributes));
	return 0;
}

void pcm_sysfs_exit(void)
{
	kfree(group.attrs);
	kfree(generated);
}
