// The numbers of Linux's system calls, as of version 6.1. A number in a list is that of the name after it, and each further
// name has the next. Calls that `parameters.ts` lacks are left out.

export const X86_64 = `
  0 read write open close stat fstat lstat poll lseek mmap mprotect munmap brk rt_sigaction rt_sigprocmask
  rt_sigreturn ioctl pread64 pwrite64 readv writev access pipe select sched_yield mremap msync mincore madvise shmget
  shmat shmctl dup dup2 pause nanosleep getitimer alarm setitimer getpid sendfile socket connect accept sendto
  recvfrom sendmsg recvmsg shutdown bind listen getsockname getpeername socketpair setsockopt getsockopt clone fork
  vfork execve exit wait4 kill uname semget semop semctl shmdt msgget msgsnd msgrcv msgctl fcntl flock fsync fdatasync
  truncate ftruncate getdents getcwd chdir fchdir rename mkdir rmdir creat link unlink symlink readlink chmod fchmod
  chown fchown lchown umask gettimeofday getrlimit getrusage sysinfo times ptrace getuid syslog getgid setuid setgid
  geteuid getegid setpgid getppid getpgrp setsid setreuid setregid getgroups setgroups setresuid getresuid setresgid
  getresgid getpgid setfsuid setfsgid getsid capget capset rt_sigpending rt_sigtimedwait rt_sigqueueinfo rt_sigsuspend
  sigaltstack utime mknod 135 personality 137 statfs fstatfs 140 getpriority setpriority sched_setparam sched_getparam
  sched_setscheduler sched_getscheduler sched_get_priority_max sched_get_priority_min sched_rr_get_interval mlock
  munlock mlockall munlockall vhangup modify_ldt pivot_root 157 prctl arch_prctl adjtimex setrlimit chroot sync acct
  settimeofday mount umount2 swapon swapoff reboot sethostname setdomainname iopl ioperm 175 init_module delete_module
  186 gettid readahead setxattr lsetxattr fsetxattr getxattr lgetxattr fgetxattr listxattr llistxattr flistxattr
  removexattr lremovexattr fremovexattr tkill time futex sched_setaffinity sched_getaffinity set_thread_area io_setup
  io_destroy io_getevents io_submit io_cancel get_thread_area 213 epoll_create 217 getdents64 set_tid_address
  restart_syscall semtimedop fadvise64 timer_create timer_settime timer_gettime timer_getoverrun timer_delete
  clock_settime clock_gettime clock_getres clock_nanosleep exit_group epoll_wait epoll_ctl tgkill utimes 240 mq_open
  mq_unlink mq_timedsend mq_timedreceive mq_notify mq_getsetattr 247 waitid add_key 250 keyctl ioprio_set ioprio_get
  inotify_init inotify_add_watch inotify_rm_watch 257 openat mkdirat mknodat fchownat futimesat newfstatat unlinkat
  renameat linkat symlinkat readlinkat fchmodat faccessat pselect6 ppoll unshare set_robust_list get_robust_list
  splice tee sync_file_range vmsplice 280 utimensat epoll_pwait signalfd timerfd_create eventfd fallocate
  timerfd_settime timerfd_gettime accept4 signalfd4 eventfd2 epoll_create1 dup3 pipe2 inotify_init1 preadv pwritev
  rt_tgsigqueueinfo perf_event_open recvmmsg fanotify_init 302 prlimit64 305 clock_adjtime syncfs sendmmsg setns
  getcpu process_vm_readv process_vm_writev kcmp finit_module sched_setattr sched_getattr renameat2 seccomp getrandom
  memfd_create 321 bpf execveat userfaultfd membarrier mlock2 copy_file_range preadv2 pwritev2 pkey_mprotect
  pkey_alloc pkey_free statx 334 rseq`;

export const I386 = `
  0 restart_syscall exit fork read write open close waitpid creat link unlink execve chdir time mknod chmod lchown 19
  lseek getpid mount 23 setuid getuid 26 ptrace alarm 29 pause utime 33 access nice 36 sync kill rename mkdir rmdir
  dup pipe times 45 brk setgid getgid signal geteuid getegid acct umount2 54 ioctl fcntl 57 setpgid 60 umask chroot 63
  dup2 getppid getpgrp setsid sigaction 70 setreuid setregid sigsuspend sigpending sethostname setrlimit getrlimit
  getrusage gettimeofday settimeofday getgroups setgroups select symlink 85 readlink 87 swapon reboot 90 mmap munmap
  truncate ftruncate fchmod fchown getpriority setpriority 99 statfs fstatfs ioperm socketcall syslog setitimer
  getitimer stat lstat fstat 110 iopl vhangup 114 wait4 swapoff sysinfo ipc fsync sigreturn clone setdomainname uname
  modify_ldt adjtimex mprotect sigprocmask 128 init_module delete_module 132 getpgid fchdir 136 personality 138
  setfsuid setfsgid _llseek getdents _newselect flock msync readv writev getsid fdatasync 150 mlock munlock mlockall
  munlockall sched_setparam sched_getparam sched_setscheduler sched_getscheduler sched_yield sched_get_priority_max
  sched_get_priority_min sched_rr_get_interval nanosleep mremap setresuid getresuid 168 poll 170 setresgid getresgid
  prctl rt_sigreturn rt_sigaction rt_sigprocmask rt_sigpending rt_sigtimedwait rt_sigqueueinfo rt_sigsuspend pread64
  pwrite64 chown getcwd capget capset sigaltstack sendfile 190 vfork ugetrlimit mmap2 truncate64 ftruncate64 stat64
  lstat64 fstat64 lchown32 getuid32 getgid32 geteuid32 getegid32 setreuid32 setregid32 getgroups32 setgroups32
  fchown32 setresuid32 getresuid32 setresgid32 getresgid32 chown32 setuid32 setgid32 setfsuid32 setfsgid32 pivot_root
  mincore madvise getdents64 fcntl64 224 gettid readahead setxattr lsetxattr fsetxattr getxattr lgetxattr fgetxattr
  listxattr llistxattr flistxattr removexattr lremovexattr fremovexattr tkill sendfile64 futex sched_setaffinity
  sched_getaffinity set_thread_area get_thread_area io_setup io_destroy io_getevents io_submit io_cancel fadvise64 252
  exit_group 254 epoll_create epoll_ctl epoll_wait 258 set_tid_address timer_create timer_settime timer_gettime
  timer_getoverrun timer_delete clock_settime clock_gettime clock_getres clock_nanosleep statfs64 fstatfs64 tgkill
  utimes fadvise64_64 277 mq_open mq_unlink mq_timedsend mq_timedreceive mq_notify mq_getsetattr 284 waitid 286
  add_key 288 keyctl ioprio_set ioprio_get inotify_init inotify_add_watch inotify_rm_watch 295 openat mkdirat mknodat
  fchownat futimesat fstatat64 unlinkat renameat linkat symlinkat readlinkat fchmodat faccessat pselect6 ppoll unshare
  set_robust_list get_robust_list splice sync_file_range tee vmsplice 318 getcpu epoll_pwait utimensat signalfd
  timerfd_create eventfd fallocate timerfd_settime timerfd_gettime signalfd4 eventfd2 epoll_create1 dup3 pipe2
  inotify_init1 preadv pwritev rt_tgsigqueueinfo perf_event_open recvmmsg fanotify_init 340 prlimit64 343
  clock_adjtime syncfs sendmmsg setns process_vm_readv process_vm_writev kcmp finit_module sched_setattr sched_getattr
  renameat2 seccomp getrandom memfd_create bpf execveat socket socketpair bind connect listen accept4 getsockopt
  setsockopt getsockname getpeername sendto sendmsg recvfrom recvmsg shutdown userfaultfd membarrier mlock2
  copy_file_range preadv2 pwritev2 pkey_mprotect pkey_alloc pkey_free statx arch_prctl 386 rseq 393 semget semctl
  shmget shmctl shmat shmdt msgget msgsnd msgrcv msgctl`;

// AArch64 and RISC-V.
export const GENERIC = `
  0 io_setup io_destroy io_submit io_cancel io_getevents setxattr lsetxattr fsetxattr getxattr lgetxattr fgetxattr
  listxattr llistxattr flistxattr removexattr lremovexattr fremovexattr getcwd 19 eventfd2 epoll_create1 epoll_ctl
  epoll_pwait dup dup3 fcntl inotify_init1 inotify_add_watch inotify_rm_watch ioctl ioprio_set ioprio_get flock
  mknodat mkdirat unlinkat symlinkat linkat renameat umount2 mount pivot_root 43 statfs fstatfs truncate ftruncate
  fallocate faccessat chdir fchdir chroot fchmod fchmodat fchownat fchown openat close vhangup pipe2 61 getdents64
  lseek read write readv writev pread64 pwrite64 preadv pwritev sendfile pselect6 ppoll signalfd4 vmsplice splice tee
  readlinkat newfstatat fstat sync fsync fdatasync sync_file_range timerfd_create timerfd_settime timerfd_gettime
  utimensat acct capget capset personality exit exit_group waitid set_tid_address unshare futex set_robust_list
  get_robust_list nanosleep getitimer setitimer 105 init_module delete_module timer_create timer_gettime
  timer_getoverrun timer_settime timer_delete clock_settime clock_gettime clock_getres clock_nanosleep syslog ptrace
  sched_setparam sched_setscheduler sched_getscheduler sched_getparam sched_setaffinity sched_getaffinity sched_yield
  sched_get_priority_max sched_get_priority_min sched_rr_get_interval restart_syscall kill tkill tgkill sigaltstack
  rt_sigsuspend rt_sigaction rt_sigprocmask rt_sigpending rt_sigtimedwait rt_sigqueueinfo rt_sigreturn setpriority
  getpriority reboot setregid setgid setreuid setuid setresuid getresuid setresgid getresgid setfsuid setfsgid times
  setpgid getpgid getsid setsid getgroups setgroups uname sethostname setdomainname getrlimit setrlimit getrusage
  umask prctl getcpu gettimeofday settimeofday adjtimex getpid getppid getuid geteuid getgid getegid gettid sysinfo
  mq_open mq_unlink mq_timedsend mq_timedreceive mq_notify mq_getsetattr msgget msgctl msgrcv msgsnd semget semctl
  semtimedop semop shmget shmctl shmat shmdt socket socketpair bind listen accept connect getsockname getpeername
  sendto recvfrom setsockopt getsockopt shutdown sendmsg recvmsg readahead brk munmap mremap add_key 219 keyctl clone
  execve mmap fadvise64 swapon swapoff mprotect msync mlock munlock mlockall munlockall mincore madvise 240
  rt_tgsigqueueinfo perf_event_open accept4 recvmmsg 260 wait4 prlimit64 fanotify_init 266 clock_adjtime syncfs setns
  sendmmsg process_vm_readv process_vm_writev kcmp finit_module sched_setattr sched_getattr renameat2 seccomp
  getrandom memfd_create bpf execveat userfaultfd membarrier mlock2 copy_file_range preadv2 pwritev2 pkey_mprotect
  pkey_alloc pkey_free statx 293 rseq`;

export const ARM = `
  0 restart_syscall exit fork read write open close 8 creat link unlink execve chdir 14 mknod chmod lchown 19 lseek
  getpid mount 23 setuid getuid 26 ptrace 29 pause 33 access nice 36 sync kill rename mkdir rmdir dup pipe times 45
  brk setgid getgid 49 geteuid getegid acct umount2 54 ioctl fcntl 57 setpgid 60 umask chroot 63 dup2 getppid getpgrp
  setsid sigaction 70 setreuid setregid sigsuspend sigpending sethostname setrlimit 77 getrusage gettimeofday
  settimeofday getgroups setgroups 83 symlink 85 readlink 87 swapon reboot 91 munmap truncate ftruncate fchmod fchown
  getpriority setpriority 99 statfs fstatfs 103 syslog setitimer getitimer stat lstat fstat 111 vhangup 114 wait4
  swapoff sysinfo 118 fsync sigreturn clone setdomainname uname 124 adjtimex mprotect sigprocmask 128 init_module
  delete_module 132 getpgid fchdir 136 personality 138 setfsuid setfsgid _llseek getdents _newselect flock msync readv
  writev getsid fdatasync 150 mlock munlock mlockall munlockall sched_setparam sched_getparam sched_setscheduler
  sched_getscheduler sched_yield sched_get_priority_max sched_get_priority_min sched_rr_get_interval nanosleep mremap
  setresuid getresuid 168 poll 170 setresgid getresgid prctl rt_sigreturn rt_sigaction rt_sigprocmask rt_sigpending
  rt_sigtimedwait rt_sigqueueinfo rt_sigsuspend pread64 pwrite64 chown getcwd capget capset sigaltstack sendfile 190
  vfork ugetrlimit mmap2 truncate64 ftruncate64 stat64 lstat64 fstat64 lchown32 getuid32 getgid32 geteuid32 getegid32
  setreuid32 setregid32 getgroups32 setgroups32 fchown32 setresuid32 getresuid32 setresgid32 getresgid32 chown32
  setuid32 setgid32 setfsuid32 setfsgid32 getdents64 pivot_root mincore madvise fcntl64 224 gettid readahead setxattr
  lsetxattr fsetxattr getxattr lgetxattr fgetxattr listxattr llistxattr flistxattr removexattr lremovexattr
  fremovexattr tkill sendfile64 futex sched_setaffinity sched_getaffinity io_setup io_destroy io_getevents io_submit
  io_cancel exit_group 250 epoll_create epoll_ctl epoll_wait 256 set_tid_address timer_create timer_settime
  timer_gettime timer_getoverrun timer_delete clock_settime clock_gettime clock_getres clock_nanosleep statfs64
  fstatfs64 tgkill utimes 274 mq_open mq_unlink mq_timedsend mq_timedreceive mq_notify mq_getsetattr waitid socket
  bind connect listen accept getsockname getpeername socketpair send sendto recv recvfrom shutdown setsockopt
  getsockopt sendmsg recvmsg semop semget semctl msgsnd msgrcv msgget msgctl shmat shmdt shmget shmctl add_key 311
  keyctl semtimedop 314 ioprio_set ioprio_get inotify_init inotify_add_watch inotify_rm_watch 322 openat mkdirat
  mknodat fchownat futimesat fstatat64 unlinkat renameat linkat symlinkat readlinkat fchmodat faccessat pselect6 ppoll
  unshare set_robust_list get_robust_list splice 342 tee vmsplice 345 getcpu epoll_pwait 348 utimensat signalfd
  timerfd_create eventfd fallocate timerfd_settime timerfd_gettime signalfd4 eventfd2 epoll_create1 dup3 pipe2
  inotify_init1 preadv pwritev rt_tgsigqueueinfo perf_event_open recvmmsg accept4 fanotify_init 369 prlimit64 372
  clock_adjtime syncfs sendmmsg setns process_vm_readv process_vm_writev kcmp finit_module sched_setattr sched_getattr
  renameat2 seccomp getrandom memfd_create bpf execveat userfaultfd membarrier mlock2 copy_file_range preadv2 pwritev2
  pkey_mprotect pkey_alloc pkey_free statx rseq`;

export const MIPS_O32 = `
  1 exit fork read write open close waitpid creat link unlink execve chdir time mknod chmod lchown 19 lseek getpid
  mount 23 setuid getuid 26 ptrace alarm 29 pause utime 33 access nice 36 sync kill rename mkdir rmdir dup pipe times
  45 brk setgid getgid signal geteuid getegid acct umount2 54 ioctl fcntl 57 setpgid 60 umask chroot 63 dup2 getppid
  getpgrp setsid sigaction 70 setreuid setregid sigsuspend sigpending sethostname setrlimit getrlimit getrusage
  gettimeofday settimeofday getgroups setgroups 83 symlink 85 readlink 87 swapon reboot 90 mmap munmap truncate
  ftruncate fchmod fchown getpriority setpriority 99 statfs fstatfs ioperm socketcall syslog setitimer getitimer stat
  lstat fstat 110 iopl vhangup 114 wait4 swapoff sysinfo ipc fsync sigreturn clone setdomainname uname modify_ldt
  adjtimex mprotect sigprocmask 128 init_module delete_module 132 getpgid fchdir 136 personality 138 setfsuid setfsgid
  _llseek getdents _newselect flock msync readv writev cacheflush 151 getsid fdatasync 154 mlock munlock mlockall
  munlockall sched_setparam sched_getparam sched_setscheduler sched_getscheduler sched_yield sched_get_priority_max
  sched_get_priority_min sched_rr_get_interval nanosleep mremap accept bind connect getpeername getsockname getsockopt
  listen recv recvfrom recvmsg send sendmsg sendto setsockopt shutdown socket socketpair setresuid getresuid 188 poll
  190 setresgid getresgid prctl rt_sigreturn rt_sigaction rt_sigprocmask rt_sigpending rt_sigtimedwait rt_sigqueueinfo
  rt_sigsuspend pread64 pwrite64 chown getcwd capget capset sigaltstack sendfile 210 mmap2 truncate64 ftruncate64
  stat64 lstat64 fstat64 pivot_root mincore madvise getdents64 fcntl64 222 gettid readahead setxattr lsetxattr
  fsetxattr getxattr lgetxattr fgetxattr listxattr llistxattr flistxattr removexattr lremovexattr fremovexattr tkill
  sendfile64 futex sched_setaffinity sched_getaffinity io_setup io_destroy io_getevents io_submit io_cancel exit_group
  248 epoll_create epoll_ctl epoll_wait 252 set_tid_address restart_syscall fadvise64 statfs64 fstatfs64 timer_create
  timer_settime timer_gettime timer_getoverrun timer_delete clock_settime clock_gettime clock_getres clock_nanosleep
  tgkill utimes 271 mq_open mq_unlink mq_timedsend mq_timedreceive mq_notify mq_getsetattr 278 waitid 280 add_key 282
  keyctl set_thread_area inotify_init inotify_add_watch inotify_rm_watch 288 openat mkdirat mknodat fchownat futimesat
  fstatat64 unlinkat renameat linkat symlinkat readlinkat fchmodat faccessat pselect6 ppoll unshare splice
  sync_file_range tee vmsplice 309 set_robust_list get_robust_list 312 getcpu epoll_pwait ioprio_set ioprio_get
  utimensat signalfd 319 eventfd fallocate timerfd_create timerfd_gettime timerfd_settime signalfd4 eventfd2
  epoll_create1 dup3 pipe2 inotify_init1 preadv pwritev rt_tgsigqueueinfo perf_event_open accept4 recvmmsg
  fanotify_init 338 prlimit64 341 clock_adjtime syncfs sendmmsg setns process_vm_readv process_vm_writev kcmp
  finit_module sched_setattr sched_getattr renameat2 seccomp getrandom memfd_create bpf execveat userfaultfd
  membarrier mlock2 copy_file_range preadv2 pwritev2 pkey_mprotect pkey_alloc pkey_free statx rseq 393 semget semctl
  shmget shmctl shmat shmdt msgget msgsnd msgrcv msgctl`;

export const MIPS_N64 = `
  0 read write open close stat fstat lstat poll lseek mmap mprotect munmap brk rt_sigaction rt_sigprocmask ioctl
  pread64 pwrite64 readv writev access pipe _newselect sched_yield mremap msync mincore madvise shmget shmat shmctl
  dup dup2 pause nanosleep getitimer setitimer alarm getpid sendfile socket connect accept sendto recvfrom sendmsg
  recvmsg shutdown bind listen getsockname getpeername socketpair setsockopt getsockopt clone fork execve exit wait4
  kill uname semget semop semctl shmdt msgget msgsnd msgrcv msgctl fcntl flock fsync fdatasync truncate ftruncate
  getdents getcwd chdir fchdir rename mkdir rmdir creat link unlink symlink readlink chmod fchmod chown fchown lchown
  umask gettimeofday getrlimit getrusage sysinfo times ptrace getuid syslog getgid setuid setgid geteuid getegid
  setpgid getppid getpgrp setsid setreuid setregid getgroups setgroups setresuid getresuid setresgid getresgid getpgid
  setfsuid setfsgid getsid capget capset rt_sigpending rt_sigtimedwait rt_sigqueueinfo rt_sigsuspend sigaltstack utime
  mknod personality 134 statfs fstatfs 137 getpriority setpriority sched_setparam sched_getparam sched_setscheduler
  sched_getscheduler sched_get_priority_max sched_get_priority_min sched_rr_get_interval mlock munlock mlockall
  munlockall vhangup pivot_root 153 prctl adjtimex setrlimit chroot sync acct settimeofday mount umount2 swapon
  swapoff reboot sethostname setdomainname 168 init_module delete_module 178 gettid readahead setxattr lsetxattr
  fsetxattr getxattr lgetxattr fgetxattr listxattr llistxattr flistxattr removexattr lremovexattr fremovexattr tkill
  194 futex sched_setaffinity sched_getaffinity cacheflush 200 io_setup io_destroy io_getevents io_submit io_cancel
  exit_group 207 epoll_create epoll_ctl epoll_wait 211 rt_sigreturn set_tid_address restart_syscall semtimedop
  fadvise64 timer_create timer_settime timer_gettime timer_getoverrun timer_delete clock_settime clock_gettime
  clock_getres clock_nanosleep tgkill utimes 230 mq_open mq_unlink mq_timedsend mq_timedreceive mq_notify
  mq_getsetattr 237 waitid 239 add_key 241 keyctl set_thread_area inotify_init inotify_add_watch inotify_rm_watch 247
  openat mkdirat mknodat fchownat futimesat newfstatat unlinkat renameat linkat symlinkat readlinkat fchmodat
  faccessat pselect6 ppoll unshare splice sync_file_range tee vmsplice 268 set_robust_list get_robust_list 271 getcpu
  epoll_pwait ioprio_set ioprio_get utimensat signalfd 278 eventfd fallocate timerfd_create timerfd_gettime
  timerfd_settime signalfd4 eventfd2 epoll_create1 dup3 pipe2 inotify_init1 preadv pwritev rt_tgsigqueueinfo
  perf_event_open accept4 recvmmsg fanotify_init 297 prlimit64 300 clock_adjtime syncfs sendmmsg setns
  process_vm_readv process_vm_writev kcmp finit_module getdents64 sched_setattr sched_getattr renameat2 seccomp
  getrandom memfd_create bpf execveat userfaultfd membarrier mlock2 copy_file_range preadv2 pwritev2 pkey_mprotect
  pkey_alloc pkey_free statx rseq`;

export const POWERPC = `
  0 restart_syscall exit fork read write open close waitpid creat link unlink execve chdir time mknod chmod lchown 19
  lseek getpid mount 23 setuid getuid 26 ptrace alarm 29 pause utime 33 access nice 36 sync kill rename mkdir rmdir
  dup pipe times 45 brk setgid getgid signal geteuid getegid acct umount2 54 ioctl fcntl 57 setpgid 60 umask chroot 63
  dup2 getppid getpgrp setsid sigaction 70 setreuid setregid sigsuspend sigpending sethostname setrlimit getrlimit
  getrusage gettimeofday settimeofday getgroups setgroups select symlink 85 readlink 87 swapon reboot 90 mmap munmap
  truncate ftruncate fchmod fchown getpriority setpriority 99 statfs fstatfs ioperm socketcall syslog setitimer
  getitimer stat lstat fstat 110 iopl vhangup 114 wait4 swapoff sysinfo ipc fsync sigreturn clone setdomainname uname
  modify_ldt adjtimex mprotect sigprocmask 128 init_module delete_module 132 getpgid fchdir 136 personality 138
  setfsuid setfsgid _llseek getdents _newselect flock msync readv writev getsid fdatasync 150 mlock munlock mlockall
  munlockall sched_setparam sched_getparam sched_setscheduler sched_getscheduler sched_yield sched_get_priority_max
  sched_get_priority_min sched_rr_get_interval nanosleep mremap setresuid getresuid 167 poll 169 setresgid getresgid
  prctl rt_sigreturn rt_sigaction rt_sigprocmask rt_sigpending rt_sigtimedwait rt_sigqueueinfo rt_sigsuspend pread64
  pwrite64 chown getcwd capget capset sigaltstack sendfile 189 vfork ugetrlimit readahead mmap2 truncate64 ftruncate64
  stat64 lstat64 fstat64 202 getdents64 pivot_root fcntl64 madvise mincore gettid tkill setxattr lsetxattr fsetxattr
  getxattr lgetxattr fgetxattr listxattr llistxattr flistxattr removexattr lremovexattr fremovexattr futex
  sched_setaffinity sched_getaffinity 226 sendfile64 io_setup io_destroy io_getevents io_submit io_cancel
  set_tid_address fadvise64 exit_group 236 epoll_create epoll_ctl epoll_wait 240 timer_create timer_settime
  timer_gettime timer_getoverrun timer_delete clock_settime clock_gettime clock_getres clock_nanosleep 250 tgkill
  utimes statfs64 fstatfs64 fadvise64_64 262 mq_open mq_unlink mq_timedsend mq_timedreceive mq_notify mq_getsetattr
  269 add_key 271 keyctl waitid ioprio_set ioprio_get inotify_init inotify_add_watch inotify_rm_watch 280 pselect6
  ppoll unshare splice tee vmsplice openat mkdirat mknodat fchownat futimesat fstatat64 unlinkat renameat linkat
  symlinkat readlinkat fchmodat faccessat get_robust_list set_robust_list 302 getcpu epoll_pwait utimensat signalfd
  timerfd_create eventfd 309 fallocate 311 timerfd_settime timerfd_gettime signalfd4 eventfd2 epoll_create1 dup3 pipe2
  inotify_init1 perf_event_open preadv pwritev rt_tgsigqueueinfo fanotify_init 325 prlimit64 socket bind connect
  listen accept getsockname getpeername socketpair send sendto recv recvfrom shutdown setsockopt getsockopt sendmsg
  recvmsg recvmmsg accept4 347 clock_adjtime syncfs sendmmsg setns process_vm_readv process_vm_writev finit_module
  kcmp sched_setattr sched_getattr renameat2 seccomp getrandom memfd_create bpf execveat 364 userfaultfd membarrier
  378 mlock2 copy_file_range preadv2 pwritev2 383 statx pkey_alloc pkey_free pkey_mprotect rseq 393 semget semctl
  shmget shmctl shmat shmdt msgget msgsnd msgrcv msgctl`;

// Later calls have one number everywhere.
export const SHARED = `
  424 pidfd_send_signal io_uring_setup io_uring_enter io_uring_register 434 pidfd_open clone3 close_range openat2
  pidfd_getfd faccessat2 441 epoll_pwait2 446 landlock_restrict_self memfd_secret process_mrelease`;
