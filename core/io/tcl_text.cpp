#include "mortise/io/tcl_text.h"

#include "mortise/io/object_text.h"
#include "mortise/io/v5.h"
#include "mortise/math/byte_text.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

using Words = std::span<const std::string>;

// What the dialect cannot say goes into lines that are comments to BRL-CAD. Their
// arguments are in base 64, so that no name can end the comment early.
constexpr std::string_view extension_prefix = "#mortise-";
constexpr std::string_view hide_command = "#mortise-hide";
constexpr std::string_view record_command = "#mortise-object";

/// The attribute that keeps the words of a `put` that was not understood.
constexpr std::string_view unread_key = "mortise::put";

/// Splits a script into commands and words by Tcl's rules of quoting.
class Tokenizer {
public:
    explicit Tokenizer(std::string_view text) : text_(text) {}

    /// Empty at the end.
    std::vector<std::string> next_command() {
        std::vector<std::string> words;
        while (skip_blanks(), at_ < text_.size()) {
            if (words.empty()) command_start_ = at_;
            if (text_[at_] == '\n' || text_[at_] == ';') {
                if (!words.empty()) break;
                ++at_;
            } else if (words.empty() && text_[at_] == '#' &&
                       !rest().starts_with(extension_prefix)) {
                for (; at_ < text_.size() && text_[at_] != '\n'; ++at_)
                    if (text_[at_] == '\\') ++at_;
            } else {
                words.push_back(next_word());
            }
        }
        return words;
    }

    std::size_t line() {
        line_ += std::count(text_.begin() + counted_, text_.begin() + command_start_, '\n');
        counted_ = command_start_;
        return line_;
    }

    /// Whether the text stops within the line of the last command.
    bool ran_out() const { return at_ >= text_.size(); }

private:
    std::string_view rest() const { return text_.substr(at_); }
    static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; }

    bool at_word_end() const {
        return at_ == text_.size() || is_blank(text_[at_]) || text_[at_] == '\n' ||
               text_[at_] == ';' || rest().starts_with("\\\n");
    }

    void skip_blanks() {
        while (at_ < text_.size() && (is_blank(text_[at_]) || rest().starts_with("\\\n")))
            at_ += text_[at_] == '\\' ? 2 : 1;
    }

    std::string next_word() {
        std::string word;
        if (text_[at_] == '{') {
            take_braced(word);
        } else if (text_[at_] == '"') {
            for (++at_; at_ < text_.size() && text_[at_] != '"';) take_character(word);
            if (at_++ == text_.size())
                throw Error("the file is truncated, or a quote is not closed");
        } else {
            while (!at_word_end()) take_character(word);
        }
        if (!at_word_end()) throw Error("a space is missing after a closing brace or quote");
        if (word.find('\0') != std::string::npos) throw Error("it holds a NUL character");
        return word;
    }

    void take_character(std::string& word) {
        if (text_[at_] == '\\')
            at_ += append_escape(word, rest());
        else
            word += text_[at_++];
    }

    void take_braced(std::string& word) {
        std::size_t copied = ++at_;
        for (std::size_t depth = 1; depth > 0;) {
            if (at_ >= text_.size()) throw Error("the file is truncated, or a brace is not closed");
            const char c = text_[at_];
            if (c == '\\' && rest().starts_with("\\\n")) {
                word += text_.substr(copied, at_ - copied);
                take_character(word);
                copied = at_;
                continue;
            }
            at_ += c == '\\' ? 2 : 1;
            if (c == '{') ++depth;
            if (c == '}') --depth;
        }
        word += text_.substr(copied, at_ - 1 - copied);
    }

    std::string_view text_;
    std::size_t at_ = 0;
    std::size_t command_start_ = 0;
    std::size_t counted_ = 0;
    std::size_t line_ = 1;
};

class Reader {
public:
    Reader(std::string_view text, Collector& collector) : tokenizer_(text), collector_(collector) {}

    struct Command {
        std::string_view name;
        std::size_t least_arguments;
        void (Reader::*run)(Words);
    };
    static const Command* find_command(std::string_view name) {
        static constexpr std::array<Command, 10> commands{{
            {"title", 0, &Reader::title},
            {"units", 1, &Reader::units},
            {"put", 2, &Reader::put},
            {"attr", 1, &Reader::attr},
            {"color", 5, &Reader::color},
            {"rm", 1, &Reader::rm},
            {"find", 0, nullptr},
            {"dbfind", 0, nullptr},
            {hide_command, 1, &Reader::hide},
            {record_command, 1, &Reader::record},
        }};
        const auto found = std::ranges::find(commands, name, &Command::name);
        return found == commands.end() ? nullptr : &*found;
    }

    void read(const Progress& progress) {
        collector_.change_globals([](Database&) {});
        try {
            for (std::vector<std::string> words; !(words = tokenizer_.next_command()).empty();) {
                progress.check();
                run(words[0], Words(words).subspan(1));
            }
        } catch (const Error& error) {
            throw Error(at_line(error.what()));
        }
    }

private:
    std::string at_line(std::string_view message) {
        return fmt::format("line {}: {}", tokenizer_.line(), message);
    }

    void run(const std::string& name, Words arguments) {
        const Command* command = find_command(name);
        if (!command && name.starts_with('#')) return;
        if (!command)
            throw Error(fmt::format("\"{}\" is not allowed in a database, which is data; a script "
                                    "is run with mortise -c",
                                    name.substr(0, 40)));
        if (arguments.size() < command->least_arguments)
            throw Error(fmt::format("the file is truncated, or {} lacks an argument", name));
        if (command->run) (this->*command->run)(arguments);
    }

    /// Calls `change` unless there is no such object.
    template <class Change> void update(const std::string& name, const Change& change) {
        if (ObjectPtr* object = collector_.find(name))
            *object = change(**object);
        else
            collector_.warn(at_line(fmt::format("there is no object named {}", name)));
    }

    void title(Words words) {
        collector_.change_globals([&](Database& globals) { set_title(globals, joined(words)); });
    }

    void units(Words words) {
        const std::optional<double> unit = parse_unit(words[0]);
        if (!unit) throw Error(fmt::format("\"{}\" is not a unit of length", words[0]));
        collector_.change_globals(
            [&](Database& globals) { set_millimetres_per_unit(globals, *unit); });
    }

    void color(Words words) {
        const std::string entry = fmt::format("{{{}}}", join_list(words));
        const ColourTable table = parse_colour_table(entry);
        if (table.size() != 1) throw Error("color needs two region ids and three numbers to 255");
        collector_.change_globals([&](Database& globals) { add_colour_range(globals, table[0]); });
    }

    void put(Words words) {
        if (words[0].empty()) throw Error("an object has no name");
        try {
            collector_.add(object_from_words(words[0], words.subspan(1)));
        } catch (const Error& error) {
            if (tokenizer_.ran_out() && words.size() % 2 != 0 && words[1] != "brep")
                throw Error(fmt::format("the file is truncated within {}", words[0]));
            const Attributes unread({{std::string(unread_key), join_list(words.subspan(1))}});
            collector_.add(Object::make(words[0], {.damage = at_line(error.what())}, unread));
        }
    }

    void attr(Words words) {
        const std::string& action = words[0];
        if (action != "set" && action != "append" && action != "rm") return; // the rest only print
        if (words.size() < 2) throw Error("the file is truncated, or attr lacks an object");
        update(words[1], [&](const Object& object) {
            Attributes attributes = object.attributes();
            if (action == "rm")
                for (const std::string& key : words.subspan(2)) attributes.erase(key);
            else
                for (auto& [key, value] : pair_up(words.subspan(2))) {
                    const std::string* old = action == "append" ? attributes.find(key) : nullptr;
                    attributes.set(key, old ? *old + value : std::move(value));
                }
            return object.with_attributes(std::move(attributes));
        });
    }

    void rm(Words words) {
        update(words[0], [&](const Object& object) {
            if (!object.combination()) throw Error(words[0] + " is not a combination");
            return object.with_body(
                Body::of(without_members(*object.combination(), [&](const Member& member) {
                    return std::ranges::count(words.subspan(1), member.name) > 0;
                })));
        });
    }

    void hide(Words words) {
        update(from_base64(words[0]),
               [](const Object& object) { return object.with_hidden(true); });
    }

    void record(Words words) { read_v5(SharedBytes::of(from_base64(words[0])), collector_); }

    Tokenizer tokenizer_;
    Collector& collector_;
};

/// The words after `put NAME`; empty if BRL-CAD has none for this object.
std::string put_arguments(const Object& object) {
    if (const std::string* unread = object.attributes().find(unread_key);
        unread && object.body().code == attributes_only_code)
        return join_list(split_list(*unread)); // quoted afresh, so that it can only be data
    const Combination* combination = object.combination();
    if (!combination) return join_list(to_words(object));
    if (!std::ranges::all_of(combination->members,
                             [](const Member& member) { return member.matrix().allFinite(); }))
        return {};
    // The attributes that follow say the rest, in their own spelling.
    return fmt::format("comb region {} tree {}", object.is_region() ? "yes" : "no",
                       quote_word(format_tree(*combination)));
}

std::string attr_line(const std::string& name, const Attributes& attributes) {
    if (attributes.empty()) return {};
    std::string line = "attr set " + quote_word(name);
    for (const auto& [key, value] : attributes)
        line += fmt::format(" {} {}", quote_word(key), quote_word(value));
    return line + '\n';
}

} // namespace

bool is_tcl_text_command(std::string_view word) {
    return Reader::find_command(word) != nullptr;
}

void read_tcl_text(std::string_view text, Collector& collector, const Progress& progress) {
    Reader(text, collector).read(progress);
}

std::vector<std::string> write_tcl_text(const Database& database,
                                        const std::function<void(std::string_view)>& write) {
    write(fmt::format("title {}\nunits {}\n", quote_word(title(database)),
                      unit_name(millimetres_per_unit(database))));
    std::vector<std::string> warnings;
    for (const ObjectPtr& object : database.objects()) {
        const std::string& name = object->name();
        Attributes attributes = object->attributes();
        if (name == global_name) {
            attributes.erase("title");
            attributes.erase("units");
            write(attr_line(name, attributes));
        } else if (const std::string arguments = put_arguments(*object); !arguments.empty()) {
            if (object->body().code == attributes_only_code) attributes.erase(unread_key);
            write(fmt::format("put {} {}\n", quote_word(name), arguments));
            write(attr_line(name, attributes));
            if (object->hidden()) write(fmt::format("{} {}\n", hide_command, to_base64(name)));
        } else {
            write(fmt::format("{} {}\n", record_command, to_base64(encode_object(*object))));
            warnings.push_back(fmt::format(
                "{} ({}) has no text form, and is kept in a comment that only Mortise reads", name,
                object->type_name()));
        }
    }
    return warnings;
}

} // namespace mortise
