/* POSIX's getopt and GNU's getopt_long. Both stop at the first operand. */
#include <getopt.h>
#include <snarl.h>
#include <string.h>

SNARL_LIB char *optarg;
SNARL_LIB int optind = 1;
SNARL_LIB int opterr = 1;
SNARL_LIB int optopt;

/* What is left of a group such as -abc. */
static char *group;

static int long_option(int count, char *const words[], const struct option *options, int *index)
{
	char *name = words[optind++] + 2, *value = strchr(name, '=');
	size_t length = value ? value - name : strlen(name);

	for (const struct option *option = options; option->name; option++) {
		if (strncmp(option->name, name, length) || option->name[length])
			continue;
		if (value ? option->has_arg == no_argument : option->has_arg == required_argument && optind == count)
			break;
		optarg = value ? value + 1 : option->has_arg == required_argument ? words[optind++] : NULL;
		if (index)
			*index = option - options;
		return option->flag ? (*option->flag = option->val, 0) : option->val;
	}
	return '?';
}

SNARL_LIB int getopt_long(int count, char *const words[], const char *letters, const struct option *options, int *index)
{
	const char *known;

	optarg = NULL;
	if (!group) {
		if (optind >= count || words[optind][0] != '-' || !words[optind][1])
			return -1;
		if (!strcmp(words[optind], "--"))
			return optind++, -1;
		if (options && words[optind][1] == '-')
			return long_option(count, words, options, index);
		group = words[optind] + 1;
	}
	optopt = *group++;
	known = optopt == ':' ? NULL : strchr(letters, optopt);
	if (known && known[1] == ':' && *group)
		optarg = group;
	if (optarg || !*group) {
		group = NULL;
		optind++;
	}
	if (known && known[1] == ':' && known[2] != ':' && !optarg) {
		if (optind == count)
			return letters[0] == ':' ? ':' : '?';
		optarg = words[optind++];
	}
	return known ? optopt : '?';
}

SNARL_LIB int getopt(int count, char *const words[], const char *letters) { return getopt_long(count, words, letters, NULL, NULL); }
