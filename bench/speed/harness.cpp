// Replays recorded launches on a Verilated context, checks them, and times them.
//
//     harness LAUNCHES SECONDS      prints the CPU seconds of one pass over the launches, and of its patches alone
//
// model.h includes the model, and lists its ports as X(index, bytes). The model's inputs are sampled at the clock edge,
// so its logic is evaluated once a cycle. Stalls are counted rather than clocked, as the engines do.
#include "model.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <vector>

using Bytes = std::vector<uint8_t>;

struct Patch {
  uint8_t* target;
  Bytes bytes;
};

struct Launch {
  std::vector<Patch> before, after;
  Bytes values, results;
  std::vector<Bytes> inputs, outputs;
  uint32_t activeCycles, stallCycles;
};

constexpr uint32_t EXTERNAL_BYTES = 1 << 24;
constexpr int MAX_STREAMS = 16, MAX_ITEM_BYTES = 16, MAX_PORTS = 4;

static uint8_t external[EXTERNAL_BYTES];
static Bytes emitted[MAX_STREAMS];
static size_t emittedBytes[MAX_STREAMS];
static uint8_t results[RESULT_COUNT + 1];
static uint32_t activeCycles, stallCycles;
static Vtop___024root* top;

// The model's own evaluation, without the checks for threads and first use that Vtop::eval makes on each call.
static inline void tick() {
  top->clk = 0;
  Vtop___024root___eval(top);
  top->clk = 1;
  Vtop___024root___eval(top);
}

template <int BYTES>
static inline uint32_t load(uint32_t address) {
  uint32_t word = 0;
  if (VL_LIKELY(address <= EXTERNAL_BYTES - BYTES)) memcpy(&word, external + address, BYTES);
  else for (int byte = 0; byte < BYTES; byte++) word |= external[(address + byte) % EXTERNAL_BYTES] << 8 * byte;
  return word;
}

template <int BYTES>
static inline void store(uint32_t address, uint32_t word) {
  if (VL_LIKELY(address <= EXTERNAL_BYTES - BYTES)) memcpy(external + address, &word, BYTES);
  else for (int byte = 0; byte < BYTES; byte++) external[(address + byte) % EXTERNAL_BYTES] = word >> 8 * byte;
}

static inline unsigned wordsOf(uint32_t address, unsigned bytes) { return address % 4 + bytes > 4 ? 2 : 1; }
static inline unsigned cyclesOf(unsigned amount, unsigned rate) { return (amount + rate - 1) / rate; }

static void run(const Launch& launch) {
  const uint8_t *next[MAX_STREAMS], *end[MAX_STREAMS];
  uint8_t* sink[MAX_STREAMS];
  uint32_t inFlight[MAX_PORTS] = {};
#define X(i, n) top->next_slot_##i = top->top__DOT__slot_##i = launch.values[i];
  SLOTS(X)
#undef X
#define X(i, n) \
  next[i] = launch.inputs[i].data(), end[i] = next[i] + launch.inputs[i].size() - MAX_ITEM_BYTES; \
  memcpy(&top->next_in_##i##_data, next[i], n);
  INPUTS(X)
#undef X
#define X(i, n) sink[i] = emitted[i].data();
  OUTPUTS(X)
#undef X
#define X(i, n) top->next_read_##i##_data = 0;
  READS(X)
#undef X
  top->restore = 1;
  tick();
  top->restore = 0;

  uint32_t active = 0, stalls = 0;
  for (bool done = false; !done && active <= launch.activeCycles; active++) {
    unsigned bytesIn = 0, bytesOut = 0, words = 0;
#define X(i, n) \
  if (top->in_##i##_strobe) bytesIn += n, memcpy(&top->next_in_##i##_data, next[i] = std::min(next[i] + n, end[i]), n);
    INPUTS(X)
#undef X
#define X(i, n) \
  if (top->out_##i##_strobe) bytesOut += n, memcpy(sink[i], &top->out_##i##_data, n), sink[i] += n;
    OUTPUTS(X)
#undef X
#define X(i, n) \
  top->next_read_##i##_data = inFlight[i]; \
  if (top->read_##i##_enable) \
    words += wordsOf(top->read_##i##_address, n), inFlight[i] = load<n>(top->read_##i##_address);
    READS(X)
#undef X
#define X(i, n) \
  if (top->write_##i##_enable) \
    words += wordsOf(top->write_##i##_address, n), store<n>(top->write_##i##_address, top->write_##i##_data);
    WRITES(X)
#undef X
    stalls += std::max({1u, cyclesOf(words, MEMORY_WORDS), cyclesOf(std::max(bytesIn, bytesOut), 4 * HOST_WORDS)}) - 1;
    done = top->done;
    tick();
  }

  activeCycles = active, stallCycles = stalls;
#define X(i, n) emittedBytes[i] = sink[i] - emitted[i].data();
  OUTPUTS(X)
#undef X
#define X(i, n) results[i] = top->result_##i;
  RESULTS(X)
#undef X
}

static void apply(const std::vector<Patch>& patches) {
  for (const Patch& patch : patches) memcpy(patch.target, patch.bytes.data(), patch.bytes.size());
}

static bool holds(const uint8_t* found, const Bytes& expected) {
  return std::equal(expected.begin(), expected.end(), found);
}

static const char* difference(const Launch& launch) {
  if (activeCycles != launch.activeCycles || stallCycles != launch.stallCycles) return "cycles";
  for (size_t i = 0; i < launch.outputs.size(); i++)
    if (emittedBytes[i] != launch.outputs[i].size() || !holds(emitted[i].data(), launch.outputs[i])) return "outputs";
  for (const Patch& patch : launch.after)
    if (!holds(patch.target, patch.bytes)) return "memory";
  return holds(results, launch.results) ? nullptr : "results";
}

// The file holds 32-bit numbers. Lists of bytes and of other things follow their lengths.
struct Reader {
  FILE* file;

  void read(void* target, size_t bytes) {
    if (fread(target, 1, bytes, file) != bytes) fputs("the file of launches is cut short\n", stderr), exit(1);
  }
  uint32_t number() {
    uint32_t value;
    read(&value, sizeof value);
    return value;
  }
  Bytes bytes() {
    Bytes bytes(number());
    read(bytes.data(), bytes.size());
    return bytes;
  }
  template <typename Item>
  std::vector<Item> list(Item (Reader::*item)()) {
    std::vector<Item> items(number());
    for (Item& each : items) each = (this->*item)();
    return items;
  }
  // The memory cells follow external memory, 256 addresses each.
  Patch patch() {
    const uint32_t address = number();
    uint8_t* target = address < EXTERNAL_BYTES ? external + address : nullptr;
#define X(i, name) \
  if (address / 256 == EXTERNAL_BYTES / 256 + i) \
    target = &top->top__DOT__core__DOT__##name##__DOT__bytes[address % 256];
    MEMORIES(X)
#undef X
    return {target, bytes()};
  }
  Launch launch() {
    Launch launch{list(&Reader::patch), list(&Reader::patch), bytes(), bytes(),
                  list(&Reader::bytes), list(&Reader::bytes), number(), number()};
    for (Bytes& input : launch.inputs) input.resize(input.size() + MAX_ITEM_BYTES);
    const size_t most = MAX_ITEM_BYTES * (launch.activeCycles + 1);
    for (Bytes& buffer : emitted) buffer.resize(std::max(buffer.size(), most));
    return launch;
  }
};

// It reads the clock as seldom as measure.ts does.
template <typename Pass>
static double secondsFor(double duration, Pass pass) {
  const clock_t start = clock();
  double seconds;
  long passes = 0;
  do {
    for (const long end = passes + 1 + (passes >> 2); passes < end; passes++) pass();
  } while ((seconds = double(clock() - start) / CLOCKS_PER_SEC) < duration);
  return seconds / passes;
}

int main(int, char** argv) {
  Vtop model;
  model.eval();
  top = model.rootp;
  Reader reader{fopen(argv[1], "rb")};
  apply(reader.list(&Reader::patch));
  const std::vector<Launch> launches = reader.list(&Reader::launch);
  for (size_t index = 0; index < launches.size(); index++) {
    apply(launches[index].before);
    run(launches[index]);
    if (const char* what = difference(launches[index])) {
      fprintf(stderr, "launch %zu differs from the recording in its %s\n", index, what);
      return 1;
    }
  }
  const double duration = atof(argv[2]);
  const double whole = secondsFor(duration, [&] {
    for (const Launch& launch : launches) apply(launch.before), run(launch);
  });
  const double patching = secondsFor(duration / 5, [&] {
    for (const Launch& launch : launches) apply(launch.before);
  });
  printf("%.9f %.9f\n", whole, patching);
}
