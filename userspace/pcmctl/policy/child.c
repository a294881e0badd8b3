// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <standin/time.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/policy/child.h"

#define NS_PER_MS 1000000
#define GRACE_MS 500
#define MOST_WAIT_MS 60000ULL

static pthread_mutex_t children_lock = PTHREAD_MUTEX_INITIALIZER;
static struct child *children;

static void kill_children(void)
{
	pthread_mutex_lock(&children_lock);
	for (struct child *child = children; child; child = child->next)
		kill(-child->pid, SIGKILL);
}

static void kill_children_at_exit(void)
{
	atexit(kill_children);
}

static _Noreturn void become(const char *command, int input, int output)
{
	setpgid(0, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	/* Its group is not the terminal's, and must not be stopped for printing there. */
	signal(SIGTTOU, SIG_IGN);
	if (dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0)
		execl("/bin/sh", "sh", "-c", command, NULL);
	_exit(127);
}

void child_start(struct child *child, const char *command, u64 timeout_ms)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	int input[2], output[2];
	pid_t pid;

	pthread_once(&once, kill_children_at_exit);
	if (pipe2(input, O_CLOEXEC) || pipe2(output, O_CLOEXEC))
		die("cannot make a pipe for the policy program: %s", strerror(errno));
	pid = fork();
	if (pid < 0)
		die("cannot start the policy program: %s", strerror(errno));
	if (!pid)
		become(command, input[0], output[1]);
	setpgid(pid, pid);
	close(output[1]);
	fcntl(input[1], F_SETFL, O_NONBLOCK);
	*child = (struct child){ pid,	   input[1],   output[0],
				 input[0], timeout_ms, need_memory(calloc(1, CHILD_MAX_LINE + 1)) };

	pthread_mutex_lock(&children_lock);
	child->next = children;
	children = child;
	pthread_mutex_unlock(&children_lock);
}

static u64 now_ms(void)
{
	return ktime_get_ns() / NS_PER_MS;
}

static bool await(int fd, short event, u64 deadline_ms)
{
	struct pollfd wanted = { fd, event };

	for (;;) {
		u64 left = deadline_ms - min(deadline_ms, now_ms());
		int ready = poll(&wanted, 1, min(left, MOST_WAIT_MS));

		if (ready > 0 || (!ready && !left))
			return ready;
	}
}

static enum child_trouble read_more(struct child *child, u64 deadline_ms)
{
	ssize_t got;

	if (child->len == CHILD_MAX_LINE)
		return CHILD_LONG_LINE;
	if (!await(child->from, POLLIN, deadline_ms))
		return CHILD_SILENT;
	got = read(child->from, child->buffer + child->len, CHILD_MAX_LINE - child->len);
	if (got <= 0)
		return CHILD_ENDED;
	child->len += got;
	child->buffer[child->len] = '\0';
	return CHILD_FINE;
}

static void clear_buffer(struct child *child)
{
	child->len = 0;
	child->buffer[0] = '\0';
}

enum child_trouble child_ask(struct child *child, const char *line, size_t len)
{
	u64 deadline_ms = now_ms() + child->timeout_ms;
	enum child_trouble trouble = CHILD_FINE;
	char *end = NULL;

	clear_buffer(child);
	while (len) {
		ssize_t sent = write(child->to, line, len);

		if (sent < 0 && !await(child->to, POLLOUT, deadline_ms))
			return CHILD_DEAF;
		line += max(sent, 0L);
		len -= max(sent, 0L);
	}
	while (!trouble && !(end = memchr(child->buffer, '\n', child->len)))
		trouble = read_more(child, deadline_ms);
	if (trouble)
		return trouble;
	if (end + 1 < child->buffer + child->len)
		return CHILD_EXTRA_OUTPUT;
	*end = '\0';
	child->len--;
	return CHILD_FINE;
}

enum child_trouble child_finish(struct child *child)
{
	enum child_trouble trouble;

	close(child->to);
	child->to = -1;
	clear_buffer(child);
	trouble = read_more(child, now_ms() + child->timeout_ms);
	return trouble == CHILD_ENDED ? CHILD_FINE : trouble ?: CHILD_EXTRA_OUTPUT;
}

static bool has_exited(const struct child *child)
{
	siginfo_t info = {};

	return waitid(P_PID, child->pid, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid;
}

int child_stop(struct child *child)
{
	u64 deadline_ms = now_ms() + GRACE_MS;
	struct child **link = &children;
	int status = 0;

	while (!has_exited(child) && now_ms() < deadline_ms)
		usleep(1000);
	pthread_mutex_lock(&children_lock);
	while (*link != child)
		link = &(*link)->next;
	*link = child->next;
	pthread_mutex_unlock(&children_lock);

	/* Until the child is reaped, its number cannot be another group's. */
	kill(-child->pid, SIGKILL);
	waitpid(child->pid, &status, 0);
	close(child->to);
	close(child->from);
	close(child->its_input);
	free(child->buffer);
	return status;
}
