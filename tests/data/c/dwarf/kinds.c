/* One of each kind of entry that the DWARF reader knows. It is never run. */
struct bits {
    unsigned low : 3, high : 5;
    int wide : 9;
    union { char letter; short number; };
} bits;
typedef enum { BELOW = -1, LEVEL } Level;
static volatile Level level;
const long long table[2][3] = { { 1 } };
float ratio;
_Bool is_done;

static short triple(short value)
{
    short product = value * 3;
    level = product;
    return product + level;
}

short add_up(short count, char step)
{
    static short calls;
    short sum = 0;
    for (short i = 0; i < count; i++) {
        sum += triple(i * step);
    }
    return sum + ++calls + table[0][count];
}

void _start(void)
{
}
