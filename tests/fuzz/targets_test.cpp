// A short, seeded run of each fuzz target, with no coverage to guide it.

#include "fuzz/targets.h"
#include "math/error_of.h"

#include <gmock/gmock.h>

#include <random>

namespace mortise::fuzz {

void PrintTo(const Target& target, std::ostream* out) {
    *out << target.name;
}

namespace {

class Fuzzed : public testing::TestWithParam<Target> {};

TEST_P(Fuzzed, takes_its_seeds) {
    for (const std::string& seed : GetParam().seeds())
        EXPECT_EQ(error_of([&] { GetParam().run(seed); }), "no error") << seed;
}

TEST_P(Fuzzed, takes_or_refuses_a_mangled_seed) {
    const Inputs seeds = GetParam().seeds();
    std::mt19937 random(1);
    for (int round = 0; round < 150; ++round) {
        std::string input = seeds[round % seeds.size()];
        for (int change = 0; change <= round % 3; ++change)
            input[random() % input.size()] = random() % 2 ? char(random()) : "09.-e "[random() % 6];
        if (round % 10 == 9) input.resize(random() % input.size());
        EXPECT_NO_THROW(error_of([&] { GetParam().run(input); })) << testing::PrintToString(input);
    }
}

INSTANTIATE_TEST_SUITE_P(Each, Fuzzed, testing::ValuesIn(targets().begin(), targets().end()),
                         testing::PrintToStringParamName());

} // namespace
} // namespace mortise::fuzz
