/*
 * How a second terminal finds the daemon of `draig run`, whose port is a random one. Each run keeps
 * its address in a locked file, in a folder that only its user can enter. A file whose lock is free
 * was left by a run that died.
 */
#pragma once

struct registration {
    char *path; /* NULL if there is none */
    int descriptor;
};

/* Does nothing if there is no safe place for the file. */
void registry_add(struct registration *registration, const char *address);
void registry_remove(struct registration *registration);

/* The address of the newest live run, to be freed, or NULL. */
char *registry_find(void);
