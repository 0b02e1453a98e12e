// SPDX-License-Identifier: GPL-2.0
/* The settings, which module parameters and netlink both reach through one parser. */
#include <linux/kernel.h>
#include <linux/moduleparam.h>
#include <linux/spinlock.h>
#include <linux/string.h>

#include "compat/features.h"
#include "hotlift_genl.h"
#include "tunables.h"

#define NUMBER_DEFAULT(key, low, high, initial, text) .key = initial,
#define WORD_DEFAULT(key, words, initial, text) .key = initial,
static struct hl_tunables values = { HL_TUNABLES(NUMBER_DEFAULT, WORD_DEFAULT) };
/* Makes several settings one change. */
static DEFINE_SPINLOCK(values_lock);
static bool dry_run_held;
static void (*listener)(void);

#define INDEX(key, ...) INDEX_##key,
enum {
	HL_TUNABLES(INDEX, INDEX) TUNABLE_COUNT
};

#define NUMBER_ENTRY(key, low, high, initial, text)                          \
	{ .name = #key,                                                      \
	  .accepts = #low ".." #high,                                        \
	  .refusal = #key " must be a whole number from " #low " to " #high, \
	  .help = text,                                                      \
	  .offset = offsetof(struct hl_tunables, key),                       \
	  .min = low,                                                        \
	  .max = high },
#define WORD_ENTRY(key, words, initial, text)          \
	{ .name = #key,                                \
	  .accepts = words,                            \
	  .refusal = #key " must be one of " words,    \
	  .help = text,                                \
	  .offset = offsetof(struct hl_tunables, key), \
	  .is_word = true },
static const struct hl_tunable tunables[] = { HL_TUNABLES(NUMBER_ENTRY, WORD_ENTRY) };

const struct hl_tunable *hl_tunable_at(unsigned int index)
{
	return index < TUNABLE_COUNT ? &tunables[index] : NULL;
}

const struct hl_tunable *hl_tunable_find(const char *name)
{
	unsigned int i;

	for (i = 0; i < TUNABLE_COUNT; i++)
		if (!strcmp(tunables[i].name, name))
			return &tunables[i];
	return NULL;
}

static u32 *value_of(const struct hl_tunable *tunable)
{
	return (void *)&values + tunable->offset;
}

/* Return: the length of word @index of the tunable, or 0 if it has no more. */
static size_t word_at(const struct hl_tunable *tunable, u32 index, const char **word)
{
	for (*word = tunable->accepts; index; index--) {
		*word = strchr(*word, '|');
		if (!*word)
			return 0;
		++*word;
	}
	return strcspn(*word, "|");
}

/* Parameters that are written through sysfs end in a newline. */
static bool is_word(const char *text, const char *word, size_t length)
{
	return !strncasecmp(text, word, length) && sysfs_streq(text + length, "");
}

/* Not kstrtobool(), which looks at no more than two letters. */
static int parse_switch(const char *text, u32 *value)
{
	static const char *const words[] = { "0", "1", "n", "y", "no", "yes", "false", "true" };
	u32 i;

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		*value = i % 2;
		if (is_word(text, words[i], strlen(words[i])))
			return 0;
	}
	return -EINVAL;
}

int hl_tunable_parse(const struct hl_tunable *tunable, const char *text, u32 *value)
{
	const char *word;
	size_t length;
	int err;

	if (!tunable->is_word) {
		err = kstrtou32(text, 10, value);
		if (err)
			return err;
		return *value < tunable->min || *value > tunable->max ? -ERANGE : 0;
	}
	for (*value = 0; (length = word_at(tunable, *value, &word)); ++*value)
		if (is_word(text, word, length))
			return 0;
	return strcmp(tunable->accepts, "off|on") ? -EINVAL : parse_switch(text, value);
}

int hl_tunable_format(const struct hl_tunable *tunable, char *text, size_t size)
{
	u32 value = READ_ONCE(*value_of(tunable));
	const char *word;
	int length;

	if (!tunable->is_word)
		return scnprintf(text, size, "%u", value);
	length = word_at(tunable, value, &word);
	return scnprintf(text, size, "%.*s", length, word);
}

void hl_tunables_get(struct hl_tunables *copy)
{
	spin_lock(&values_lock);
	*copy = values;
	spin_unlock(&values_lock);
}

/* For a host with one tier. Return: whether dry_run is on, and so now stays on. */
bool hl_tunables_hold_dry_run(void)
{
	spin_lock(&values_lock);
	WRITE_ONCE(dry_run_held, values.dry_run);
	spin_unlock(&values_lock);
	return dry_run_held;
}

/* Return: why a well-formed setting cannot be had on this host, or NULL. */
const char *hl_setting_veto(const struct hl_setting *setting)
{
	if (setting->tunable == &tunables[INDEX_dry_run] && !setting->value &&
	    READ_ONCE(dry_run_held))
		return "dry_run stays on, since this host had only one tier of memory at load";
	return NULL;
}

void hl_tunables_set(const struct hl_setting *settings, unsigned int count)
{
	void (*notify)(void);
	unsigned int i;

	spin_lock(&values_lock);
	for (i = 0; i < count; i++)
		if (!hl_setting_veto(&settings[i]))
			WRITE_ONCE(*value_of(settings[i].tunable), settings[i].value);
	notify = listener;
	spin_unlock(&values_lock);
	if (notify)
		notify();
}

/* From now on @notify is called after each change. It must be safe until the module is gone. */
void hl_tunables_listen(void (*notify)(void))
{
	spin_lock(&values_lock);
	listener = notify;
	spin_unlock(&values_lock);
}

static int parameter_set(const char *text, const struct kernel_param *parameter)
{
	struct hl_setting setting = { .tunable = parameter->arg };
	int err = hl_tunable_parse(setting.tunable, text, &setting.value);

	if (err) {
		pr_err("%s\n", setting.tunable->refusal);
		return err;
	}
	if (hl_setting_veto(&setting)) {
		pr_err("%s\n", hl_setting_veto(&setting));
		return -EOPNOTSUPP;
	}
	hl_tunables_set(&setting, 1);
	return 0;
}

static int parameter_get(char *text, const struct kernel_param *parameter)
{
	int length = hl_tunable_format(parameter->arg, text, HOTLIFT_MAX_WORD_LEN + 1);

	return length + sprintf(text + length, "\n");
}

static const struct kernel_param_ops parameter_ops = { .set = parameter_set, .get = parameter_get };

#define PARAMETER(key, text)                                                        \
	module_param_cb(key, &parameter_ops, (void *)&tunables[INDEX_##key], 0644); \
	MODULE_PARM_DESC(key, text);
#define NUMBER_PARAMETER(key, low, high, initial, text) \
	PARAMETER(key, text " (" #low ".." #high ", default " #initial ")")
#define WORD_PARAMETER(key, words, initial, text) PARAMETER(key, text " (" words ")")
HL_TUNABLES(NUMBER_PARAMETER, WORD_PARAMETER)
