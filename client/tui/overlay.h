/*
 * Shows one picture among the panes. Curses knows neither sixel nor, on most terminals, 24-bit
 * colour, so it keeps the place with invisible characters and the picture is written over them.
 */
#pragma once

#include "client/picture/drawing.h"

/* Makes the drawing part of the frame that is being painted, and takes it over. */
void overlay_place(struct drawing drawing, int x, int y);

/* The rest is for paint.c. */

/* Takes the place of refresh(). It writes only the lines of the picture that have changed. */
void overlay_refresh(void);

/* The terminal has been cleared, or given back. */
void overlay_forget(void);
