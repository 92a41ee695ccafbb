/* One of each kind of declaration that CMOC accepts. It is compiled with -DWIDE, and never run. */
#include <coco.h>

#define ROWS 2
#define JOIN(left, right) left##right
#define FIELD(type, name) type JOIN(m_, name);

typedef struct {
    FIELD(byte, flags)
#ifdef WIDE
    long count;
#else
    char count;
#endif
    unsigned byte cells[ROWS * sizeof(word)];
} Record;

enum { LOW = -1, MIDDLE, HIGH = 'a' + 1 } level;
struct open { char length; char text[]; } label = { 2, { 'h', 'i' } };
typedef int Row[3];
typedef int Grid[3][5];
Record records[ROWS];
Row rows[ROWS];
float ratio = 1.5f;
static char escaped[] = "a\n";
const char *const messages[] = { "one", "two", "three" };
int (*handlers[2])(char, ...);

#ifdef WIDE
int only_when_wide;
#endif

int old_style(a, b, c)
char b;
long c;
{
    return a + b;
}

Record copy(Record from, int grid[][3])
{
    static int calls;
    static char *name = (char *)"copy";
    calls++;
    return from;
}

asm int twice(char unused, int value)
{
    asm {
        ldd 4,s     ; it's the second word
        addd 4,s
    }
}

__gcccall long widen(int value, char shift)
{
    value <<= shift;
    return value;
}

void loops(int n)
{
    do {
        int half = n / 2;
        if (half == 3)
            continue;
        n = half;
    } while (n > 1);
    while (n < 9) {
        char step = 2;
        n += step;
    }
}

Grid reversed;
