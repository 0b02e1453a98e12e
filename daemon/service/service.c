// SPDX-License-Identifier: GPL-2.0
/* The daemon's main thread: starts the servers, answers signals, and runs the keeper. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "balancing.h"
#include "exporter.h"
#include "keeper.h"
#include "log.h"
#include "notify.h"
#include "relay/relay.h"
#include "reload.h"
#include "runtime.h"
#include "service.h"

#define ROUNDS_PER_RETRY 10

struct service {
	const char *config_path;
	struct config *config;
	struct runtime runtime;
	struct health health;
	struct keeper keeper;
	struct exporter *exporter;
	struct relay *relay;
	/* The latest, so that each is logged once. */
	int balancing_err, metrics_err;
};

static int set_balancing(const struct runtime *runtime, bool stopped, int logged_err)
{
	int err = stopped ? balancing_stop(BALANCING_SYSCTL, runtime->balancing) :
			    balancing_restore(BALANCING_SYSCTL, runtime->balancing);

	if (err && err != logged_err)
		log_line("cannot %s the kernel's NUMA balancing: %s",
			 stopped ? "turn off" : "restore", strerror(-err));
	return err;
}

/* Without metrics the host is still tiered, so a failure only means another try later. */
static void start_exporter(struct service *service)
{
	const struct config *config = service->config;
	int err;

	if (service->exporter || config->metrics.any.sa_family == AF_UNSPEC)
		return;
	service->exporter =
		exporter_start(&config->metrics, config->metrics_workloads, &service->health);
	err = service->exporter ? 0 : errno;
	if (err && err != service->metrics_err)
		log_line("cannot serve metrics on %s: %s; going on without, and trying again",
			 address_format(&config->metrics).text, strerror(err));
	service->metrics_err = err;
}

static bool switch_relay(struct service *service, const struct config *config)
{
	if (!config->relay) {
		relay_stop(service->relay);
		service->relay = NULL;
	} else if (!service->relay) {
		service->relay = relay_start(service->runtime.socket, &service->health);
	}
	return service->relay || !config->relay;
}

/* The exporter's settings are fixed while it runs, and its clients come back by themselves. */
static bool has_same_exporter(const struct config *a, const struct config *b)
{
	return a->metrics_workloads == b->metrics_workloads &&
	       !strcmp(address_format(&a->metrics).text, address_format(&b->metrics).text);
}

static void reload(struct service *service)
{
	struct config *config = config_load(service->config_path);

	service->health.config_valid = config && switch_relay(service, config);
	if (!config || !service->health.config_valid) {
		log_line("keeping the old settings");
		config_free(config);
		return;
	}
	if (!has_same_exporter(service->config, config)) {
		exporter_stop(service->exporter);
		service->exporter = NULL;
		service->metrics_err = 0;
	}
	keeper_reset(&service->keeper);
	config_free(service->config);
	service->config = config;
	start_exporter(service);
	log_line("reloaded %s", service->config_path);
}

static void retry(struct service *service)
{
	struct config *config = service->config;

	start_exporter(service);
	for (struct rule *rule = config->rules; rule < config->rules + config->rule_count; rule++) {
		if (!config_find_user(rule))
			continue;
		log_line("the user of rule %s is known now", rule->name);
		keeper_reset(&service->keeper);
	}
}

static void announce(const struct service *service, const siginfo_t *request)
{
	bool valid = service->health.config_valid, tuned = !service->keeper.tunables_refused;

	if (!valid)
		notify_manager("READY=1\nSTATUS=Running on its old settings");
	else if (!tuned)
		notify_manager("READY=1\nSTATUS=Running, but the module refused the tunables");
	else
		notify_manager("READY=1\nSTATUS=Running");
	reload_answer(request, valid && tuned);
}

static void serve(struct service *service, const sigset_t *signals)
{
	const struct timespec period = { .tv_sec = 1 };
	siginfo_t request = {};
	int received = SIGHUP;

	for (unsigned int round = 0; received != SIGTERM && received != SIGINT; round++) {
		if (round % ROUNDS_PER_RETRY == 0)
			retry(service);
		service->balancing_err = set_balancing(
			&service->runtime, service->config->stop_balancing, service->balancing_err);
		keeper_run(&service->keeper, service->config);
		if (received == SIGHUP)
			announce(service, &request);
		received = sigtimedwait(signals, &request, &period);
		if (received == SIGHUP) {
			notify_manager("RELOADING=1");
			reload(service);
		}
	}
}

/* Threads inherit the mask, so only serve() sees these signals. */
static void prepare_process(sigset_t *signals)
{
	struct rlimit files;

	sigemptyset(signals);
	sigaddset(signals, SIGHUP);
	sigaddset(signals, SIGINT);
	sigaddset(signals, SIGTERM);
	sigprocmask(SIG_BLOCK, signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	/* The usual 1024 descriptors are too few for a full relay. */
	if (!getrlimit(RLIMIT_NOFILE, &files)) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
}

static int run_in_folder(struct service *service, const sigset_t *signals)
{
	bool started = switch_relay(service, service->config);

	if (started)
		serve(service, signals);
	/* First, since the servers may take a while. */
	started &= !set_balancing(&service->runtime, false, 0);
	relay_stop(service->relay);
	exporter_stop(service->exporter);
	keeper_reset(&service->keeper);
	return started ? EXIT_SUCCESS : EXIT_FAILURE;
}

int service_run(struct hotlift *hl, const char *config_path, const char *folder)
{
	struct service service = { .config_path = config_path, .health.config_valid = true };
	int status = EXIT_FAILURE;
	sigset_t signals;

	service.keeper.hl = hl;
	service.keeper.ledger_path = service.runtime.ledger;
	service.keeper.health = &service.health;
	prepare_process(&signals);
	service.config = config_load(config_path);
	if (service.config && runtime_claim(&service.runtime, folder)) {
		status = run_in_folder(&service, &signals);
		runtime_release(&service.runtime);
	}
	config_free(service.config);
	return status;
}

int service_restore(const char *folder)
{
	struct runtime runtime;
	int err;

	if (!runtime_claim(&runtime, folder))
		return EXIT_FAILURE;
	err = set_balancing(&runtime, false, 0);
	runtime_release(&runtime);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
