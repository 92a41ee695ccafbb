/* A new command must not take away a short form that a released script may use. */
#include <stdio.h>
#include <string.h>

#include "core/base/text.h"
#include "protocol/command.h"
#include "tests/support/test.h"

/* The commands of release 3514e56 that could be shortened. The letters in brackets are optional. */
static const char released[] =
    "ass[ert] aw[atch] blo[cks] breakp[oints] cat[ch] cond[ition] cons[ole] cont[inue] cp[u] "
    "cy[cles] da[t] del[ete] des[criptor] devi[ces] disa[ble] ec[ho] ena[ble] ent[er] "
    "fin[ish] gl[obals] go[to] h[elp] hi[story] i[gnore] j[oystick] la[unch] lin[e] lis[t] "
    "loa[d] md[ir] mf[ree] mod[ule] mou[se] os[9] ou[tput] pat[hs] pau[se] pe[n] pm[ap] "
    "pok[e] pol[ls] pst[ree] que[ues] qui[t] rec[onnect] reg[s] rese[t] rest[ore] "
    "reverse-c[ontinue] reverse-f[inish] ro[ms] r[un] rw[atch] sa[ve] screens[hot] se[t] "
    "sh[utdown] sp[eed] sta[tus] str[ace] tb[reak] tu[i] ty[pe] va[rs] vi[ew] wai[t] wat[ch] "
    "whe[re] who-[wrote] whoi[s] ";

static void released_abbreviations_keep_their_commands(void **state)
{
    (void)state;
    struct text_span words = text_span_of(released);
    for (struct text_span word; (word = text_take_word(&words)).length > 0;) {
        int shortest = (int)strcspn(word.start, "[");
        char name[40];
        snprintf(name, sizeof name, "%.*s%.*s", shortest, word.start,
                 (int)word.length - shortest - 2, word.start + shortest + 1);
        for (int length = shortest; name[length - 1]; length++) {
            char line[sizeof name];
            const char *rest;
            snprintf(line, sizeof line, "%.*s", length, name);
            const struct command *command = command_find(line, &rest);
            assert_string_equal(command ? command->name : line, name);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(released_abbreviations_keep_their_commands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
