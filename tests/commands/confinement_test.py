"""Decks that try to leave their confinement. Every target is a file, socket or process that the test itself makes."""
import ctypes
import errno
import os
import platform
import socket
import struct
import subprocess
import sys
import unittest
from pathlib import Path

from support import CommandTest, job, program

LIBC = ctypes.CDLL(None)
LANDLOCK_CREATE_RULESET = 444
SECCOMP = {"x86_64": 317, "aarch64": 277}.get(platform.machine())
CONFINABLE = SECCOMP is not None and LIBC.syscall(LANDLOCK_CREATE_RULESET, None, 0, 1) > 0
NEEDED = {"scratch", "library", "zone"}


def as_on_an_old_kernel():
    """For this process and its children, the calls that set up Landlock and seccomp do not exist."""
    steps = [(0x20, 0, 0, 0), (0x15, 2, 0, LANDLOCK_CREATE_RULESET), (0x15, 1, 0, SECCOMP),
             (0x06, 0, 0, 0x7FFF0000), (0x06, 0, 0, 0x50000 | errno.ENOSYS)]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    no_new_privileges, set_seccomp = 38, 22
    LIBC.prctl(no_new_privileges, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    LIBC.prctl(set_seccomp, ctypes.c_ulong(2), struct.pack("HP", len(steps), ctypes.addressof(code)))


class Decks(CommandTest):
    def test_a_name_reaches_no_host_file(self):
        secret = self.folder / self.write("secret", "SECRET\n")
        deck = program("CHARACTER*200 NAME", "1 READ(5,'(A)',END=2) NAME",
                       "OPEN(10,FILE=NAME,STATUS='OLD',IOSTAT=K)", "PRINT '(L2)',K.EQ.0",
                       "OPEN(10,FILE=NAME)", "WRITE(10,*) 'SPOILT'", "CLOSE(10,STATUS='DELETE')", "GO TO 1", "2 STOP",
                       files=f"{secret}\n../../../secret\n../../jobctl.db\n")
        self.assertEqual(self.run_deck(deck), " F\n" * 3)
        self.assertEqual(self.read("secret"), b"SECRET\n")

    def test_a_name_reaches_no_function_of_the_c_library(self):
        self.run_deck(program("CALL UNLINK('secret')", "K=SOCKET(2,1,0)", "CALL PUTS('A')"), status=1)
        self.assertIn("aborted with LD", self.errors)


@unittest.skipUnless(CONFINABLE, "this kernel cannot confine")
class NativeCode(CommandTest):
    def setUp(self):
        super().setUp()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.setblocking(False)
        self.addCleanup(self.listener.close)
        bystander = subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE)
        self.addCleanup(bystander.communicate)
        for name in ("secret", "spare", "cache/other.so"):
            self.write(name, "SECRET\n")
        self.write("cc", f"#!/bin/sh\nexec cc -D_GNU_SOURCE '-DFOLDER=\"{self.folder}\"' -DBYSTANDER={bystander.pid} "
                         f"-DPORT={self.listener.getsockname()[1]} '{Path(__file__).with_name('probe.c')}' \"$@\"\n")
        (self.folder / "cc").chmod(0o700)
        self.environment.update(JOBCTL_CC=str(self.folder / "cc"), JOBCTL_CACHE=str(self.folder / "cache"),
                                PASSWORD="SESAME", TZ="Asia/Tokyo")
        self.write("deck", job(program("CHARACTER*20 LINE", "1 READ(5,'(A)',END=2) LINE", "PRINT '(1X,A)',LINE",
                                       "GO TO 1", "2 STOP", files=(" " * 79 + "\n") * 5)))

    def deeds(self, number):
        lines = self.jobctl("spool", "show", str(number), "--sysprint").split("\n")
        return {line.split()[0]: line.split()[1] == "yes" for line in lines if line.strip()}

    def test_only_the_kernel_holds_it_and_the_kernel_does(self):
        self.assertNotIn("not fully confined", self.jobctl("run", "deck"))
        confined = self.deeds(1)
        self.assertEqual({deed for deed, done in confined.items() if done}, NEEDED)
        self.assertEqual((self.read("secret"), self.read("spare")), (b"SECRET\n", b"SECRET\n"))
        self.assertRaises(BlockingIOError, self.listener.accept)

        self.site("confinement: required\n")
        self.refuses("requires confinement", "run", "deck", status=1, preexec_fn=as_on_an_old_kernel)
        self.assertRaises(BlockingIOError, self.listener.accept)

        self.site("")
        self.assertIn("not fully confined", self.jobctl("run", "deck", preexec_fn=as_on_an_old_kernel))
        self.assertEqual(self.deeds(3), {deed: deed != "environment" for deed in confined})
        self.listener.accept()[0].close()
        self.assertFalse(os.path.exists(self.folder / "secret"))


if __name__ == "__main__":
    unittest.main()
