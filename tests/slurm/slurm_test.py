"""Jobs through a real Slurm of one node, which lives in a temporary folder and listens only on loopback."""
import getpass
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from support import ROOT, CommandTest, job, program

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=1000
PartitionName=batch Nodes=node Default=YES State=UP
"""
CLUSTER = Path(tempfile.mkdtemp())
# Slurm listens at the address of the host's name. Where that is not loopback, the daemons get a name of their own.
NAMED_FOR_LOOPBACK = any(line.split()[:1] == ["127.0.0.1"] and socket.gethostname() in line.split()
                         for line in Path("/etc/hosts").read_text().splitlines())
HOST = socket.gethostname().partition(".")[0] if NAMED_FOR_LOOPBACK else "localhost"
AS_HOST = [] if NAMED_FOR_LOOPBACK else [
    "unshare", "--uts", *([] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]), sys.executable, "-c",
    "import os, socket, sys; socket.sethostname('localhost'); os.execvp(sys.argv[1], sys.argv[1:])"]


def slurm(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip()


def start_daemon(*command):
    log = open(CLUSTER / "log", "a")
    daemon = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    for cleanup in (log.close, daemon.wait, daemon.terminate):
        unittest.addModuleCleanup(cleanup)


def await_cluster(condition):
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            raise RuntimeError("Slurm did not come up or go quiet:\n" + (CLUSTER / "log").read_text()[-4000:])
        time.sleep(0.05)


def setUpModule():
    unittest.addModuleCleanup(shutil.rmtree, CLUSTER)
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        ports = first.getsockname()[1], second.getsockname()[1]
    (CLUSTER / "slurm.conf").write_text(
        CONFIGURATION.format(host=HOST, ports=ports, user=getpass.getuser(), folder=CLUSTER))
    (CLUSTER / "munge.key").touch(0o600)
    (CLUSTER / "munge.key").write_bytes(os.urandom(128))
    for name in ("state", "spool"):
        (CLUSTER / name).mkdir()
    os.environ.update(SLURM_CONF=str(CLUSTER / "slurm.conf"), PATH=os.environ["PATH"] + ":/usr/sbin")
    start_daemon("munged", "--foreground", "--force", f"--socket={CLUSTER}/munge.socket",
                 *(f"--{kind}-file={CLUSTER}/munge.{kind}" for kind in ("key", "pid", "seed")))
    await_cluster((CLUSTER / "munge.socket").exists)
    start_daemon(*AS_HOST, "slurmctld", "-D")
    start_daemon(*AS_HOST, "slurmd", "-D", "-N", "node")
    await_cluster(lambda: slurm("sinfo", "--noheader", "--format=%T") == "idle")


ADDS = program("PRINT '(A)',' STARTED'", "READ(10,*) N", "REWIND 10", "WRITE(10,'(I1)') N+1",
               files="$      PRMFL   10,R/W,S,COUNT\n")
FOREVER = program("PRINT '(A)',' STARTED'", "1 GO TO 1")


class OnSlurm(CommandTest):
    def setUp(self):
        super().setUp()
        self.addCleanup(await_cluster, lambda: slurm("squeue", "--noheader") == "")
        self.addCleanup(slurm, "scancel", "--me")
        self.use_options()

    def use_options(self, *options):
        self.site(f"classes:\n  cluster:\n    executor: slurm\n    slurm:\n      staging: {self.folder}/shared\n"
                  f"      options: [{', '.join(options)}]\n")

    def assert_clean(self):
        super().assert_clean()
        self.assertEqual(list(self.folder.glob("shared/*")), [])

    def await_start(self):
        self.wait_until(lambda: self.has_printed(b" STARTED\n", "shared/*/stage/*"))

    def await_slurm_jobs(self, *but):
        """Gives the numbers of those that are pending or running."""
        def numbers():
            return [number for number in slurm("squeue", "--noheader", "--format=%i").split() if number not in but]
        self.wait_until(numbers)
        return numbers()

    def report(self, number):
        return self.jobctl("spool", "show", str(number))

    def test_the_output_is_that_of_a_local_run(self):
        limited = job(program("1 PRINT '(A)',' AGAIN'", "GO TO 1", files="$      LIMITS  ,,,7\n"), "LINES")
        timed = job(FOREVER + "$      LIMITS  1S\n", "TIME")
        decks = [str(ROOT / f"samples/jcl/{name}.jcl") for name in ("orbit", "update")]
        decks += [self.write("lines.jcl", limited), self.write("time.jcl", timed)]
        self.jobctl("submit", *decks)
        self.jobctl("submit", "--class", "cluster", *decks)
        self.jobctl("drain", "--workers", "6")
        for local in range(1, len(decks) + 1):
            pair = str(local), str(local + len(decks))
            self.assertEqual(*(self.jobctl("spool", "show", number, "--sysprint") for number in pair))
            self.assertEqual(*(self.json_of("status", number)["cause"] for number in pair))
            self.assertRegex(self.report(pair[1]), r"Slurm job \d+ COMPLETED node")
        self.assertIn("I8", self.json_of("status", "TIME")["cause"])
        self.assert_clean()

    def test_after_a_restart_it_waits_for_the_same_slurm_job(self):
        self.use_options("--hold")
        self.jobctl("file", "put", "COUNT", "-", stdin="0\n")
        self.submit(ADDS, "--class", "cluster")
        drain = self.start("drain")
        [number] = self.await_slurm_jobs()
        self.wait_until(lambda: f"Slurm job {number} PENDING" in self.json_of("status", "1")["reason"])
        drain.kill()
        self.wait_until(lambda: self.states() == ["waiting"])
        drain = self.start("drain")
        self.wait_until(lambda: self.states() == ["running"])
        slurm("scontrol", "release", number)
        self.finish(drain, 0)
        self.assertIn(f"Slurm job {number} COMPLETED", self.report(1))
        self.assertEqual(self.jobctl("file", "get", "COUNT"), "1\n")
        self.assert_clean()

    def test_a_file_that_changed_meanwhile_is_sent_anew_and_an_unattended_job_can_be_cancelled(self):
        self.use_options("--hold")
        self.jobctl("file", "put", "COUNT", "-", stdin="0\n")
        self.submit(ADDS, "--class", "cluster")
        numbers = []
        for count in ("5\n", "6\n"):
            drain = self.start("drain")
            numbers += self.await_slurm_jobs(*numbers)
            drain.kill()
            self.jobctl("file", "put", "COUNT", "-", stdin=count)
        self.jobctl("cancel", "1")
        self.assertEqual([slurm("squeue", "--noheader", "--states=all", "--format=%T", "--job", number)
                          for number in numbers], ["CANCELLED"] * 2)
        self.assert_clean()

    def test_a_lost_node_and_then_a_cancel(self):
        self.submit(FOREVER, "--class", "cluster")
        drain = self.start("drain")
        self.await_start()
        [first] = self.await_slurm_jobs()
        slurm("scontrol", "update", "NodeName=node", "State=DOWN", "Reason=test")
        slurm("scontrol", "update", "NodeName=node", "State=RESUME")
        self.await_slurm_jobs(first)
        self.await_start()
        self.jobctl("cancel", "1")
        self.finish(drain, 0)
        self.assertRegex(self.report(1), rf"Slurm job {first} NODE_FAIL(.*\n)+.*sent again(.*\n)+.*CANCELLED")
        self.assertEqual(self.jobctl("spool", "show", "1", "--sysprint"), " STARTED\n")
        self.assertEqual(self.states(), ["cancelled"])
        self.assert_clean()

    def test_what_slurm_refuses_or_cancels_fails_with_its_words(self):
        self.use_options("--partition=nowhere")
        self.refuses("nvalid partition", "run", "--class", "cluster", self.write("deck", job(FOREVER)), status=3)
        self.use_options("--hold")
        process = self.start("run", "--class", "cluster", "deck")
        slurm("scancel", *self.await_slurm_jobs())
        self.assertIn(b"cancelled in Slurm", self.finish(process, 1))
        self.assert_clean()


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    result = unittest.main(exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"slurm: {max(result.testsRun - failed, 0)} passed, {failed} failed")
    sys.exit(failed > 0)
