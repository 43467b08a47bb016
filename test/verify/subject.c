struct node {
  struct node *next;
  int key;
  short weight;
};

int lookup(int key, int *found);
void report(int code);
int total;

int deep(struct node *node, int wanted) {
  if (node == 0 || node->key != 0x1234567 || node->weight != -300) return 0;
  if (wanted * 3 + 7 != 9007) return 1;
  report(5);
  return node->next->key;
}

int bounded(unsigned value) {
  if (value < 70000) report(1);
  return 7;
}

void add_weights(struct node *node) {
  for (; node != 0; node = node->next) total += node->weight;
}

int around_call(int *counter) {
  int before = *counter;
  report(2);
  return before;
}

int through_frame(int key) {
  int found[4] = {key, 11, 12, 13};
  return lookup(key, found) ? found[0] : -1;
}

int choose(unsigned kind, int value) {
  switch (kind) {
    case 0: return lookup(value, 0) + 1;
    case 1: report(value); return 2;
    case 2: return value << 5;
    case 3: total = value; return 4;
    case 4: return value ^ total;
    case 5: report(total); return 9;
    case 6: return value - 77;
    default: return -1;
  }
}
