/* What each pane makes of the scene. */
#pragma once

#include "client/tui/layout.h"
#include "client/tui/scene.h"

/* With its frame and title, and without. */
void pane_paint(enum pane pane, const struct scene *scene, struct box box);
void pane_paint_contents(enum pane pane, const struct scene *scene, struct box box);
