/* Functions that do next to nothing, so that what is timed is the call. */
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

typedef struct { double x, y; } Vector;
typedef struct { uint8_t r, g, b, a; } Colour;
typedef struct { double a, b, c, d, e, f, g, h; } Large;

int add(int a, int b) { return a + b; }
double mixed(int a, double b, int64_t c, float d) { return a + b + (double)c + d; }
int twelve(int a, int b, int c, int d, int e, int f, int g, int h, int i, int j, int k, int l) {
  return a + b + c + d + e + f + g + h + i + j + k + l;
}
int64_t next64(int64_t value) { return value + 1; }
void *same_pointer(void *pointer) { return pointer; }
int last_byte(const uint8_t *bytes, size_t length) { return bytes[length - 1]; }
int text_length(const char *text) { return (int)strlen(text); }

const char *constant_text(int which) {
  return which & 1 ? "nineteen characters" : "characters nineteen";
}

const char *changing_text(int seed) {
  static char text[] = "nineteen characters";
  text[3] = (char)('a' + (seed & 15));
  return text;
}

double add_variadic(int count, ...) {
  va_list list;
  va_start(list, count);
  double sum = 0;
  while (count-- > 0) sum += va_arg(list, double);
  va_end(list);
  return sum;
}

Vector vector_add(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y}; }
Vector vector_scale(Vector v, double by) { return (Vector){v.x * by, v.y * by}; }
double vector_dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y; }
uint32_t pack_colour(Colour c) { return (uint32_t)c.r << 24 | c.g << 16 | c.b << 8 | c.a; }

Large reverse_large(Large v) { return (Large){v.h, v.g, v.f, v.e, v.d, v.c, v.b, v.a}; }

void put_int(int value, int *out) { *out = value; }

const int *four_ints(void) {
  static const int ints[] = {1, 2, 3, 4};
  return ints;
}

int fail_with(int code) {
  errno = code;
  return -1;
}

int call_often(int (*callback)(int), int count) {
  unsigned sum = 0;
  for (int i = 0; i < count; i++) sum += (unsigned)callback(i);
  return (int)sum;
}

/* many_100 to many_399, for binding. */
#define ONE(n) int many_##n(void) { return n; }
#define TEN(n) ONE(n##0) ONE(n##1) ONE(n##2) ONE(n##3) ONE(n##4) \
               ONE(n##5) ONE(n##6) ONE(n##7) ONE(n##8) ONE(n##9)
#define HUNDRED(n) TEN(n##0) TEN(n##1) TEN(n##2) TEN(n##3) TEN(n##4) \
                   TEN(n##5) TEN(n##6) TEN(n##7) TEN(n##8) TEN(n##9)
HUNDRED(1) HUNDRED(2) HUNDRED(3)
