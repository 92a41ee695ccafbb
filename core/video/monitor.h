/*
 * The television or monitor that turns the beam's dots into a picture.
 *
 * On NTSC, dots that alternate at the rate of the colour carrier are taken for a colour: blue or
 * orange, by their phase. These are the artifact colours. The VDG starts in either phase at random,
 * which is why games ask the player to press reset until the screen is red.
 */
#pragma once

#include "core/video/beam.h"
#include "core/video/picture.h"

enum artifact {
    ARTIFACT_AUTO, /* blue where the real machine had artifact colours, and off elsewhere */
    ARTIFACT_BLUE, /* names the colour of a lit pixel in an odd column */
    ARTIFACT_RED,
    ARTIFACT_OFF,
};

/* {0} is the default monitor. */
struct monitor {
    bool is_composite; /* matters only to a chip that has an RGB output too */
    enum artifact artifact;
};

/* As users write them, by `is_composite` and by enum artifact. Each list ends with NULL. */
extern const char *const monitor_names[];
extern const char *const artifact_names[];

/* How one of a chip's DOT_COLOURS looks, as 0xRRGGBB. */
uint32_t monitor_colour(const struct monitor *monitor, const struct scanner *scanner, unsigned dot,
                        enum beam_burst burst);

/* Draws what the beam has left on the screen. ARTIFACT_AUTO counts as off. */
void monitor_show(const struct monitor *monitor, const struct beam *beam, struct picture *picture);

/* Whether a pixel of a picture from monitor_show() has an artifact colour. */
bool monitor_is_artifact(const struct picture *picture, int x, int y);
