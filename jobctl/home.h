/* The home: the folder that holds the store, the site file and the load modules. Every command works in one. */
#ifndef JOBCTL_HOME_H
#define JOBCTL_HOME_H

#include "fileio/store.h"
#include "jobctl/site.h"

/* The exit statuses, from the mildest to the worst. */
typedef enum {
    STATUS_OK,
    STATUS_FAILED,  /* a compile error or an abort */
    STATUS_REFUSED, /* the deck or the command; nothing ran */
    STATUS_FAULT    /* of the system */
} Status;

/* It must not be moved once it is located. */
typedef struct {
    const char *path, *modules;
    Site site;
    int64_t site_stamp; /* changes with the site file */
    bool unattended;    /* this is a worker, whose scheduler sees to a job that kills it */
    Store store;
    Problem problem;
    Arena arena; /* lasts as long as the command */
} Home;

/* Finds the home from the environment, or takes `path` unless it is null, and reads the site file. Makes nothing. */
bool home_locate(Home *home, const char *path);
/* Reads the site file again if it has changed. If it is wrong, `problem` says so, once, and the settings stay. */
bool home_reread_site(Home *home, Problem *problem);
/* The class of that name, or with a null the usual one. None is a problem. */
const JobClass *home_class(Home *home, const char *name);
/* Opens the store, making it on first use. */
bool home_open(Home *home);
/* The same, and takes a workspace and clears up after dead processes: for a command that writes. */
bool home_enter(Home *home);
/* Opens the store only if there is one, and returns whether it did. */
bool home_open_existing(Home *home);
/* Where a pipe can be copied: the workspace if there is one. */
const char *home_spare_folder(const Home *home);
void home_close(Home *home);

#endif
