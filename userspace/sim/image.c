// SPDX-License-Identifier: GPL-2.0
#include "sim/image.h"

struct file_stream {
	struct pcm_stream stream;
	FILE *file;
};

struct memory_stream {
	struct pcm_stream stream;
	const char *next;
	size_t left;
};

static int save_bytes(struct pcm_stream *stream, void *buf, size_t size)
{
	FILE *file = container_of(stream, struct file_stream, stream)->file;

	return fwrite(buf, size, 1, file) ? 0 : -ENOMEM;
}

int image_save(struct pcm_device *dev, struct image *image, struct pcm_text *err)
{
	struct file_stream out = { { .transfer = save_bytes, .err = err } };
	int ret = -ENOMEM;

	*image = (struct image){};
	out.file = open_memstream((char **)&image->bytes, &image->size);
	if (out.file) {
		ret = pcm_snapshot_save(dev, &out.stream);
		if (fclose(out.file) && !ret)
			ret = -ENOMEM;
	}
	if (ret && !err->len)
		pcm_print(err, "out of memory");
	if (ret)
		free(image->bytes);
	return ret;
}

static int load_bytes(struct pcm_stream *stream, void *buf, size_t size)
{
	struct memory_stream *in = container_of(stream, struct memory_stream, stream);

	if (size > in->left)
		return -ENODATA;
	memcpy(buf, in->next, size);
	in->next += size;
	in->left -= size;
	return 0;
}

int image_load(const struct image *image, struct pcm_device **dev, struct pcm_text *err)
{
	struct memory_stream in = { { true, load_bytes, err }, image->bytes, image->size };
	struct pcm_config config;
	int ret = pcm_snapshot_load_config(&config, &in.stream);

	config.simulated = true;
	ret = ret ?: pcm_device_create(&config, NULL, NULL, dev, err);
	if (ret)
		return ret;
	pcm_snapshot_load(*dev, &in.stream);
	if (!pcm_stream_require(&in.stream, !in.left, "there is more after its end"))
		pcm_device_destroy(*dev);
	return in.stream.error;
}
