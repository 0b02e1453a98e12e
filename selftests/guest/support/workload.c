// SPDX-License-Identifier: GPL-2.0
#include <grp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "node.h"
#include "workload.h"

#define MAX_WORKLOADS 320

/* Mapped before the first fork, so that a workload can start another. */
static struct workload *pool;
static int pool_used;

static struct workload *pool_find_stopped(void)
{
	for (int i = 0; i < MAX_WORKLOADS; i++)
		if (!pool[i].pid)
			return &pool[i];
	die("too many workloads");
}

static struct workload *pool_take(void)
{
	struct workload *workload;

	if (!pool) {
		pool = map_shared(MAX_WORKLOADS * sizeof(*pool));
		must(!prctl(PR_SET_CHILD_SUBREAPER, 1), "prctl");
	}
	workload = pool_used < MAX_WORKLOADS ? &pool[pool_used++] : pool_find_stopped();
	*workload = (struct workload){};
	sem_init(&workload->called, true, 0);
	sem_init(&workload->returned, true, 0);
	return workload;
}

static _Noreturn void serve(struct workload *self)
{
	/* A test's ballast must not outlive its descriptor. */
	for (int fd = STDERR_FILENO + 1; fd < 32; fd++)
		if (!self->buffer.pages || fd != self->buffer.fd)
			close(fd);
	self->pid = getpid();
	sem_post(&self->returned);
	for (;;) {
		bool busy = self->pattern.hot.count;

		if (!(busy ? sem_trywait(&self->called) : sem_wait(&self->called))) {
			self->result = self->function(&self->buffer, self->argument);
			sem_post(&self->returned);
		} else if (busy) {
			pattern_run(&self->pattern, &self->buffer);
		}
	}
}

static void await_return(struct workload *workload)
{
	struct timespec deadline;
	int status;

	do {
		if (workload->pid && waitpid(workload->pid, &status, WNOHANG) > 0)
			die("workload %d ended with wait status %#x", workload->pid, status);
		clock_gettime(CLOCK_REALTIME, &deadline);
		deadline.tv_sec++;
	} while (sem_timedwait(&workload->returned, &deadline));
}

long workload_call(struct workload *workload, workload_fn *function, long argument)
{
	workload->function = function;
	workload->argument = argument;
	sem_post(&workload->called);
	await_return(workload);
	return workload->result;
}

static long fork_once(struct buffer *unused, long child)
{
	pid_t pid = fork();

	must(pid >= 0, "fork");
	if (!pid)
		serve((struct workload *)child);
	return 0;
}

static long fork_twice(struct buffer *unused, long child)
{
	pid_t middle = fork();

	must(middle >= 0, "fork");
	if (!middle)
		_exit(fork_once(NULL, child));
	must(waitpid(middle, NULL, 0) == middle, "waitpid");
	return 0;
}

struct workload *workload_spawn(void)
{
	struct workload *workload = pool_take();

	fork_once(NULL, (long)workload);
	await_return(workload);
	return workload;
}

static struct workload *descend(struct workload *ancestor, workload_fn *how)
{
	struct workload *workload = pool_take();

	workload->buffer = ancestor->buffer;
	workload_call(ancestor, how, (long)workload);
	await_return(workload);
	return workload;
}

struct workload *workload_fork(struct workload *parent)
{
	return descend(parent, fork_once);
}

struct workload *workload_double_fork(struct workload *grandparent)
{
	return descend(grandparent, fork_twice);
}

/* Small enough to travel as a call's argument. */
union allocation {
	struct {
		int mib;
		short backing, node;
	};
	long argument;
};

static long allocate(struct buffer *buffer, long argument)
{
	union allocation wanted = { .argument = argument };

	buffer_destroy(buffer);
	if (wanted.mib)
		buffer_create(buffer, wanted.mib * PAGES_PER_MIB, wanted.backing, wanted.node);
	return 0;
}

void workload_allocate(struct workload *workload, long mib, enum backing backing, int node)
{
	union allocation wanted = { .mib = mib, .backing = backing, .node = node };

	workload_idle(workload);
	workload_call(workload, allocate, wanted.argument);
}

struct workload *workload_start(long mib, enum backing backing, int node)
{
	struct workload *workload = workload_spawn();

	workload_allocate(workload, mib, backing, node);
	return workload;
}

struct workload *workload_start_hot(long mib, enum backing backing)
{
	struct workload *workload = workload_start(mib, backing, SLOW_NODE);

	workload_read_all(workload);
	return workload;
}

static long switch_pattern(struct buffer *unused, long workload)
{
	struct workload *self = (struct workload *)workload;

	self->pattern = self->next_pattern;
	return 0;
}

void workload_run(struct workload *workload, struct pattern pattern)
{
	workload->next_pattern = pattern;
	workload_call(workload, switch_pattern, (long)workload);
}

void workload_read_all(struct workload *workload)
{
	workload_run(workload, reading(all_of(workload)));
}

void workload_idle(struct workload *workload)
{
	workload_run(workload, (struct pattern){});
}

static long become_user(struct buffer *unused, long uid)
{
	must(!setgroups(0, NULL) && !setgid(uid) && !setuid(uid), "dropping privilege");
	/* As after an exec: otherwise the process is hidden even from its own user. */
	return prctl(PR_SET_DUMPABLE, 1);
}

void workload_become_user(struct workload *workload, uid_t uid)
{
	workload_call(workload, become_user, uid);
}

long workload_wrong_pages(struct workload *workload)
{
	return workload_call(workload, buffer_count_wrong_pages, 0);
}

void workload_stop(struct workload *workload)
{
	must(!kill(workload->pid, SIGKILL), "kill");
	waitpid(workload->pid, NULL, 0);
	workload->pid = 0;
}

long workloads_finish(void)
{
	long wrong = 0;

	for (int i = 0; i < pool_used; i++)
		if (pool[i].pid && pool[i].pattern.hot.count)
			workload_idle(&pool[i]);
	/* Parents come first, so each workload is this process's child by the time it is reaped. */
	for (int i = 0; i < pool_used; i++) {
		if (!pool[i].pid)
			continue;
		wrong += workload_wrong_pages(&pool[i]);
		workload_stop(&pool[i]);
	}
	return wrong;
}
