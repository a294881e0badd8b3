// SPDX-License-Identifier: GPL-2.0
#define NCURSES_NOMACROS
#include <curses.h>
#include <math.h>

#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/screen.h"

#define MAP_TOP 10
#define MAP_LEFT 10
#define SHADES 7

/* Coolest first. The characters carry the scale where there is no colour. */
static const char shades[SHADES] = ".:-=+*#";
static const short colours_256[SHADES] = { 27, 39, 43, 112, 220, 208, 196 };
static const short colours_8[SHADES] = { COLOR_BLUE,   COLOR_BLUE,   COLOR_CYAN, COLOR_GREEN,
					 COLOR_YELLOW, COLOR_YELLOW, COLOR_RED };

void screen_close(void)
{
	if (!isendwin())
		endwin();
}

void screen_open(void)
{
	if (!newterm(NULL, stdout, stdin))
		die("cannot draw on a terminal of type '%s'; set TERM, or use --csv",
		    getenv("TERM") ?: "");
	atexit(screen_close);
	cbreak();
	noecho();
	curs_set(0);
	if (!has_colors() || *(getenv("NO_COLOR") ?: ""))
		return;
	start_color();
	use_default_colors();
	for (short i = 0; i < SHADES; i++)
		init_pair(i + 1, COLOR_BLACK, COLORS >= 256 ? colours_256[i] : colours_8[i]);
}

/* Cut at the edge, where curses would wrap. */
static __printf(2, 3) void put_line(int row, const char *format, ...)
{
	char line[PCM_CONFIG_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	mvaddnstr(row, 0, line, COLS);
}

static struct number_text duration_text(double seconds)
{
	static const struct {
		double seconds;
		const char *name;
	} units[] = { { 31557600, "years" },
		      { 86400, "days" },
		      { 3600, "h" },
		      { 60, "min" },
		      { 1, "s" } };
	struct number_text number;
	u32 i = 0;

	while (i < ARRAY_SIZE(units) - 1 && seconds < 2 * units[i].seconds)
		i++;
	snprintf(number.text, sizeof(number.text), "%.0f %s", seconds / units[i].seconds,
		 units[i].name);
	return number;
}

static void draw_life(int row, const struct history *history)
{
	PCM_DEFINE_TEXT(time, 64);

	if (history->basis == BASIS_NONE) {
		put_line(row, "Life left  unknown until the disk is written");
		return;
	}
	if (!history->bytes_left) {
		put_line(row, "Life left  none");
		return;
	}
	if (history->bytes_per_second > 0)
		pcm_print(&time, " (%s)",
			  duration_text(history->bytes_left / history->bytes_per_second).text);
	put_line(row,
		 history->basis == BASIS_WEAR ?
			 "Life left  under %s%s, if all cells wore evenly" :
			 "Life left  about %s%s, at the recent rate of page loss",
		 bytes_text(fmin(history->bytes_left, 0x1p63)).text, time.buf);
}

static void draw_figures(const struct status *status, const struct history *history)
{
	const __uint128_t *count = status->counters;

	attron(A_BOLD);
	put_line(0, "%s  %s%s", status->device, status->state, status_doubt(status));
	attroff(A_BOLD);
	put_line(1, "%s", status->config);
	put_line(3, "Written    %s, now %s/s; %s cell flips; %s write errors",
		 bytes_text(count[PCM_BYTES_WRITTEN]).text,
		 bytes_text(history->bytes_per_second).text, count_text(count[PCM_CELL_FLIPS]).text,
		 count_text(count[PCM_WRITE_ERRORS]).text);
	put_line(4, "Faults     %s stuck cells; %s pages retired, %s grouped, %s rescued",
		 count_text(count[PCM_STUCK_CELLS]).text, count_text(count[PCM_PAGES_RETIRED]).text,
		 count_text(count[PCM_PAGES_GROUPED]).text,
		 count_text(count[PCM_PAGES_RESCUED]).text);
	put_line(5, "Spares     %s left; %s of %s pages free; capacity %s",
		 count_text(count[PCM_SPARES_LEFT]).text, count_text(count[PCM_PAGES_FREE]).text,
		 count_text(count[PCM_PAGES_TOTAL]).text,
		 bytes_text(count[PCM_EFFECTIVE_CAPACITY]).text);
	put_line(6, "Health     %s%% used; %s%% of the spare available; %s corrected errors",
		 count_text(count[PCM_PERCENT_USED]).text,
		 count_text(count[PCM_AVAILABLE_SPARE]).text,
		 count_text(count[PCM_CORRECTED_ERRORS]).text);
	draw_life(7, history);
}

static chtype shade(u32 level)
{
	return shades[level] | COLOR_PAIR(level + 1);
}

static chtype symbol_of(struct wear_square square, u64 most_writes)
{
	if (square.retired)
		return 'X' | A_BOLD;
	if (square.grouped)
		return 'o' | A_BOLD;
	if (!square.most_writes)
		return ' ';
	return shade(lround((SHADES - 1) * log(square.most_writes) / log(fmax(most_writes, 2))));
}

static void draw_map(const struct wear_map *map)
{
	u64 most_writes = map->page[map->hottest].writes;
	int rows = LINES - MAP_TOP - 1, columns = (COLS - MAP_LEFT - 1) / 8 * 8;
	u32 step;

	if (rows < 1 || columns < 1)
		return;
	step = DIV_ROUND_UP(map->pages, rows * columns);
	put_line(MAP_TOP - 1, "Wear       %u page%s a square; the hottest is page %u", step,
		 step > 1 ? "s" : "", map->hottest);
	for (u32 i = 0; i < DIV_ROUND_UP(map->pages, step); i++) {
		if (i % columns == 0)
			put_line(MAP_TOP + i / columns, "%*u|", MAP_LEFT - 1, i * step);
		addch(symbol_of(wear_map_square(map, i * step, step), most_writes));
		if ((i + 1) % columns == 0 || (i + 1) * step >= map->pages)
			addch('|');
	}
	put_line(LINES - 1, "1 ");
	for (u32 level = 0; level < SHADES; level++)
		addch(shade(level));
	printw(" %llu writes (log scale)  X retired  o grouped  q quits", most_writes);
}

void screen_draw(const struct view *view)
{
	erase();
	draw_figures(&view->status, &view->history);
	if (view->no_map)
		put_line(MAP_TOP - 1, "No map: %s", view->no_map);
	else
		draw_map(&view->map);
	refresh();
}

bool screen_wait(const struct view *view, int milliseconds)
{
	int key;

	timeout(milliseconds);
	key = getch();
	/* At the end of its input, getch() does not wait. */
	if (key == ERR)
		napms(min(milliseconds, 10));
	else
		screen_draw(view);
	return key != 'q' && key != 'Q';
}
