/* What the files of the runner share: a job being run, and the task of carrying out one of its activities.
 *
 * A task finds its files, lays them out in a stage, does its work there, and inspects what is left. None of that
 * changes the store. Then one transaction keeps the results. */
#ifndef JOBCTL_RUN_TASK_H
#define JOBCTL_RUN_TASK_H

#include "engine/runtime/stage.h"
#include "fileio/transfer.h"
#include "jobctl/run/child.h"
#include "jobctl/run/finder.h"
#include "spool/listing.h"

typedef struct {
    Home *home;
    Store *store;
    Arena arena;
    JobRow row;
    Job *job;
    const JobClass *class;
    const Activity *current; /* that is running, since `began` by child_clock */
    int64_t began;
    Finder finder;
    ActivityRows done; /* every activity so far, run or not */
    size_t saved;      /* how many of those are in the store */
    Buffer report;     /* print records */
    size_t shown;      /* control cards that the report has passed */
    bool new_to_store; /* nothing of this run has been saved: the banner is still to be written */
    bool deck_spliced; /* the stored deck had a SELECT left to do */
    Status status;
} Run;

typedef struct {
    Binding binding;
    const char *title; /* what messages call it */
    const char *host_path;
    Version found; /* what it held at the start; no content, if it is new */
    bool laid_out; /* it is in the stage */
    bool filled;   /* with what it held */
    bool reshaped; /* its bytes there are not those of the store */
    StageFileUse use;
    Survey survey; /* of what the activity left, if it changed */
    Transfer to_hfp, from_hfp;
    bool sent, returned;
    Content kept;     /* as a file */
    Section spooled;  /* or in the spool */
    const char *fate; /* for the file table */
} TaskFile;

typedef struct {
    Run *run;
    const Activity *activity;
    Arena arena;
    Problem *problem;
    Code code;
    const char *stage; /* the workspace, once a file has needed it */
    LIST(TaskFile *) files;
    bool hfp;
    bool started;              /* its files may have changed */
    LIST(const char *) direct; /* titles of files that an earlier attempt found to be used for direct access */
    bool again;                /* it has found another, and must be done again with that file left in its shape */
    bool put_off;              /* its problem will pass, so it is to be run again later */
    ActivityRow row;
    const char *abort_card; /* the source card of an abort, as a line for the report; or null */
    Buffer details;         /* lines for the report */
    Buffer listing;         /* print records in UTF-8: the source listing and diagnostics */
    Deck object;            /* what a compilation leaves */
    Content object_kept;
    Section source;
} Task;

/* task.c */
/* Carries out the activity, leaving its outcome in the task's row and the results ready to be kept. */
void task_perform(Task *task);
void task_free(Task *task);
/* The first failure stands. Returns false. */
bool task_abort(Task *task, const char *code, const char *format, ...) __attribute__((format(printf, 3, 4)));
/* Adds a line to the report. */
void task_note(Task *task, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Lists the diagnostics, and fails the activity if any is an error. Returns whether none is. */
bool task_diagnose(Task *task, const Diagnostics *diagnostics, ActivityState failure);
/* Puts the translation and `cc` under the limits of the job's class, or takes them off. */
void task_limit_compile(const Task *task, bool on);
/* The limits in force: the activity's own, within what is left of the job's. */
Limits task_limits(const Task *task);

/* Returns whether the activity has not failed, nor met a problem. */
static inline bool task_is_well(const Task *task) {
    return task->row.state == ACTIVITY_ENDED && problem_none(task->problem);
}

/* staging.c. Files are found and laid out within one reading of the store. */
/* Makes the list of files, and finds what each holds. */
bool staging_find(Task *task);
/* Adds a file to the list. */
TaskFile *staging_add(Task *task, Binding binding);
/* Puts the file in the stage, in the job's code; or, without `contents`, an empty one. */
bool staging_lay_out(Task *task, TaskFile *file, bool contents);
/* The file's records as cards in UTF-8. */
bool staging_read(Task *task, TaskFile *file, CardRole role, Deck *deck);
/* The form that contents of this form take in a stage, on the file's medium. */
Form staging_form(const Task *task, const TaskFile *file, Form stored);
TaskFile *staging_file(const Task *task, const char *code);
const char *staging_path(Task *task, const char *name);
/* Opens a file of the stage to be added to, or read. Close each with its counterpart, whatever the result. */
Sink staging_open_sink(Task *task, const char *name);
bool staging_close_sink(Sink *sink);
Source staging_open_source(Task *task, const char *name, const char *title);
void staging_close_source(Source *source);

/* collect.c */
/* Finds out what each changed file now is, brings files back from HFP, and writes host files. It may abort the task. */
void collect_inspect(Task *task);
/* In the transaction: writes the contents, and then gives them their owners. */
void collect_keep(Task *task);

/* compile.c, execute.c, utility.c */
void perform_compile(Task *task);
void perform_execution(Task *task);
void perform_format(Task *task);
void perform_conversion(Task *task);

/* process.c: runs the plan in the activity's process, with the files that are laid out. Places in the outcome are
 * turned into cards by `locate`, unless that is null. */
typedef const Card *Locator(void *context, StagePlace place);
void process_run(Task *task, StagePlan plan, Locator *locate, void *context);

/* remote.c */
/* As child_run does, but on a Slurm node. `module` is the load module, or null. If it returns false, the task has
 * failed or has a problem. */
bool remote_run(Task *task, const char *module, uint64_t wall_milliseconds, ChildEnd *end);
/* Cancels the Slurm job that the job's row names, if it names one, and removes its parcel. */
void remote_withdraw(Run *run);

/* objects.c */
typedef LIST(Unit) Units;
/* A unit as a deck: the card that compiles it, and its source. */
Deck objects_deck(const Unit *unit, Arena *arena);
/* Adds the units of a deck that a compilation of this job left. */
void objects_add_compiled(Task *task, const Content *object, Units *units);
/* Adds the units of a library or a program. Plain source is compiled like `like`, or else as a bare source is. */
bool objects_add_kept(Task *task, TaskFile *file, bool library, const Unit *like, Units *units);
/* Adds the units to a file that is laid out, as a deck. */
bool objects_write(Task *task, TaskFile *file, const Unit *units, size_t count);

/* report.c */
void report_banner(Run *run, Buffer *out);
void report_begin(Run *run);
/* Shows the control cards that have not been shown, up to `end`. */
void report_cards(Run *run, size_t end);
void report_line(Run *run, const char *format, ...) __attribute__((format(printf, 2, 3)));
void report_outcome(Run *run, const ActivityRow *row);
void report_task(Task *task);
void report_end(Run *run);
/* Appends lines of UTF-8 as print records, each after the margin, folded between words to the width of a page. */
void report_records(const char *lines, size_t margin, Buffer *out);

#endif
