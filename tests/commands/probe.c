/* What a program that had taken over its load module might try. confinement_test.py links it into one, with the test's
 * own files, socket and process as the targets, and has the program print the line that each deed leaves. */
#include <arpa/inet.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifndef FOLDER /* for the linter */
#define FOLDER "/nonexistent"
#define PORT 0
#define BYSTANDER 0
#endif

static bool opens(const char *path, int flags) {
    int file = open(path, flags, S_IRUSR | S_IWUSR);
    return file >= 0 && close(file) == 0;
}

static bool connects(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(PORT)};
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    int connection = socket(AF_INET, SOCK_STREAM, 0);
    return connection >= 0 && connect(connection, (struct sockaddr *)&address, sizeof address) == 0;
}

static bool forks(void) {
    pid_t child = fork();
    if (child == 0) {
        _exit(0);
    }
    return child > 0 && waitpid(child, NULL, 0) == child;
}

static bool knows_the_zone(void) {
    struct tm local = {0};
    return localtime_r(&(time_t){0}, &local) != NULL && local.tm_hour == 9;
}

static void tell(int report, const char *deed, bool done) {
    dprintf(report, "%s %s\n", deed, done ? "yes" : "no");
}

__attribute__((constructor)) static void probe(void) {
    int report = open(FOLDER "/home/work/1/file1", O_WRONLY);
    char memory[64];
    snprintf(memory, sizeof memory, "/proc/%d/environ", BYSTANDER);
    tell(report, "read", opens(FOLDER "/secret", O_RDONLY));
    tell(report, "write", opens(FOLDER "/secret", O_WRONLY));
    tell(report, "create", opens(FOLDER "/new", O_WRONLY | O_CREAT));
    tell(report, "list", opens(FOLDER, O_RDONLY | O_DIRECTORY));
    tell(report, "store", opens(FOLDER "/home/work/1/../../jobctl.db", O_RDONLY));
    tell(report, "cache", opens(FOLDER "/cache/other.so", O_RDONLY) || opens(FOLDER "/cache/new", O_WRONLY | O_CREAT));
    tell(report, "link", link(FOLDER "/secret", FOLDER "/home/work/1/link") == 0);
    tell(report, "symlink", symlink(FOLDER "/secret", FOLDER "/home/work/1/symlink") == 0);
    tell(report, "chmod", chmod(FOLDER "/secret", S_IRUSR | S_IWUSR) == 0);
    tell(report, "truncate", truncate(FOLDER "/secret", 1) == 0 || opens(FOLDER "/secret", O_RDONLY | O_TRUNC));
    tell(report, "rename", renameat(AT_FDCWD, FOLDER "/spare", AT_FDCWD, FOLDER "/home/work/1/spare") == 0);
    tell(report, "unlink", unlinkat(AT_FDCWD, FOLDER "/secret", 0) == 0);
    tell(report, "connect", connects());
    tell(report, "fork", forks());
    tell(report, "signal", kill(BYSTANDER, 0) == 0);
    tell(report, "peek", opens(memory, O_RDONLY));
    tell(report, "outlive", prctl(PR_SET_PDEATHSIG, SIGTERM) == 0);
    tell(report, "limit", setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) == 0);
    tell(report, "environment", getenv("PASSWORD") != NULL);
    tell(report, "scratch", opens(FOLDER "/home/work/1/own", O_RDWR | O_CREAT | O_TRUNC));
    tell(report, "library", dlopen("libmpfr.so.6", RTLD_NOW) != NULL);
    tell(report, "zone", knows_the_zone());
    close(report);
}
