/* Dates, for programs that stamp their log lines. The only time zone is UTC. */
#include <snarl.h>
#include <stdio.h>
#include <time.h>

#define DAY 86400

static int is_leap(int year) { return year % 4 == 0 && (year % 100 || year % 400 == 0); }
static int days_in(int month, int year) { return month == 1 ? 28 + is_leap(year) : 31 - month % 7 % 2; }

SNARL_LIB struct tm *gmtime_r(const time_t *time, struct tm *date)
{
	int day = *time / DAY, second = *time % DAY, year = 1970, month = 0;
	struct tm found = { .tm_sec = second % 60, .tm_min = second / 60 % 60, .tm_hour = second / 3600, .tm_wday = (day + 4) % 7 };

	if (*time < 0)
		return NULL;
	for (; day >= 365 + is_leap(year); year++)
		day -= 365 + is_leap(year);
	found.tm_yday = day;
	for (; day >= days_in(month, year); month++)
		day -= days_in(month, year);
	found.tm_year = year - 1900;
	found.tm_mon = month;
	found.tm_mday = day + 1;
	*date = found;
	return date;
}

/* Any other conversion is copied as it stands. */
static int convert(char *text, size_t size, char style, const struct tm *date)
{
	switch (style) {
	case 'Y': return snprintf(text, size, "%d", date->tm_year + 1900);
	case 'y': return snprintf(text, size, "%02d", date->tm_year % 100);
	case 'm': return snprintf(text, size, "%02d", date->tm_mon + 1);
	case 'd': return snprintf(text, size, "%02d", date->tm_mday);
	case 'e': return snprintf(text, size, "%2d", date->tm_mday);
	case 'H': return snprintf(text, size, "%02d", date->tm_hour);
	case 'M': return snprintf(text, size, "%02d", date->tm_min);
	case 'S': return snprintf(text, size, "%02d", date->tm_sec);
	case 'a': return snprintf(text, size, "%.3s", &"SunMonTueWedThuFriSat"[3 * date->tm_wday]);
	case 'b': return snprintf(text, size, "%.3s", &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * date->tm_mon]);
	case 'F': return strftime(text, size, "%Y-%m-%d", date) ?: size;
	case 'T': return strftime(text, size, "%H:%M:%S", date) ?: size;
	case 'c': return strftime(text, size, "%a %b %e %T %Y", date) ?: size;
	default: return snprintf(text, size, style == '%' ? "%c" : "%%%c", style);
	}
}

SNARL_LIB size_t strftime(char *text, size_t size, const char *format, const struct tm *date)
{
	size_t length = 0;

	for (; *format && length < size; format++) {
		if (*format == '%' && format[1])
			length += convert(text + length, size - length, *++format, date);
		else
			text[length++] = *format;
	}
	if (length >= size)
		return 0;
	text[length] = 0;
	return length;
}

SNARL_LIB char *ctime_r(const time_t *time, char *text)
{
	struct tm date;

	return gmtime_r(time, &date) && strftime(text, 26, "%c\n", &date) ? text : NULL;
}

/* The forms without _r share their result, as everywhere: two threads that use them do race. */
SNARL_LIB struct tm *gmtime(const time_t *time) { static struct tm date; return gmtime_r(time, &date); }
SNARL_LIB char *ctime(const time_t *time) { static char text[26]; return ctime_r(time, text); }
SNARL_LIB struct tm *localtime(const time_t *time) { return gmtime(time); }
SNARL_LIB struct tm *localtime_r(const time_t *time, struct tm *date) { return gmtime_r(time, date); }
