/* What the console answers. docs/console.md describes each route. */
#ifndef JOBCTL_WEB_ROUTES_H
#define JOBCTL_WEB_ROUTES_H

#include "jobctl/web/exchange.h"

/* Whether the path is that of the page or one of its assets, which tell nothing about the home. */
bool routes_is_asset(const char *path);
/* Finds the request's route and runs it. A GET sees one state of the store throughout. */
void routes_answer(Exchange *exchange);

typedef void Route(Exchange *exchange);

/* jobs.c */
Route route_queue, route_job, route_submit, route_hold, route_release, route_cancel, route_rerun;
/* listing.c */
Route route_page, route_search, route_diagnostics, route_live, route_download;
/* cards.c */
Route route_cards, route_deck, route_samples;
/* catalog.c */
Route route_catalog, route_versions, route_records, route_file;

#endif
