export interface Subject {
  /** Where Debian installs it. */
  readonly path: string;
  /** A script for bash, run in a folder that holds `text`. It must succeed with the original. */
  readonly work: string;
  /** The work takes long enough to be timed. */
  readonly isTimed?: boolean;
}

const LIBRARIES = "/usr/lib/x86_64-linux-gnu";

export const SUBJECTS: Readonly<Record<string, Subject>> = {
  zlib: {
    path: `${LIBRARIES}/libz.so.1`,
    work: `python3 -c '
import zlib
text = open("text", "rb").read()
for level in range(10):
    packed = zlib.compress(text, level)
    print(len(packed), zlib.crc32(packed), zlib.adler32(packed), zlib.decompress(packed) == text)
try: zlib.decompress(packed[:900] + bytes(900))
except zlib.error as error: print(error)'`,
  },
  gzip: {
    path: "/usr/bin/gzip",
    work: `for level in 1 6 9; do gzip -n -$level < text | tee text.gz | cksum; gzip -dc text.gz | cmp - text; done
      gzip -l text.gz; gzip --version; head -c 900 text.gz > cut.gz; gzip -t cut.gz || echo $?`,
  },
  lua: {
    path: "/usr/bin/lua5.4",
    isTimed: true,
    work: `lua5.4 -e '
      local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
      local numbers, seed, counts, sum = {}, 1, {}, 0.0
      for i = 1, 900000 do seed = seed * 48271 % 2147483647; numbers[i] = seed; sum = sum + math.sqrt(seed) end
      table.sort(numbers, function(a, b) return a > b end)
      local text = io.open("text"):read("a")
      for round = 1, 120 do for word in text:gmatch("%a+") do counts[word] = (counts[word] or 0) + 1 end end
      local next = coroutine.wrap(function() for i = 1, 500000 do coroutine.yield(("%d"):format(i)) end end)
      for i = 1, 500000 do sum = sum + #next() end
      print(fib(36), numbers[1000], counts.river, sum, pcall(error, "stop"))'`,
  },
  sqlite: {
    path: `${LIBRARIES}/libsqlite3.so.0`,
    isTimed: true,
    work: `sqlite3 :memory: "
      create table t(id integer primary key, kind int, name text, price real);
      with recursive n(i) as (select 1 union all select i + 1 from n where i < 500000)
        insert into t select i, i * 7919 % 1000, printf('item %x', i * 48271 % 1000003), i / 7.0 from n;
      create index by_name on t(name);
      select kind, count(*), round(sum(price), 2), max(name) from t group by kind order by 3 desc limit 5;
      select count(*) from t a join t b on a.name = b.name where a.name like '%a%';
      update t set price = price * 2 where kind % 3 = 0; delete from t where id % 5 = 0;
      select sum(place) from (select rank() over (partition by kind order by price) as place from t);
      pragma integrity_check"; sqlite3 :memory: "select from" || echo $?`,
  },
  bzip2: {
    path: "/usr/bin/bzip2",
    work: `bzip2 -kv text; cksum text.bz2; bzip2 -tv text.bz2; bzip2 -dc text.bz2 | cmp - text
      bzip2 -d < text || echo $?`,
  },
  libbz2: {
    path: `${LIBRARIES}/libbz2.so.1.0`,
    work: `for level in 1 9; do bzip2 -vvv -$level < text | tee text.bz2 | cksum; bzip2 -dc text.bz2 | cmp - text; done
      bzip2 -dsc text.bz2 | cksum; head -c 900 text.bz2 > cut.bz2; bzip2 -t cut.bz2 || echo $?`,
  },
  cmp: {
    path: "/usr/bin/cmp",
    work: `tr e E < text > other; cmp text text; cmp -b text other || echo $?; cmp -l -n 2K -i 7 text other || echo $?
      cmp text missing || echo $?`,
  },
  sha256sum: {
    path: "/usr/bin/sha256sum",
    work: `sha256sum text | tee sums; sha256sum -c sums; for n in 0 55 56 64 999; do head -c $n text | sha256sum --tag; done
      echo more >> text; sha256sum -c sums || echo $?`,
  },
  base64: {
    path: "/usr/bin/base64",
    work: `base64 -w 61 text | tee coded | cksum; base64 -d coded | cmp - text; base64 -d text || echo $?`,
  },
  tr: {
    path: "/usr/bin/tr",
    work: `tr a-z A-Z < text; tr -cs '[:alpha:]' '[\\n*]' < text; tr -d '0-9\\040' < text; tr z-a x < text || echo $?`,
  },
  cut: {
    path: "/usr/bin/cut",
    work: `cut -d ' ' -f 2,4- text; cut -b 3-9,12 --complement --output-delimiter=: text; cut -f 0 text || echo $?`,
  },
  xz: {
    path: "/usr/bin/xz",
    work: `xz -k -3 text; cksum text.xz; xz -lvv text.xz; xz -dc text.xz | cmp - text
      xz -c --delta=dist=2 --lzma2=dict=64KiB,lc=2 text | cksum; xz -d < text || echo $?`,
  },
  sed: {
    path: "/usr/bin/sed",
    work: `sed -E 's/([a-z]+) ([a-z]+)/\\U\\2\\E \\1/g; 5~7d; y/abc/xyz/' text; sed -n '1,99{G;h}; 99{p;l;=}' text
      sed -i.old '/mill/,+2c gone' text; cksum text text.old; sed 's/a' text || echo $?`,
  },
  dash: {
    path: "/usr/bin/dash",
    work: `dash -c 'fib() { if [ $1 -lt 2 ]; then echo $1; else echo $(($(fib $(($1 - 1))) + $(fib $(($1 - 2))))); fi; }
      fib 7; trap "echo bye" EXIT
      head -n 300 text | while read -r n word rest; do case $word in *[aeiou]) printf "%5d %s\\n" $n "\${rest%% *}";; esac; done
      echo t*; (eval "if") || echo $?'`,
  },
  mawk: {
    path: "/usr/bin/mawk",
    work: `mawk '{ sum += $1; for (i = 2; i <= NF; i++) seen[$i]++ } /mi.l +[a-r]/ { gsub(/[aeiou]+/, "<&>"); print }
      END { for (word in seen) printf "%-9s %d %.4f\\n", word, seen[word], sqrt(sum / seen[word]) }' text
      mawk '{' || echo $?`,
  },
  diff: {
    path: "/usr/bin/diff",
    work: `sed '7~31d; 5~43s/e/E/' text > other; for form in -u -c -e -y -iw; do diff $form -L a -L b text other || echo $?; done`,
  },
  grep: {
    path: "/usr/bin/grep",
    work: `grep -nE '(mill|river) [a-s]+ 1' text; grep -ciwF -e STONE -e field text; grep -ob '\\([a-z]\\+\\) \\1' text
      grep -C 1 '^77' text; grep '[' text || echo $?`,
  },
  sort: {
    path: "/usr/bin/sort",
    work: `sort -k 2,3 -k 1nr text; sort -u -k 3,3 text; sort -g text; sort -S 64K -T . -V text; sort -c text || echo $?`,
  },
  libexpat: {
    path: `${LIBRARIES}/libexpat.so.1`,
    work: `cat > parse.c <<'END'
#include <expat.h>
#include <stdio.h>
static void start(void *data, const char *name, const char **rest) { for (puts(name); *rest; rest++) puts(*rest); }
static void text(void *data, const char *bytes, int count) { fwrite(bytes, 1, count, stdout); }
int main(void) {
  XML_Parser parser = XML_ParserCreateNS(0, '|');
  char part[999];
  XML_SetStartElementHandler(parser, start);
  XML_SetCharacterDataHandler(parser, text);
  for (int count; (count = fread(part, 1, sizeof part, stdin)) && XML_Parse(parser, part, count, 0);) {}
  printf("%s %lu", XML_ErrorString(XML_GetErrorCode(parser)), XML_GetCurrentLineNumber(parser));
}
END
      cc parse.c -o parse -lexpat
      { echo '<!DOCTYPE a [<!ENTITY e "it">]><a xmlns="n">'; sed 's|.*|<b c="&">\\&e;\\&#233;&</b>|' text; echo '</b>'; } > a.xml
      ./parse < a.xml; iconv -t UTF-16 a.xml > wide.xml; ./parse < wide.xml`,
  },
};
