#include "client/prompt.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <readline/readline.h>

#include "client/completion.h"
#include "client/console.h"
#include "client/history.h"
#include "client/keys.h"
#include "client/signals.h"
#include "client/tui/tui.h"
#include "client/typeahead.h"
#include "core/base/alloc.h"
#include "protocol/text_stream.h"
#include "protocol/words.h"

/* Readline's callbacks take no context. */
static struct {
    struct display display;
    struct shell *shell;
    struct tui *tui;
    char *history_path;

    bool editing; /* readline has the terminal */
    char *draft;  /* the line being typed, while it does not */
    int draft_point;
    char *entered;        /* a line that waits to be run */
    const char *key_line; /* or the command of a function key */
    bool saw_end;         /* Ctrl-D, which is `quit` */
    FILE *nowhere;        /* readline's output, under the panes */
    FILE *deferred;       /* our own, while `console` has borrowed the screen */
} prompt;

static const char *prompt_text(void)
{
    if (prompt.shell->question) {
        return "End the daemon and drop them? (y or n) ";
    }
    if (connection_is_lost(prompt.shell->connection)) {
        return "draig (no daemon)> ";
    }
    return prompt.shell->running ? "draig (running)> " : "draig> ";
}

static void print(struct display *display, const char *text, bool is_error)
{
    (void)display;
    tui_log(prompt.tui, text, !prompt.editing || RL_ISSTATE(RL_STATE_COMPLETING));
    if (prompt.deferred) {
        fputs(text, prompt.deferred);
    }
    if (tui_is_open(prompt.tui)) {
        return;
    }
    if (prompt.editing) {
        rl_clear_visible_line();
        fflush(rl_outstream);
    }
    struct display plain = display_plain();
    plain.print(&plain, text, is_error);
    if (prompt.editing) {
        if (!RL_ISSTATE(RL_STATE_ISEARCH | RL_STATE_NSEARCH | RL_STATE_NUMERICARG)) {
            rl_set_prompt(prompt_text());
        }
        rl_forced_update_display();
    }
}

static void draw(struct display *display, const cJSON *picture)
{
    if (tui_is_open(prompt.tui)) {
        tui_log_picture(prompt.tui, picture);
    } else {
        display_plain().draw(display, picture);
    }
}

static void show_progress(struct display *display, const char *text)
{
    if (tui_is_open(prompt.tui)) {
        tui_set_input(prompt.tui, text ? text : "", "", 0);
    } else {
        display_plain().progress(display, text);
    }
}

static void observe(struct display *display, const cJSON *message)
{
    (void)display;
    tui_observe(prompt.tui, message);
}

static void redisplay_in_panes(void)
{
    tui_set_input(prompt.tui, rl_display_prompt, rl_line_buffer, (size_t)rl_point);
}

/* A macro from ~/.inputrc may enter several lines at once. They are run together, like a paste. */
static void take_line(char *line)
{
    if (!line || !RL_ISSTATE(RL_STATE_MACROINPUT)) {
        rl_callback_handler_remove();
        prompt.editing = false;
    }
    prompt.saw_end |= !line;
    if (line && prompt.entered) {
        char *both = alloc_format("%s\n%s", prompt.entered, line);
        free(prompt.entered);
        free(line);
        prompt.entered = both;
    } else if (line) {
        prompt.entered = line;
    }
}

/* With `draig > FILE`, the results go to the file, but the user must still see the prompt. */
static FILE *editing_stream(void)
{
    struct stat status;
    return fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) ? stderr : stdout;
}

static void start_editing(void)
{
    bool in_panes = tui_is_open(prompt.tui);
    rl_redisplay_function = in_panes ? redisplay_in_panes : rl_redisplay;
    rl_outstream = in_panes ? prompt.nowhere : editing_stream();
    rl_callback_handler_install(prompt_text(), take_line);
    prompt.editing = true;
    if (prompt.draft) {
        rl_insert_text(prompt.draft);
        rl_point = prompt.draft_point;
        free(prompt.draft);
        prompt.draft = NULL;
    }
    rl_redisplay_function();
}

/* Takes the line off the screen, and keeps it for start_editing(). */
static void stop_editing(void)
{
    if (!prompt.editing) {
        return;
    }
    prompt.draft = alloc_string(rl_line_buffer);
    prompt.draft_point = rl_point;
    rl_callback_sigcleanup();
    if (!tui_is_open(prompt.tui)) {
        rl_clear_visible_line();
    }
    rl_callback_handler_remove();
    prompt.editing = false;
}

/* Readline cannot ask the terminal to mark pastes while its output goes nowhere. */
static bool open_screen(void)
{
    const char *setting = rl_variable_value("enable-bracketed-paste");
    return tui_open(prompt.tui, setting && strcmp(setting, "on") == 0);
}

static void suspend(void)
{
    bool was_editing = prompt.editing;
    bool was_open = tui_is_open(prompt.tui);
    stop_editing();
    tui_close(prompt.tui);
    signals_suspend();
    if (was_open) {
        open_screen();
    }
    if (was_editing) {
        start_editing();
    }
}

static int update(struct display *display)
{
    if (signals_take(SIGTSTP)) {
        suspend();
    }
    if (signals_take(SIGWINCH)) {
        display->width = display_plain().width;
        tui_resize(prompt.tui);
        if (prompt.editing && !tui_is_open(prompt.tui)) {
            rl_resize_terminal();
        } else {
            rl_reset_screen_size();
        }
    }
    if (prompt.editing && rl_display_prompt == rl_prompt && strcmp(rl_prompt, prompt_text()) != 0) {
        if (!tui_is_open(prompt.tui)) {
            rl_clear_visible_line();
        }
        rl_set_prompt(prompt_text());
        rl_forced_update_display();
    }
    return tui_update(prompt.tui);
}

static bool read_ahead(struct display *display)
{
    (void)display;
    return typeahead_read();
}

static bool open_panes(struct command_call *call)
{
    if (!open_screen()) {
        return command_fail(call, "this terminal cannot show a full screen: check $TERM");
    }
    /* The panes drop colours themselves if need be, and keep bold and reverse. */
    prompt.display.colour = true;
    prompt.display.read_ahead = read_ahead;
    return true;
}

static void close_panes(void)
{
    tui_close(prompt.tui);
    prompt.display.colour = display_plain().colour;
    prompt.display.read_ahead = NULL;
}

static bool run_console(struct command_call *call)
{
    if (connection_is_lost(prompt.shell->connection)) {
        return command_fail(call, "there is no daemon: try reconnect");
    }
    if (tui_is_open(prompt.tui)) {
        console_run(prompt.shell, prompt.tui);
        return true;
    }
    if (!open_panes(call)) {
        return false;
    }
    struct text_stream missed;
    prompt.deferred = text_open(&missed);
    prompt.display.colour = display_plain().colour;
    console_run(prompt.shell, prompt.tui);
    close_panes();
    prompt.deferred = NULL;
    char *text = text_close(&missed);
    fputs(text, stdout);
    free(text);
    return true;
}

static bool run_command(struct display *display, struct command_call *call)
{
    (void)display;
    if (strcmp(call->command->name, "console") == 0) {
        return run_console(call);
    }
    if (strcmp(call->command->name, "view") == 0) {
        return tui_view(prompt.tui, call) && open_panes(call);
    }
    const cJSON *wanted = field_get(call->params, "on");
    if (wanted ? cJSON_IsTrue(wanted) : !tui_is_open(prompt.tui)) {
        return open_panes(call);
    }
    close_panes();
    return true;
}

static void press_key(const char *command, enum key_action action)
{
    if (command) {
        prompt.key_line = command;
    } else if (action == ACTION_REDRAW && !tui_is_open(prompt.tui)) {
        rl_clear_screen(1, 0);
    } else {
        tui_act(prompt.tui, action);
    }
}

static void set_up_readline(void)
{
    setlocale(LC_CTYPE, "");
    rl_readline_name = "draig";
    rl_catch_signals = 0;
    rl_catch_sigwinch = 0;
    rl_change_environment = 0;
    rl_getc_function = typeahead_getc;
    completion_install(prompt.shell);
    keys_install(press_key);
}

/* Ctrl-C pauses a running machine, and otherwise drops the line. */
static void interrupt(void)
{
    if (prompt.shell->running && !prompt.shell->question) {
        shell_pause(prompt.shell);
        return;
    }
    stop_editing();
    if (!*prompt.draft && !prompt.shell->question) {
        shell_say(prompt.shell, "The machine is not running. To leave, type quit or Ctrl-D.");
    }
    prompt.shell->question = NULL;
    free(prompt.draft);
    prompt.draft = NULL;
    start_editing();
}

static void echo(const char *line, bool is_on_screen)
{
    struct text_stream stream;
    struct output output = {text_open(&stream), prompt.display.colour};
    output_style(&output, STYLE_HEADING);
    output_text(&output, prompt_text());
    output_style(&output, STYLE_PLAIN);
    output_lines(&output, line);
    output_printf(&output, "\n");
    char *text = text_close(&stream);
    if (is_on_screen) {
        tui_log(prompt.tui, text, true);
    } else {
        print(&prompt.display, text, false);
    }
    free(text);
    tui_set_input(prompt.tui, "", "", 0);
}

/* A paste may hold several lines. */
static void run_entered(char *lines)
{
    echo(lines, true);
    if (shell_answer(prompt.shell, lines)) {
        return;
    }
    if (!word_first(lines).length) {
        shell_repeat(prompt.shell);
        return;
    }
    char *rest;
    bool good = true;
    for (char *line = strtok_r(lines, "\r\n", &rest); line && good && !prompt.shell->quitting;
         line = strtok_r(NULL, "\r\n", &rest)) {
        line_history_add(prompt.history_path, line);
        good = shell_execute(prompt.shell, line) && !prompt.shell->interrupted;
    }
}

static void read_and_run(void)
{
    struct shell *shell = prompt.shell;
    start_editing();
    while (!prompt.entered && !prompt.key_line && !prompt.saw_end && !shell->quitting) {
        if ((typeahead_is_waiting() || shell_pump(shell, STDIN_FILENO, -1)) && !shell->quitting) {
            rl_callback_read_char();
        }
        if (prompt.editing && signals_take(SIGINT)) {
            interrupt();
        }
    }
    stop_editing();
    if (prompt.entered) {
        run_entered(prompt.entered);
    }
    if (prompt.key_line && !shell->quitting) {
        echo(prompt.key_line, false);
        shell->question = NULL;
        shell_execute(shell, prompt.key_line);
    }
    if (prompt.saw_end && !shell->quitting) {
        shell_execute(shell, "quit");
    }
    prompt.saw_end = false;
    free(prompt.entered);
    prompt.entered = NULL;
    prompt.key_line = NULL;
    if (shell->interrupted) {
        typeahead_clear();
    }
    tui_invalidate(prompt.tui);
}

static void greet(struct shell *shell)
{
    const char *address = connection_address(shell->connection);
    shell_say(shell, "Draig " DRAIG_VERSION ", on %s daemon at %s.",
              shell->daemon ? "its own" : "the", address);
    if (shell->daemon) {
        shell_say(shell, "For gdb, run `draig gdb` in another terminal.");
    }
    shell_say(shell, "Try `help`, `tui` (panes) or `console` (the guest's screen). Ctrl-C pauses.");
    if (shell->options->web) {
        shell_execute(shell, "web");
    } else {
        shell_say(shell, "To see the machine and play it in a browser, type `web`.");
    }
    if (!shell->running && !shell->options->step_count) {
        shell_execute(shell, "where");
    }
}

bool prompt_run(struct shell *shell)
{
    struct display *outer = shell->display;
    prompt.display = (struct display){outer->colour,
                                      outer->width,
                                      print,
                                      show_progress,
                                      observe,
                                      update,
                                      .command = run_command,
                                      .draw = outer->draw ? draw : NULL};
    prompt.shell = shell;
    prompt.tui = tui_create(shell);
    prompt.history_path = line_history_load();
    prompt.nowhere = alloc_checked(fopen("/dev/null", "w"));
    shell->display = &prompt.display;
    set_up_readline();

    bool good = !shell->options->full_screen || shell_execute(shell, "tui on");
    if (good) {
        greet(shell);
        shell_run_steps(shell);
    }
    while (good && !shell->quitting) {
        read_and_run();
    }

    tui_destroy(prompt.tui);
    fclose(prompt.nowhere);
    free(prompt.history_path);
    free(prompt.draft);
    typeahead_clear();
    shell->display = outer;
    return good;
}
