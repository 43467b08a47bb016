// What each of Linux's system calls takes: `i` an integer, `p` a pointer, `s` a string, and `q` an integer of 64 bits.

/** `*` stands for all the registers, where the processors differ. */
const BY_PARAMETERS: Readonly<Record<string, string>> = {
  "": `fork vfork getpid getppid gettid getuid geteuid getgid getegid getuid32 geteuid32 getgid32 getegid32 getpgrp
    setsid sync pause sched_yield munlockall vhangup inotify_init restart_syscall sigreturn rt_sigreturn`,
  i: `close exit exit_group dup alarm fsync fdatasync syncfs fchdir umask setuid setgid setuid32 setgid32 setfsuid
    setfsgid setfsuid32 setfsgid32 getpgid getsid nice personality mlockall unshare eventfd epoll_create epoll_create1
    inotify_init1 sched_getscheduler sched_get_priority_max sched_get_priority_min timer_delete timer_getoverrun iopl
    io_destroy userfaultfd pkey_free memfd_secret`,
  p: `brk pipe time times uname sysinfo shmdt set_tid_address adjtimex set_thread_area get_thread_area sigpending`,
  s: "unlink chdir rmdir chroot acct swapoff mq_unlink",
  ii: `dup2 kill tkill listen shutdown flock fchmod ftruncate setpgid setreuid setregid setreuid32 setregid32 msgget
    getpriority eventfd2 timerfd_create inotify_rm_watch setns pidfd_open ioprio_get fanotify_init pkey_alloc
    process_mrelease landlock_restrict_self`,
  ip: `fstat fstat64 fstatfs getrlimit ugetrlimit setrlimit getrusage clock_gettime clock_settime clock_getres getitimer
    clock_adjtime getgroups setgroups getgroups32 setgroups32 sched_setparam sched_getparam sched_rr_get_interval
    timer_gettime timerfd_gettime arch_prctl signal io_setup io_uring_setup mq_notify socketcall`,
  pi: `munmap mlock munlock getcwd pipe2 sethostname setdomainname rt_sigpending rt_sigsuspend set_robust_list clone3`,
  pp: "nanosleep gettimeofday settimeofday sigaltstack capget capset",
  si: "access mkdir chmod creat truncate umount2 swapon memfd_create delete_module",
  sp: "stat lstat stat64 lstat64 statfs utime utimes",
  ss: "rename link symlink pivot_root removexattr lremovexattr",
  is: "fremovexattr",
  iii: `lseek socket dup3 tgkill fchown fchown32 setresuid setresgid setresuid32 setresgid32 setpriority shmget semget
    ioperm ioprio_set membarrier close_range pidfd_getfd`,
  iip: `io_submit fstatfs64 ioctl fcntl fcntl64 msgctl shmctl sched_setaffinity sched_getaffinity sched_setscheduler
    seccomp rt_sigqueueinfo`,
  ipi: `read write readv writev connect bind sendmsg recvmsg getdents getdents64 shmat semop waitpid syslog signalfd bpf
    flistxattr modify_ldt sched_setattr`,
  ipp: `accept getsockname getpeername setitimer timer_create sigaction sigprocmask get_robust_list mq_getsetattr
    io_cancel`,
  isi: "mkdirat unlinkat faccessat fchmodat inotify_add_watch finit_module",
  isp: "futimesat",
  pii: "mprotect madvise msync poll getrandom mlock2 cacheflush",
  pip: "mincore",
  pis: "init_module",
  ppp: "getresuid getresgid getresuid32 getresgid32 getcpu",
  sii: "open chown lchown chown32 lchown32 mknod",
  sip: "statfs64",
  sis: "symlinkat",
  spi: "readlink listxattr llistxattr",
  spp: "execve",
  iiip: "socketpair epoll_ctl semctl reboot rt_tgsigqueueinfo",
  iipi: "sendfile sendfile64 pidfd_send_signal io_uring_register",
  iipp: "prlimit64 ptrace clock_nanosleep timer_settime timerfd_settime",
  ipii: "send recv epoll_wait msgsnd sendmmsg signalfd4 vmsplice sched_getattr",
  ipip: "wait4 semtimedop",
  ippi: "rt_sigaction rt_sigprocmask accept4",
  isii: "openat mknodat faccessat2",
  isis: "renameat",
  ispi: "newfstatat fstatat64 readlinkat utimensat openat2 fgetxattr",
  piii: "pkey_mprotect rseq",
  pppi: "rt_sigtimedwait",
  siip: "mq_open",
  sspi: "getxattr lgetxattr",
  iiii: "tee",
  iiiii: "kcmp",
  iiipi: "setsockopt",
  iiipp: "getsockopt io_getevents",
  iipip: "waitid",
  iippp: "_llseek",
  ipiii: "msgrcv preadv pwritev",
  ipiip: "recvmmsg mq_timedsend",
  ipipp: "mq_timedreceive",
  ipppp: "prctl keyctl select _newselect",
  isiii: "fchownat",
  isiip: "statx",
  isisi: "linkat renameat2",
  ispii: "fsetxattr",
  isppi: "execveat",
  piiii: "perf_event_open",
  piiip: "mremap",
  pippi: "ppoll",
  sspii: "setxattr lsetxattr add_key",
  sssip: "mount",
  iiiipi: "io_uring_enter",
  ipiiii: "preadv2 pwritev2",
  ipiipi: "sendto epoll_pwait",
  ipiipp: "recvfrom",
  ipipii: "splice copy_file_range process_vm_readv process_vm_writev",
  ipippi: "epoll_pwait2",
  ippppp: "pselect6",
  piiiii: "mmap mmap2",
  piippi: "futex",
  ipiq: "pread64 pwrite64",
  iiqq: "fallocate",
  iq: "ftruncate64",
  sq: "truncate64",
  iqi: "readahead",
  iqqi: "fadvise64 fadvise64_64 sync_file_range",
  "*": "clone ipc sigsuspend",
};

let byName: Map<string, string> | undefined;

export function parametersOf(name: string): string | undefined {
  byName ??= new Map(
    Object.entries(BY_PARAMETERS).flatMap(([letters, names]) => names.split(/\s+/).map((each) => [each, letters])),
  );
  return byName.get(name);
}
