// SPDX-License-Identifier: GPL-2.0
/* Does for a modelled machine what the kernel and the module's engine do for a real one. */
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HL_UNREVIEWED 0
#include "host.h"
#include "host/tunables.h"
#include "policy/account.h"
#include "policy/worker.h"

#define NUMBER_DEFAULT(key, low, high, initial, text) .key = initial,
#define WORD_DEFAULT(key, words, initial, text) .key = initial,
static const struct hl_tunables defaults = { HL_TUNABLES(NUMBER_DEFAULT, WORD_DEFAULT) };

double host_rate_limit_pages(const struct machine *machine)
{
	return defaults.rate_limit_mib * 0x1p20 / machine->scenario->machine.frame;
}

/* To the decision code a frame is a page, whose savings and costs are that much larger. */
static struct hl_settings settings_for(const struct machine *machine,
				       const struct admission *admission)
{
	const struct machine_spec *spec = &machine->scenario->machine;
	u32 each = spec->frame / HL_PAGE_BYTES;
	u32 fast_ns = spec->fast_ns * each;
	u32 slow_ns = (spec->middle ? spec->middle_ns : spec->slow_ns) * each;

	return (struct hl_settings){
		.costs = { fast_ns, fast_ns, slow_ns, slow_ns },
		.rank_savings_ns = { spec->slow_ns * each - slow_ns },
		.pages_per_s = host_rate_limit_pages(machine),
		.batch_pages = fmax(HL_BATCH_FRAMES / each, 1),
		.pages_per_gib = 0x1p30 / spec->frame,
		.level = admission->fixed_level ?: defaults.threshold,
		.is_static = admission->fixed_level || admission->coin_toss,
		.payback_exposures = defaults.payback_exposures,
		.utilisation_percent = defaults.utilisation_percent,
		.scan_permille = defaults.scan_budget_permille,
		.settled_permille = defaults.settled_budget_permille,
		.rotate_ms = defaults.rotate_ms,
		.split = defaults.split,
	};
}

static bool is_watched(const struct workload *workload, u32 page)
{
	for (int i = 0; i < workload->spec->phase_count; i++)
		if (workload->phases[i].spec->watched && workload->phases[i].rates[page])
			return true;
	return false;
}

static void fault_in(struct machine *machine, struct workload *workload, u32 page, u32 pages,
		     int socket, enum node_kind kind)
{
	u32 pfn = node_allocate(&machine->memory.nodes[socket][kind], pages > 1);

	if (!pfn)
		errx(2, "%s: the slow tier is too small", machine->scenario->name);
	for (u32 i = 0; i < pages; i++) {
		workload->pfns[page + i] = pfn + i;
		machine->memory.occupants[pfn + i] =
			(struct occupant){ .page = page + i,
					   .workload = workload - machine->workloads,
					   .huge = pages > 1 };
		workload_note_tier(workload, page + i,
				   node_slowness(workload->machine, kind, workload->cluster));
	}
}

/* First touch, by one of workloads that take @bytes in all. Watched base pages start slow. */
static void place(struct machine *machine, struct workload *workload, double bytes)
{
	const enum node_kind home = workload->cluster;

	for (int socket = 0; socket < machine->socket_count; socket++) {
		u32 page = (u64)workload->pages * socket / machine->socket_count, pages;
		u32 end = (u64)workload->pages * (socket + 1) / machine->socket_count;
		double left[NODE_KINDS] = {
			[MIDDLE_NODE] = (end - page) * workload->machine->middle / bytes - 1,
			[SLOW_NODE] = INFINITY
		};

		left[home] = (end - page) * workload->machine->fast / bytes - 1;
		for (; page < end; page += pages) {
			bool huge = page % HL_HUGE_PAGES == 0 && page + HL_HUGE_PAGES <= end &&
				    (workload->spec->huge == HUGE_ALL ||
				     (workload->spec->huge == HUGE_FAST &&
				      left[home] >= HL_HUGE_PAGES));
			enum node_kind kind = huge || !is_watched(workload, page) ? home :
										    SLOW_NODE;

			pages = hl_size_pages(huge);
			while (left[kind] < pages)
				kind++;
			left[kind] -= pages;
			fault_in(machine, workload, page, pages, socket, kind);
		}
	}
	for (int i = 0; i < workload->spec->phase_count; i++)
		workload->phases[i].first_slow_rate = workload->phases[i].slow_rate;
}

static void start_workloads(struct machine *machine)
{
	const struct scenario *scenario = machine->scenario;
	double bytes = 0;

	for (int i = 0; i < scenario->workload_count; i++) {
		for (int copy = 0; copy < scenario->workloads[i].count; copy++) {
			workload_init(&machine->workloads[machine->workload_count++],
				      &scenario->workloads[i], &scenario->machine);
			bytes += scenario->workloads[i].size;
		}
	}
	for (int i = 0; i < machine->workload_count; i++) {
		machine->workloads[i].cluster = i % (int)scenario->machine.clusters;
		place(machine, &machine->workloads[i], bytes);
	}
}

void host_start(struct machine *machine, const struct scenario *scenario,
		const struct admission *admission)
{
	struct hl_settings settings;

	*machine =
		(struct machine){ .scenario = scenario, .socket_count = scenario->machine.sockets };
	settings = settings_for(machine, admission);
	memory_init(&machine->memory, &scenario->machine);
	start_workloads(machine);
	machine->sockets = allocate(machine->socket_count, sizeof(*machine->sockets));
	for (int i = 0; i < machine->socket_count; i++) {
		struct hl_worker *worker = &machine->sockets[i].worker;

		machine->sockets[i].machine = machine;
		machine->sockets[i].now_ns = 1;
		machine->workers[i] = worker;
		worker->ops = &machine_ops;
		worker->frames = &machine->memory.frames;
		worker->peers = machine->workers;
		worker->peer_count = machine->socket_count;
		worker->pair = i;
		worker->fast_pages = memory_fast_pages(&machine->memory, i, false);
		worker->random = next_random();
		hl_worker_configure(worker, &settings);
	}
}

static void stop_account(struct hl_worker *worker, struct hl_account *account)
{
	hl_account_stop(worker, account);
	free(account);
}

static void toss_coin(struct hl_account *account)
{
	s32 step = next_random() & 1 << 20 ? HL_LEVELS_PER_DOUBLING : -HL_LEVELS_PER_DOUBLING;

	account->threshold.level =
		clamp_t(s32, account->threshold.level + step, 1, HL_HIGHEST_LEVEL);
}

static void refresh_account(struct hl_worker *worker, u32 id, u64 pages, u64 cpu_ns)
{
	struct hl_account *account = worker->accounts[id];

	if (!pages && id != HL_COMMON_ACCOUNT) {
		if (account)
			stop_account(worker, account);
		return;
	}
	if (!account) {
		account = allocate(1, sizeof(*account));
		account->budget = (struct hl_budget){ .limit_pages = HL_NEVER };
		account->resident_pages = pages;
		hl_account_start(worker, account, id);
	}
	account->cpu_ns += cpu_ns;
	hl_account_note_size(worker, account, pages);
}

/* Once a second. */
void host_refresh(struct machine *machine, double now_s, const struct admission *admission)
{
	u64 pages[MAX_WORKLOADS + 1] = {}, cpu_ns[MAX_WORKLOADS + 1] = {};

	for (int i = 0; i < machine->workload_count; i++) {
		struct workload *workload = &machine->workloads[i];
		const struct workload_spec *spec = workload->spec;
		u8 account =
			spec->enrolled || (spec->flicker && fmod(now_s / spec->flicker, 2) >= 1) ?
				i + 1 :
				0;

		for (int socket = 0; account != workload->account && socket < machine->socket_count;
		     socket++)
			memset(machine->sockets[socket].read_s[i], 0,
			       sizeof(machine->sockets->read_s[i]));
		workload->account = account;
		pages[account] += workload->pages * spec->mappers;
		cpu_ns[account] += spec->cpus * 1e9;
	}
	for (int i = 0; i < machine->socket_count; i++) {
		u64 free_pages = memory_fast_pages(&machine->memory, i, true);
		struct hl_worker *worker = machine->workers[i];
		struct hl_account *account;

		worker->utilisation_percent = 100 - 100 * free_pages / worker->fast_pages;
		for (int id = 0; id <= machine->workload_count; id++)
			refresh_account(worker, id, pages[id], cpu_ns[id]);
		hl_for_each_account(worker, account)
			if (admission->coin_toss)
				toss_coin(account);
	}
}

void host_stop(struct machine *machine)
{
	for (int i = 0; i < machine->socket_count; i++)
		for (int id = 0; id < HL_ACCOUNTS; id++)
			if (machine->workers[i]->accounts[id])
				stop_account(machine->workers[i],
					     machine->workers[i]->accounts[id]);
	for (int i = 0; i < machine->workload_count; i++)
		workload_free(&machine->workloads[i]);
	memory_free(&machine->memory);
	free(machine->sockets);
}
