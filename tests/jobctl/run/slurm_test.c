#include "jobctl/run/slurm.h"

#include "fileio/base/memory.h"
#include "tests/test.h"

/* Of the states in squeue(1), those whose descriptions do not say that the job has terminated. To take one of them for
 * an end would be to run an activity twice at once. */
TEST(a_job_that_may_yet_run_is_waited_for) {
    static const char *const states[] = {"CONFIGURING", "COMPLETING",   "PENDING",  "RUNNING",  "RESV_DEL_HOLD",
                                         "REQUEUE_FED", "REQUEUE_HOLD", "REQUEUED", "RESIZING", "SIGNALING",
                                         "STAGE_OUT",   "STOPPED",      "SUSPENDED"};
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        EXPECT(slurm_phase(states[i]) == SLURM_ACTIVE, "%s", states[i]);
    }
    CU_ASSERT(slurm_phase("TIMEOUT") == SLURM_TIMED_OUT && slurm_phase("OUT_OF_MEMORY") == SLURM_OUT_OF_MEMORY);
    CU_ASSERT(slurm_phase("PREEMPTED") == SLURM_LOST && slurm_phase("BOOT_FAIL") == SLURM_LOST);
}
