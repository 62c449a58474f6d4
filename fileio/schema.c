#include "fileio/schema.h"

#include "fileio/base/memory.h"

/* Times are milliseconds since 1970. docs/store.md explains each table. */
static const char *const steps[] = {
    /* Every content has one owner, whose trigger deletes it, or else it is a draft. */
    "CREATE TABLE content(id INTEGER PRIMARY KEY, size INTEGER NOT NULL, form TEXT NOT NULL,"
    " records INTEGER NOT NULL, needs INTEGER NOT NULL);"
    "CREATE TABLE chunk(id INTEGER PRIMARY KEY, bytes BLOB NOT NULL);"
    "CREATE TABLE draft(content INTEGER PRIMARY KEY, workspace TEXT NOT NULL);"
    "CREATE TRIGGER content_gone AFTER DELETE ON content BEGIN"
    " DELETE FROM chunk WHERE id >= old.id << 24 AND id < (old.id + 1) << 24; END;"

    "CREATE TABLE version(name TEXT NOT NULL, number INTEGER NOT NULL, content INTEGER NOT NULL,"
    " made INTEGER NOT NULL, job INTEGER, PRIMARY KEY(name, number)) WITHOUT ROWID;"
    "CREATE TRIGGER version_gone AFTER DELETE ON version BEGIN DELETE FROM content WHERE id = old.content; END;"

    "CREATE TABLE job(id INTEGER PRIMARY KEY AUTOINCREMENT,"
    " snumb TEXT NOT NULL, account TEXT NOT NULL, origin TEXT NOT NULL, urgency INTEGER NOT NULL,"
    " class TEXT NOT NULL COLLATE NOCASE, queued INTEGER NOT NULL, rank INTEGER NOT NULL,"
    " not_before INTEGER, after_job INTEGER, behind INTEGER, fate TEXT, fate_cause TEXT,"
    " trouble TEXT, setbacks INTEGER NOT NULL DEFAULT 0, remote TEXT, remote_state TEXT,"
    " files_dropped INTEGER NOT NULL DEFAULT 0,"
    " deck INTEGER NOT NULL, options TEXT NOT NULL, parameters TEXT NOT NULL, trial INTEGER,"
    " state TEXT NOT NULL, workspace TEXT, submitted INTEGER NOT NULL, started INTEGER, ended INTEGER,"
    " code TEXT, next_step INTEGER NOT NULL DEFAULT 0, switches INTEGER NOT NULL DEFAULT 0,"
    " aborted INTEGER NOT NULL DEFAULT 0, miscompiled INTEGER NOT NULL DEFAULT 0, cause TEXT NOT NULL DEFAULT '',"
    " CHECK(state = 'held' OR state = 'waiting' OR state = 'running' AND workspace NOTNULL"
    "  OR state = 'ended' OR state = 'failed' OR state = 'cancelled'));"
    "CREATE INDEX job_snumb ON job(snumb);"
    "CREATE INDEX job_ready ON job(class, rank)"
    " WHERE state = 'waiting' AND workspace ISNULL AND behind ISNULL AND not_before ISNULL;"
    "CREATE INDEX job_timed ON job(not_before) WHERE not_before NOTNULL;"
    "CREATE INDEX job_behind ON job(behind) WHERE behind NOTNULL;"
    "CREATE INDEX job_doomed ON job(fate) WHERE fate NOTNULL;"
    "CREATE INDEX job_claimed ON job(workspace) WHERE workspace NOTNULL;"

    "CREATE TABLE job_use(name TEXT NOT NULL, writes INTEGER NOT NULL, job INTEGER NOT NULL,"
    " PRIMARY KEY(name, writes, job)) WITHOUT ROWID;"
    "CREATE INDEX job_use_job ON job_use(job);"

    "CREATE TABLE notice(job INTEGER PRIMARY KEY, workspace TEXT);"
    "CREATE TABLE ticket(name TEXT PRIMARY KEY, job INTEGER NOT NULL) WITHOUT ROWID;"

    "CREATE TABLE job_file(job INTEGER NOT NULL, role TEXT NOT NULL, name TEXT NOT NULL, content INTEGER,"
    " host_path TEXT, PRIMARY KEY(job, role, name)) WITHOUT ROWID;"
    "CREATE TRIGGER job_file_gone AFTER DELETE ON job_file BEGIN DELETE FROM content WHERE id = old.content; END;"

    "CREATE TABLE activity(job INTEGER NOT NULL, number INTEGER NOT NULL, name TEXT NOT NULL, state TEXT NOT NULL,"
    " abort_code TEXT NOT NULL, message TEXT NOT NULL, started INTEGER NOT NULL, elapsed INTEGER NOT NULL,"
    " cpu INTEGER NOT NULL, lines INTEGER NOT NULL, PRIMARY KEY(job, number)) WITHOUT ROWID;"

    "CREATE TABLE section(job INTEGER NOT NULL, activity INTEGER NOT NULL, position INTEGER NOT NULL,"
    " kind TEXT NOT NULL, code TEXT NOT NULL, title TEXT NOT NULL, content INTEGER NOT NULL,"
    " pages INTEGER NOT NULL, page_index INTEGER, PRIMARY KEY(job, activity, position)) WITHOUT ROWID;"
    "CREATE TRIGGER section_gone AFTER DELETE ON section BEGIN"
    " DELETE FROM content WHERE id = old.content; DELETE FROM content WHERE id = old.page_index; END;"

    "CREATE TRIGGER job_gone AFTER DELETE ON job BEGIN DELETE FROM content WHERE id = old.deck;"
    " DELETE FROM notice WHERE job = old.id; DELETE FROM job_file WHERE job = old.id;"
    " DELETE FROM activity WHERE job = old.id; DELETE FROM section WHERE job = old.id; END;",
};

const Schema schema_current = {steps, COUNT_OF(steps)};
