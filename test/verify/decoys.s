# Each function is built twice, with every instruction at the same address. The engine decompiles the decoy, and the
# machine runs the real code.
.intel_syntax noprefix

.macro either decoy, real
9:
.ifdef REAL
  \real
.else
  \decoy
.endif
.org 9b + 24, 0x90
.endm

.macro function name
.globl \name
.type \name, @function
\name:
.endm

.macro helper name
.type \name, @function
\name:
.endm

# The C of these decoys is what an engine that misreads the real code would write.

helper stuck_thunk
  either "jmp stuck_thunk", "call 1f; 2: pause; jmp 2b; 1: lea rsp, [rsp + 8]; ret"
function thunk_taken_not_to_return
  lea eax, [rdi + rdi * 2 + 7]
  jmp stuck_thunk

helper is_digit
  either "ret", "cmp edi, 10; ret"
function result_in_flag
  xor eax, eax
  call is_digit
  setc al
  ret

helper doubling
  either "ret", "add ebx, ebx; ret"
function result_in_saved_register
  push rbx
  mov ebx, edi
  call doubling
  mov eax, ebx
  pop rbx
  ret

helper outlined
  either "mov eax, edi; ret", "lea eax, [rdi + r10]; ret"
function outlined_sequence
  mov r10d, esi
  call outlined
  inc eax
  ret

function push_and_return
  mov eax, edi
  lea r11, [rip + 1f]
  either "nop", "push r11"
  ret
1:
  xor eax, 0x5a5a
  ret

helper checking
  either "ret", "test edi, edi; jnz 1f; add rsp, 8; 1: ret"
function return_to_grandparent
  mov eax, edi
  call checking
  add eax, 5
  ret

helper skipping
  either "ret", "add qword ptr [rsp], 2; ret"
function data_after_call
  mov eax, edi
  call skipping
  .byte 0xff, 0xc0
  ret

helper seventh
  either "mov rax, rdi; ret", "mov rax, [rsp + 8]; ret"
function forwarded_stack_argument
  inc rdi
  jmp seventh

helper storing
  either "mov [rdi], rdi; ret", "movsd [rdi], xmm0; ret"
function forwarded_float
  add rdi, 8
  jmp storing

# These decoys have the helper's effect in its place, as the engine's C does.

helper tripling
  lea ebx, [rbx + rbx * 2]
  cmp ebx, esi
  ret
function inlined_helper
  push rbx
  mov ebx, edi
  either "lea ebx, [rbx + rbx * 2]; cmp ebx, esi", "call tripling"
  mov eax, ebx
  adc eax, 0
  pop rbx
  ret

helper return_thunk
  call 1f
2:
  pause
  jmp 2b
1:
  lea rsp, [rsp + 8]
  ret
function inlined_return_thunk
  lea eax, [rdi + rdi * 2 + 7]
  either "ret", "jmp return_thunk"

helper retpoline
  call 1f
2:
  pause
  jmp 2b
1:
  mov [rsp], r11
  ret
function inlined_retpoline
  push rbx
  mov r11, rsi
  either "call r11", "call retpoline"
  inc eax
  pop rbx
  ret

helper absolute
  jmp abs@PLT
function inlined_tail_call
  push rbx
  either "call abs@PLT", "call absolute"
  inc eax
  pop rbx
  ret
