// SPDX-License-Identifier: GPL-2.0
/* Runs a scenario, and measures it from outside the decision code. */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "policy/worker.h"
#include "run.h"

#define RATE_BINS 4096
#define BINS_PER_OCTAVE 64
#define PLACED_SHARE .95

/* Sums since the start. */
struct reading {
	struct misses misses;
	double compute_ns;
	double busy_ns, interrupted_ns;
	double best_slow; /* misses */
	double moved_pages;
	double interrupts[MAX_WORKLOADS];
};

struct meter {
	struct machine machine;
	struct figures *figures;
	struct reading readings[TICKS + 1];
	double interrupts[MAX_WORKLOADS]; /* a second ago */
	/* The best placement's slow misses a second, for the phases that were last active. */
	u64 best_phases;
	double best_rate, best_slow;
	/* Of the watched phase. */
	const struct workload *watched_workload;
	const struct phase *watched;
	double watched_slow_rate, others_moved, noticed_s, noticed_moved;
};

static bool is_active(const struct phase *phase, double now_s)
{
	return phase_active_s(phase->spec, now_s, now_s + 1e-3) > 0;
}

/* It moves for nothing, and has the hottest pages of each moment in their own fast node. */
static double best_slow_rate(const struct machine *machine, double now_s)
{
	static double pages[RATE_BINS], rates[RATE_BINS];
	const struct machine_spec *spec = &machine->scenario->machine;
	double room[NODE_KINDS] = { [FAST_NODE] = spec->fast / spec->frame,
				    [MIDDLE_NODE] = spec->middle / spec->frame,
				    [SLOW_NODE] = INFINITY };
	double slow = 0;

	for (int i = 0; i < machine->workload_count; i++) {
		const struct workload *workload = &machine->workloads[i];
		bool active[MAX_PHASES];

		for (int phase = 0; phase < workload->spec->phase_count; phase++)
			active[phase] = is_active(&workload->phases[phase], now_s);
		for (u32 page = 0; page < workload->pages; page++) {
			double rate = 0;
			int bin;

			for (int phase = 0; phase < workload->spec->phase_count; phase++)
				rate += active[phase] ? workload_miss_rate(workload, phase, page) :
							0;
			bin = fmin(log2f(1 + rate * 1024) * BINS_PER_OCTAVE, RATE_BINS - 1);
			pages[bin]++;
			rates[bin] += rate;
		}
	}
	for (int bin = RATE_BINS; bin--;) {
		double left = pages[bin];

		for (enum node_kind kind = 0; left > 0; kind++) {
			double placed = fmin(room[kind], left);

			slow += rates[bin] * placed / pages[bin] *
				node_slowness(spec, kind, FAST_NODE);
			room[kind] -= placed;
			left -= placed;
		}
		pages[bin] = 0;
		rates[bin] = 0;
	}
	return slow;
}

/* At a random moment of each tick, since phases can keep step with the ticks. */
static void follow_best(struct meter *meter, double from_s, double to_s)
{
	const struct machine *machine = &meter->machine;
	double now_s = from_s + (to_s - from_s) * (next_random() % 1000) / 1000;
	u64 phases = 1;

	for (int i = 0; i < machine->workload_count; i++)
		for (int phase = 0; phase < machine->workloads[i].spec->phase_count; phase++)
			phases =
				phases * 3 + is_active(&machine->workloads[i].phases[phase], now_s);
	if (phases != meter->best_phases)
		meter->best_rate = best_slow_rate(machine, now_s);
	meter->best_phases = phases;
	meter->best_slow += meter->best_rate * (to_s - from_s);
}

static double moved_pages(const struct machine *machine, const struct workload *except)
{
	double pages = 0;

	for (int i = 0; i < machine->workload_count; i++)
		pages += &machine->workloads[i] == except ? 0 : machine->impacts[i].moved_pages;
	return pages;
}

static void take_reading(struct meter *meter, struct reading *reading, double now_s)
{
	struct machine *machine = &meter->machine;

	for (int i = 0; i < machine->workload_count; i++) {
		struct workload *workload = &machine->workloads[i];
		const struct impact *impact = &machine->impacts[i];

		workload_count_misses(workload, now_s);
		reading->misses.all += workload->misses.all;
		reading->misses.slow += workload->misses.slow;
		reading->misses.first_touch_slow += workload->misses.first_touch_slow;
		reading->compute_ns += workload->misses.all * workload->spec->compute_ns;
		reading->interrupts[i] = impact->sampling_interrupts;
		reading->interrupted_ns += (impact->sampling_interrupts + impact->move_interrupts) *
					   workload->spec->cpus *
					   machine->scenario->costs.interrupt;
	}
	for (int i = 0; i < machine->socket_count; i++)
		reading->busy_ns += machine->sockets[i].busy_ns;
	reading->best_slow = meter->best_slow;
	reading->moved_pages = moved_pages(machine, NULL);
}

static void follow_watched(struct meter *meter, double now_s)
{
	const struct phase *phase = meter->watched;
	double *values = meter->figures->values;
	double moved;

	if (!phase || !isnan(values[FIGURE_PACE]))
		return;
	if (now_s < phase->spec->from)
		return;
	if (!meter->watched_slow_rate) {
		meter->watched_slow_rate = phase->slow_rate;
		meter->others_moved = moved_pages(&meter->machine, meter->watched_workload);
	}
	moved = moved_pages(&meter->machine, NULL);
	if (phase->slow_rate >= meter->watched_slow_rate) {
		meter->noticed_s = now_s;
		meter->noticed_moved = moved;
		return;
	}
	values[FIGURE_NOTICED_S] = meter->noticed_s - phase->spec->from;
	if (phase->slow_rate <= phase->miss_rate * (1 - PLACED_SHARE))
		values[FIGURE_PACE] = (moved - meter->noticed_moved) / (now_s - meter->noticed_s) /
				      host_rate_limit_pages(&meter->machine);
}

static void find_watched(struct meter *meter)
{
	for (int i = 0; i < meter->machine.workload_count; i++) {
		const struct workload *workload = &meter->machine.workloads[i];

		for (int phase = 0; phase < workload->spec->phase_count; phase++) {
			if (!workload->phases[phase].spec->watched)
				continue;
			meter->watched_workload = workload;
			meter->watched = &workload->phases[phase];
		}
	}
}

/* Each worker has its own clock, and the one that is behind goes next. */
static void run_workers(struct meter *meter, double until_s)
{
	struct machine *machine = &meter->machine;

	for (;;) {
		struct socket *socket = machine->sockets;
		double next_ns;

		for (int i = 1; i < machine->socket_count; i++)
			if (machine->sockets[i].now_ns < socket->now_ns)
				socket = &machine->sockets[i];
		if (socket->now_ns >= until_s * 1e9)
			return;
		next_ns = hl_worker_step(&socket->worker);
		follow_watched(meter, socket->now_ns / 1e9);
		socket->now_ns = fmax(socket->now_ns + 1, fmin(next_ns, until_s * 1e9));
	}
}

static void count_peak_interrupts(struct meter *meter)
{
	double *peak = &meter->figures->values[FIGURE_PEAK_INTERRUPTS];

	for (int i = 0; i < meter->machine.workload_count; i++) {
		*peak = fmax(*peak,
			     meter->machine.impacts[i].sampling_interrupts - meter->interrupts[i]);
		meter->interrupts[i] = meter->machine.impacts[i].sampling_interrupts;
	}
}

static void print_state(const struct meter *meter, double now_s, double share)
{
	const struct hl_worker *worker = meter->machine.workers[0];
	const struct hl_account *account = worker->accounts[meter->machine.workloads->account];

	printf("%8.1f s: share %.3f, pass %llu, effort %u, exposures %.1f and %.1f ms, level %u, "
	       "threshold %.3f, misses %u, benefit %.2f s, moved %.0f\n",
	       now_s, share, account->pass.number, account->effort.permille,
	       account->exposure.ns[HL_BASE][HL_READ(HL_EARLY)] / 1e6,
	       account->exposure.ns[HL_BASE][HL_READ(HL_LATE)] / 1e6, account->threshold.level,
	       (double)account->plan.threshold / HL_RATE_ONE, account->misses,
	       account->threshold.benefit_ns / 1e9, moved_pages(&meter->machine, NULL));
}

static double share_between(const struct reading *from, const struct reading *to)
{
	return 1 - (to->misses.slow - from->misses.slow) / (to->misses.all - from->misses.all);
}

/* The programs' own time between two readings, had @slow of their misses been slow. */
static double program_ns(const struct machine_spec *machine, const struct reading *from,
			 const struct reading *to, double slow)
{
	return to->compute_ns - from->compute_ns +
	       (to->misses.all - from->misses.all) * machine->fast_ns +
	       slow * (machine->slow_ns - machine->fast_ns);
}

/* The workers' time is added to the programs', as if each CPU were needed. */
static double tiered_ns(const struct machine_spec *machine, const struct reading *from,
			const struct reading *to)
{
	return program_ns(machine, from, to, to->misses.slow - from->misses.slow) + to->busy_ns -
	       from->busy_ns + to->interrupted_ns - from->interrupted_ns;
}

static void make_figures(struct meter *meter)
{
	const struct scenario *scenario = meter->machine.scenario;
	const struct machine_spec *machine = &scenario->machine;
	const struct reading *start = meter->readings, *end = start + TICKS,
			     *late = end - LATE_TICKS;
	double first_touch_ns = program_ns(machine, start, end, end->misses.first_touch_slow);
	double late_s = scenario->seconds * LATE_TICKS / TICKS, gib = machine->frame / 0x1p30;
	double *values = meter->figures->values;

	values[FIGURE_SHARE] = share_between(start, end);
	values[FIGURE_LATE_SHARE] = share_between(late, end);
	values[FIGURE_TIME] = tiered_ns(machine, start, end) / first_touch_ns;
	values[FIGURE_BEST_TIME] = program_ns(machine, start, end, end->best_slow) / first_touch_ns;
	values[FIGURE_LATE_OVER_BEST] =
		tiered_ns(machine, late, end) /
		program_ns(machine, late, end, end->best_slow - late->best_slow);
	values[FIGURE_MOVED_GIB] = end->moved_pages * gib;
	values[FIGURE_LATE_CPU_PERCENT] = (end->busy_ns - late->busy_ns) / 1e7 / late_s;
	for (int i = 0; i < meter->machine.workload_count; i++)
		values[FIGURE_LATE_INTERRUPTS] =
			fmax(values[FIGURE_LATE_INTERRUPTS],
			     (end->interrupts[i] - late->interrupts[i]) / late_s);
	if (meter->watched && meter->machine.workload_count > 1)
		values[FIGURE_OTHERS_GIB] = (moved_pages(&meter->machine, meter->watched_workload) -
					     meter->others_moved) *
					    gib;
}

void run_scenario(struct run *run)
{
	struct meter *meter = allocate(1, sizeof(*meter));
	double tick_s = run->scenario->seconds / TICKS, second = 0;

	if (run->constant)
		*run->constant = fmax(lround(*run->constant * run->factor), 1);
	for (int i = 0; i < FIGURES; i++)
		run->figures.values[i] = NAN;
	meter->figures = &run->figures;
	workloads_seed(run->seed);
	host_start(&meter->machine, run->scenario, &run->admission);
	find_watched(meter);
	for (int tick = 0; tick < TICKS; tick++) {
		for (; second < (tick + 1) * tick_s; second++) {
			run_workers(meter, second);
			count_peak_interrupts(meter);
			host_refresh(&meter->machine, second, &run->admission);
		}
		run_workers(meter, (tick + 1) * tick_s);
		follow_best(meter, tick * tick_s, (tick + 1) * tick_s);
		take_reading(meter, &meter->readings[tick + 1], (tick + 1) * tick_s);
		run->figures.shares[tick] =
			share_between(&meter->readings[tick], &meter->readings[tick + 1]);
		if (run->verbose)
			print_state(meter, (tick + 1) * tick_s, run->figures.shares[tick]);
	}
	make_figures(meter);
	host_stop(&meter->machine);
	free(meter);
}

/* They are shared with the processes of run_all(). */
struct run *runs_allocate(int count)
{
	struct run *runs = mmap(NULL, count * sizeof(*runs), PROT_READ | PROT_WRITE,
				MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (runs == MAP_FAILED)
		err(2, "the results");
	return runs;
}

static void await_one(void)
{
	int status;

	if (wait(&status) < 0 || status)
		errx(2, "a run has failed");
}

/* Each in a process of its own, and as many at once as there are CPUs. */
void run_all(struct run *runs, int count)
{
	long most = runs->verbose ? 1 : sysconf(_SC_NPROCESSORS_ONLN), running = 0;

	fflush(stdout);
	for (int i = 0; i < count; i++) {
		pid_t pid;

		for (; running >= most; running--)
			await_one();
		pid = fork();
		if (pid < 0)
			err(2, "fork");
		if (!pid) {
			run_scenario(&runs[i]);
			fflush(stdout);
			_exit(0);
		}
		running++;
	}
	while (running--)
		await_one();
}
