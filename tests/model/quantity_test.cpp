#include "mortise/math/error.h"
#include "mortise/model/quantity.h"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace mortise {
namespace {

using enum Dimension;
using testing::HasSubstr;

std::string complaint(std::string_view text, Dimension dimension = length) {
    try {
        read_quantity(text, dimension);
    } catch (const Error& error) {
        return error.what();
    }
    return "accepted";
}

TEST(Quantity, lengths_are_read_as_people_write_them) {
    const std::vector<std::pair<const char*, double>> lengths{
        {"2in + 3mm", 53.8},  {"1/4\"", 6.35},   {"1 1/2 in", 38.1},    {"5'3\"", 1600.2},
        {"-5' 3\"", -1600.2}, {"(3+4)*2", 140},  {"2,5", 25},           {",5 mm", 0.5},
        {"2in + 3", 80.8},    {"1e3mm", 1000},   {"1E-1 M", 100},       {"10mm/4", 2.5},
        {"8/4/2", 10},        {"-2^2", -40},     {"8/2^2", 20},         {"3 × 2\u00a0mm", 6},
        {"10mm*cos(60°)", 5}, {"(1+1)in", 50.8}, {"sqrt(3mm*12mm)", 6}, {"\u22125µm", -0.005},
        {"2 - 1/2", 15},      {"50% * 4mm", 2}};
    for (const auto& [text, millimetres] : lengths)
        EXPECT_NEAR(read_quantity(text, length, 10), millimetres, 1e-12) << text;
}

TEST(Quantity, angles_take_minutes_seconds_and_radians) {
    EXPECT_DOUBLE_EQ(read_quantity("12°30'", angle), 12.5);
    EXPECT_DOUBLE_EQ(read_quantity("-1d 30′ 36″", angle), -1.51);
    EXPECT_DOUBLE_EQ(read_quantity("30'", angle), 0.5);
    EXPECT_DOUBLE_EQ(read_quantity("(pi/2) rad", angle), 90);
    EXPECT_DOUBLE_EQ(read_quantity("360/8", angle), 45);
    EXPECT_DOUBLE_EQ(read_quantity("atan(1in/25.4mm)", angle), 45);
    EXPECT_DOUBLE_EQ(read_quantity("150%", number), 1.5);
    EXPECT_DOUBLE_EQ(read_quantity("0,5 %", percent), 0.5);
    EXPECT_EQ(format_degrees(12.51), "12° 30′ 36″");
    EXPECT_EQ(format_degrees(0.9999999999), "1°");
}

TEST(Quantity, a_mistake_is_named) {
    EXPECT_EQ(complaint(" "), "a length is needed");
    EXPECT_EQ(complaint("3 parsecs"), "there is no unit called \"parsecs\"");
    EXPECT_EQ(complaint("30°"), "this is an angle, and a length is needed");
    EXPECT_EQ(complaint("2mm*3mm"), "this is an area, and a length is needed");
    EXPECT_EQ(complaint("2mm", number), "this is a length, and a plain number is needed");
    EXPECT_THAT(complaint("1mm + 1°"), HasSubstr("do not add up"));
    EXPECT_THAT(complaint("1,000.5"), HasSubstr("decimal mark"));
    EXPECT_THAT(complaint("(1+2"), HasSubstr("not closed"));
    EXPECT_THAT(complaint("1+"), HasSubstr("missing"));
    EXPECT_THAT(complaint("1 2"), HasSubstr("not understood"));
    EXPECT_THAT(complaint("nan"), HasSubstr("not understood"));
    EXPECT_THAT(complaint("1/0"), HasSubstr("zero"));
    EXPECT_THAT(complaint("1e999"), HasSubstr("range"));
    EXPECT_THAT(complaint("sqrt(-1)"), HasSubstr("finite"));
    EXPECT_THAT(complaint(std::string(100000, '(')), HasSubstr("nested"));
}

TEST(Quantity, what_is_shown_reads_back) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> any(-400, 400);
    for (int i = 0; i < 1000; ++i) {
        const double value = any(random);
        EXPECT_NEAR(read_quantity(format_quantity(value, length, 25.4), length, 25.4), value,
                    1e-6 * std::abs(value));
        EXPECT_NEAR(read_quantity(format_degrees(value), angle), value, 0.005 / 3600);
    }
}

} // namespace
} // namespace mortise
