#pragma once

#include "mortise/commands/interpreter.h"
#include "mortise/io/database_file.h"

#include <gmock/gmock.h>

namespace mortise {

/// A frontend that keeps what it is told.
class Transcript : public Frontend {
public:
    void print(std::string_view text) override { printed += text; }
    void warn(std::string_view message) override { (warned += message) += '\n'; }
    void stay_responsive() override {
        if (while_computing) while_computing();
    }

    std::string printed;
    std::string warned;
    std::function<void()> while_computing;
};

/// An interpreter with no window.
class ConsoleTest : public testing::Test {
protected:
    void open(const std::string& tcl_text) {
        editor.open(parse_database("title test\n" + tcl_text, "test.asc").database, {});
    }

    /// The result of a script that must succeed.
    std::string result_of(std::string_view script) {
        const Reply reply = interpreter.run(script);
        EXPECT_TRUE(reply.ok) << script << ": " << reply.text;
        return reply.text;
    }

    /// The message of a script that must fail.
    std::string failure_of(std::string_view script) {
        const Reply reply = interpreter.run(script);
        EXPECT_FALSE(reply.ok) << script;
        return reply.text;
    }

    Transcript transcript;
    Editor editor{transcript};
    Interpreter interpreter{editor};
};

} // namespace mortise
