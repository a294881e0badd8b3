// SPDX-License-Identifier: GPL-2.0
#include <sys/wait.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/policy/child.h"
#include "pcmctl/policy/program.h"
#include "pcmctl/policy/protocol.h"

#define DEFAULT_TIMEOUT 20
#define QUOTED 300
/* Orders that may answer refusals, with no other event in between. */
#define MOST_RETRIES 50000
#define RETRIES_PER_PAGE 16

struct conversation {
	struct agent agent;
	const struct program *program;
	struct child child;
	char *question;
	struct answer answer;
	u64 retries, most_retries;
};

/* Of several threads that fail, the first speaks and the others wait for the end. */
static void take_the_floor(void)
{
	static pthread_mutex_t floor = PTHREAD_MUTEX_INITIALIZER;

	pthread_mutex_lock(&floor);
}

static void quote(struct pcm_text *out, const char *line)
{
	size_t len = strcspn(line, "\n");

	pcm_print(out, "'%.*s%s'", (int)min_t(size_t, len, QUOTED), line,
		  len > QUOTED ? "..." : "");
}

static _Noreturn void fail(struct conversation *talk, const struct pcm_text *what)
{
	PCM_DEFINE_TEXT(event, 2 * QUOTED);

	take_the_floor();
	if (talk->question) {
		pcm_print(&event, "; the event was ");
		quote(&event, talk->question);
	}
	die("the policy program '%.200s' %s%s", talk->program->command, what->buf, event.buf);
}

static void describe_end(struct pcm_text *out, int status)
{
	if (WIFSIGNALED(status))
		pcm_print(out, "was ended by signal %d (%s)", WTERMSIG(status),
			  strsignal(WTERMSIG(status)));
	else
		pcm_print(out, "exited with status %d", WEXITSTATUS(status));
}

static _Noreturn void fail_for(struct conversation *talk, enum child_trouble trouble)
{
	const char *output = talk->child.buffer, *second = strchr(output, '\n');
	u64 seconds = talk->child.timeout_ms / 1000;
	PCM_DEFINE_TEXT(printed, 2 * QUOTED);
	PCM_DEFINE_TEXT(what, 4 * QUOTED);

	if (talk->child.len) {
		pcm_print(&printed, ": ");
		quote(&printed, output);
	}
	if (trouble == CHILD_SILENT) {
		pcm_print(&what, "timed out: no whole line in %llu s%s (%s)", seconds, printed.buf,
			  "it must flush each answer; see --policy-timeout");
	} else if (trouble == CHILD_DEAF) {
		pcm_print(&what, "has not read its input for %llu s", seconds);
	} else if (trouble == CHILD_LONG_LINE) {
		pcm_print(&what, "printed a line of over %u bytes%s", CHILD_MAX_LINE, printed.buf);
	} else if (trouble == CHILD_EXTRA_OUTPUT) {
		pcm_print(&what, "printed more than one line for an event%s", printed.buf);
		if (second && second[1]) {
			pcm_print(&what, " and then ");
			quote(&what, second + 1);
		}
	} else {
		describe_end(&what, child_stop(&talk->child));
		pcm_print(&what, " with no answer%s", printed.buf);
	}
	fail(talk, &what);
}

static _Noreturn void fail_at_answer(struct conversation *talk, const char *why)
{
	PCM_DEFINE_TEXT(what, 4 * QUOTED);

	pcm_print(&what, "answered ");
	quote(&what, talk->child.buffer);
	pcm_print(&what, ": %s", why);
	fail(talk, &what);
}

/* Takes over @question. */
static struct answer ask(struct conversation *talk, char *question)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	enum child_trouble trouble;

	free(talk->question);
	free(talk->answer.orders);
	talk->question = question;
	trouble = child_ask(&talk->child, question, strlen(question));
	if (trouble)
		fail_for(talk, trouble);
	if (protocol_parse(talk->child.buffer, talk->child.len, &talk->answer, &err))
		fail_at_answer(talk, err.buf);
	return talk->answer;
}

/* Time stands still until the orders end, so refusals that breed refusals would never let it. */
static struct answer tell(struct agent *agent, const struct notice *notice)
{
	struct conversation *talk = container_of(agent, struct conversation, agent);
	struct answer answer = ask(talk, protocol_notice(notice));

	talk->retries = notice->reason ? talk->retries + answer.count : 0;
	if (talk->retries > talk->most_retries)
		fail_at_answer(talk, "it answers every refusal with more orders, without end");
	return answer;
}

static void dismiss(struct agent *agent)
{
	struct conversation *talk = container_of(agent, struct conversation, agent);
	enum child_trouble trouble = child_finish(&talk->child);
	PCM_DEFINE_TEXT(end, PCM_ERROR_SIZE);
	int status;

	/* Its answers may then have been taken for those to later events. */
	if (trouble == CHILD_EXTRA_OUTPUT)
		fail_for(talk, trouble);
	status = child_stop(&talk->child);
	describe_end(&end, status);
	if (status)
		note("warning: after its last answer, the policy program %s",
		     trouble ? "did not exit, and was killed" : end.buf);
	free(talk->question);
	free(talk->answer.orders);
	free(talk);
}

static struct agent *hire(const struct agency *agency, const struct agent_disk *disk,
			  struct answer *first)
{
	const struct program *program = container_of(agency, const struct program, agency);
	struct conversation *talk = need_memory(calloc(1, sizeof(*talk)));

	talk->agent = (struct agent){ tell, dismiss };
	talk->program = program;
	talk->most_retries = MOST_RETRIES + (u64)RETRIES_PER_PAGE * disk->pages;
	child_start(&talk->child, program->command, 1000 * (program->timeout ?: DEFAULT_TIMEOUT));
	*first = ask(talk, protocol_greeting(disk));
	return &talk->agent;
}

const struct agency *program_agency(struct program *program)
{
	if (!program->command && program->timeout)
		die_usage("--policy-timeout needs --policy");
	if (!program->command)
		return NULL;
	if (!program->command[strspn(program->command, " \t\r\n")])
		die_usage("--policy: the command is empty");
	program->agency.hire = hire;
	return &program->agency;
}

const struct pcm_policy_ops *chosen_policy(const struct pcm_config *config)
{
	char name[PCM_WORD_SIZE];
	const struct pcm_kind *kind;

	strscpy(name, config->retire.text, sizeof(name));
	name[strcspn(name, ":,")] = '\0';
	kind = pcm_kind_find(PCM_LAYER_RETIRE, name);
	return kind ? container_of(kind, const struct pcm_policy_ops, kind) : NULL;
}
