/* SPDX-License-Identifier: GPL-2.0 */
/* Tells whether code that a user has named is still what it was. */
#ifndef PCMCTL_POLICY_DIGEST_H
#define PCMCTL_POLICY_DIGEST_H

#include "core/kernel.h"

/* Of a regular file's contents; 0 for anything else. */
u64 digest_of_file(const char *path);
/* Of a shell command's text, and of every file that a word of it names, here or on the PATH. */
u64 digest_of_command(const char *command);

#endif
