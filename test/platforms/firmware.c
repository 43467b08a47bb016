// A serial port's driver, in the words of every C compiler. STATUS is the address of its registers.
typedef volatile unsigned char Register;

int sent = 5;
char history[8];

#ifndef __SDCC
__attribute__((noinline))
#endif
void put(char letter) {
  while (!(*(Register *)STATUS & 0x20)) {
  }
  *(Register *)(STATUS + 1) = letter;
  *(Register *)(STATUS + 1) = 0;
  history[sent++ & 7] = letter;
}

int main(void) {
  for (const char *text = "hello"; *text; text++) put(*text);
  return sent;
}
