/* An SCSU filter as small programs are written, with a bug between calls chosen by its argument.
   Usage: scsu_filter -d|-e [BUG] */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char *bug = "";
static unsigned char buffer[4096];
static ssize_t filled, taken;

static int has(const char *name) { return strcmp(bug, name) == 0; }

/* The next byte, or -1. `inside` says that it completes a tag or a character. */
static int next(int inside) {
    if (taken == filled) {
        if (inside && has("short-read")) return -1;
        if (has("full-buffer")) filled = (ssize_t)fread(buffer, 1, sizeof buffer, stdin);
        else filled = read(0, buffer, sizeof buffer);
        taken = 0;
        if (filled <= 0) return (int)(filled = 0) - 1;
        if (inside && has("full-buffer")) return 0;
    }
    return buffer[taken++];
}

static int put(long code) {
    static long high, units;
    if (code < 0) return 1;
    if (code >> 10 == 0xD800 >> 10) return high ? 1 : (high = code, 0);
    if ((code >> 10 == 0xDC00 >> 10) != (high != 0)) return 1;
    if (high) code = 0x10000 + ((high & 0x3FF) << 10) + (code & 0x3FF), high = 0;
    units += code > 0xFFFF ? 2 : 1;
    if (has("full-output") && code > 0xFFFF && units % 8192 == 1) code = 0xFFFD;
    int more = (code > 0x7F) + (code > 0x7FF) + (code > 0xFFFF);
    putchar((int)(more ? (0xFF80 >> more & 0xFF) | code >> 6 * more : code));
    while (more--) putchar((int)(0x80 | (code >> 6 * more & 0x3F)));
    return 0;
}

static long pair(int first) {
    int second = first < 0 ? -1 : next(1);
    return second < 0 ? -1 : first << 8 | second;
}

static long offset(int index) {
    static const long scripts[] = {0xC0, 0x250, 0x370, 0x530, 0x3040, 0x30A0, 0xFF60};
    if (index >= 0xF9) return scripts[index - 0xF9];
    return index <= 0 || index > 0xA7 ? -1 : index * 128 + (index >= 0x68 ? 0xAC00 : 0);
}

static int decode(void) {
    static const long fixed[] = {0, 0x80, 0x100, 0x300, 0x2000, 0x2080, 0x2100, 0x3000};
    long window[] = {0x80, 0xC0, 0x400, 0x600, 0x900, 0x3040, 0x30A0, 0xFF00}, argument;
    int unicode = 0, active = 0, byte, bad = 0;
    while (!bad && (byte = next(0)) >= 0) {
        int tag = unicode ? byte - 0xD0 : byte;
        if (unicode && (byte < 0xE0 || byte > 0xF2)) bad = put(pair(byte));
        else if (byte == (unicode ? 0xF0 : 0x0E)) bad = put(pair(next(1)));
        else if (byte == (unicode ? 0xF2 : 0x0C)) bad = 1;
        else if (byte == (unicode ? 0xF1 : 0x0B)) {
            if ((argument = pair(next(1))) < 0) return 1;
            active = (int)(argument >> 13), unicode = 0;
            window[active] = 0x10000 + (argument & 0x1FFF) * 128;
        } else if (tag >= 0x10 && tag < 0x20) {
            active = tag & 7, unicode = 0;
            if (tag >= 0x18) bad = (window[active] = offset(next(1))) < 0;
        } else if (byte == 0x0F) unicode = 1;
        else if (byte >= 1 && byte <= 8) {
            if ((argument = next(1)) < 0) return 1;
            bad = put(argument < 0x80 ? fixed[byte - 1] + argument : window[byte - 1] + argument - 0x80);
        } else bad = put(byte < 0x80 ? byte : window[active] + byte - 0x80);
    }
    return bad;
}

static void quote(long unit) { printf("%c%c%c", 0x0E, (int)(unit >> 8), (int)(unit & 0xFF)); }

/* Quotes all that is not Latin-1. */
static int encode(void) {
    for (long code; (code = next(0)) >= 0;) {
        int more = (code >= 0xC0) + (code >= 0xE0) + (code >= 0xF0);
        if (more) code &= 0x3F >> more;
        while (more--) code = code << 6 | (next(1) & 0x3F);
        if (code > 0xFFFF) quote(0xD7C0 + (code >> 10)), quote(0xDC00 | (code & 0x3FF));
        else if (code > 0xFF || (code < 0x20 && !(0x2601 >> code & 1))) quote(code);
        else putchar((int)code);
    }
    return 0;
}

int main(int count, char **arguments) {
    if (count > 2) bug = arguments[2];
    return strcmp(arguments[1], "-d") == 0 ? decode() : encode();
}
