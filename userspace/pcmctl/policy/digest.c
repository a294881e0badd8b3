// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>
#include <wordexp.h>

#include "core/base/random.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/policy/digest.h"

u64 digest_of_file(const char *path)
{
	u64 digest = 0, word = 0;
	struct stat status;
	FILE *file;

	if (stat(path, &status) || !S_ISREG(status.st_mode))
		return 0;
	file = fopen(path, "re");
	if (!file)
		return 0;
	for (; fread_unlocked(&word, 1, sizeof(word), file); word = 0)
		digest = pcm_random_fork(digest, word);
	fclose(file);
	return pcm_random_fork(digest, status.st_size);
}

static u64 digest_of_word(const char *word)
{
	const char *folders = strchr(word, '/') ? "" : getenv("PATH") ?: "";
	u64 on_path = 0;

	while (*folders && !on_path) {
		int len = strcspn(folders, ":");
		char *path = text_of("%.*s/%s", len, folders, word);

		on_path = digest_of_file(path);
		free(path);
		folders += len + !!folders[len];
	}
	return pcm_random_fork(digest_of_file(word), on_path);
}

u64 digest_of_command(const char *command)
{
	char *copy = need_memory(strdup(command)), *rest = copy, *word;
	u64 digest = 0;
	wordexp_t words;

	for (const char *c = command; *c; c++)
		digest = pcm_random_fork(digest, *c);
	/* wordexp() knows quotes and variables, but refuses pipes and lists. */
	for (char *c = copy; (c = strpbrk(c, "|&;<>(){}\n"));)
		*c = ' ';
	if (!wordexp(command, &words, WRDE_NOCMD) || !wordexp(copy, &words, WRDE_NOCMD)) {
		for (size_t i = 0; i < words.we_wordc; i++)
			digest = pcm_random_fork(digest, digest_of_word(words.we_wordv[i]));
		wordfree(&words);
	}
	/* And this finds the files within a word, as in --rules=FILE. */
	while ((word = strsep(&rest, " \t='\"`")))
		digest = *word ? pcm_random_fork(digest, digest_of_file(word)) : digest;
	free(copy);
	return digest;
}
