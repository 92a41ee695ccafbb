#include <stdio.h>
#define N 3
/* a comment
   of two lines */
struct rec { char c; int n; long l; };
char averylongname[N];
static float fl = 1.5;
double db = 2.0;
long big = 70000;
static char sb[2];
direct char dz = 3;
direct int dy;
char *msg = "hi";

long mix(a, b, c, d)
char a; long b; float c; register int d;
{
    char x;
    int y, z[N];
    struct rec r;
    static int calls;
    static int seed = 5;
    x = a; y = 1; z[0] = 2; r.c = 3; calls++; seed++;
    fl = c;
    {
        int k;
        char m;
        k = d;
        m = 4;
    }
    while (y < N)
        y++;
    return b;
}

char one()
{
    register char *p;
    register int q;
    p = msg; q = 1;
    return *p;
}

main()
{
    printf("%ld\n", mix(1, 2L, 3.0, 4));
    one();
}
