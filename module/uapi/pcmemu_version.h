/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The release, for the module, the tools, the packages and the manual. */
#ifndef PCM_UAPI_PCMEMU_VERSION_H
#define PCM_UAPI_PCMEMU_VERSION_H

#define PCMEMU_VERSION "0.1.0"

#endif
