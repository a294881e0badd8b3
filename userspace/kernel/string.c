// SPDX-License-Identifier: GPL-2.0
#include <standin/base.h>

int vscnprintf(char *buf, size_t size, const char *format, va_list args)
{
	int wanted = vsnprintf(buf, size, format, args);

	return size && wanted > 0 ? min_t(size_t, wanted, size - 1) : 0;
}

long strscpy(char *dst, const char *src, size_t size)
{
	size_t len = strnlen(src, size - 1);

	memcpy(dst, src, len);
	dst[len] = '\0';
	return src[len] ? -E2BIG : (long)len;
}
